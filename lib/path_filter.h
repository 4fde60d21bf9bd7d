#pragma once

#include "fast_convolver.h"
#include "method_cost.h"

#include <memory>

namespace gr::suzuki
{

constexpr std::size_t cached_samples = 1024; // a piece that stays in the first-level cache

/// Applies a response to the inputs by the cheaper method: the direct sum, or transforms.
class path_filter
{
public:
    path_filter(const vector_ops& ops, std::size_t inputs, std::size_t outputs)
        : d_ops(ops), d_inputs(inputs), d_outputs(outputs)
    {
    }

    /// Chooses the method for the next `count` samples of a ramp that lasts for `lifetime`, and
    /// returns how many of them one call of apply() should take.
    std::size_t plan(const response_ramp& ramp, std::size_t count, std::uint64_t lifetime);

    /// Returns the size of the transform that it used, or 0.
    std::size_t apply(const antenna_signals& io, std::size_t count, const response_ramp& ramp);

    bool prefers_direct_sum(const response_ramp& ramp, std::size_t lifetime)
    {
        plan(ramp, lifetime, lifetime);
        return d_size == 0;
    }

    /// The direct sum over the rows of a table, from `phase` samples into the one of `first`.
    void apply_rows(const antenna_signals& io, std::size_t count, const response_ramp& first,
                    std::size_t spacing, std::size_t phase) const;

private:
    void sum_directly(const antenna_signals& io, std::size_t count, const response_ramp& ramp);

    const vector_ops& d_ops;
    std::size_t d_inputs, d_outputs;

    struct choice {
        std::size_t count;
        std::uint64_t lifetime;
        std::size_t size;
    };
    method_cost d_cost{};
    choice d_choices[13]{}; // the latest for d_cost: row after row asks the same few questions
    std::size_t d_size = 0;

    std::unique_ptr<fast_convolver> d_convolvers[__builtin_ctzl(method_cost::max_size) + 1];
    std::vector<path_taps> d_both_paths;
    std::vector<sample> d_both_gains;
};

} // namespace gr::suzuki
