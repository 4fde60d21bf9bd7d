#pragma once

#include "tap_layout.h"
#include "transform.h"

namespace gr::suzuki
{

/// Overlap-save over the samples at hand: a short block is padded, never waited for. Each input is
/// transformed once, and each output once for each end of a ramp.
class fast_convolver
{
public:
    fast_convolver(const vector_ops& ops, std::size_t size, std::size_t inputs,
                   std::size_t outputs);

    /// Filters up to size - span.overlap samples. Returns false, and writes nothing, if the input
    /// holds a NaN or an Inf, which a transform would spread over the whole block.
    bool process(const antenna_signals& io, std::size_t count, const response_ramp& ramp,
                 const tap_span& span);

private:
    /// The spectra of a response, as [output][input], and what they were made from.
    struct filters {
        std::uint64_t serial = 0;
        std::size_t first_offset = 0;
        std::vector<sample> gains;
        aligned_floats spectra{0};
    };

    static bool matches(const filters& cached, const response& wanted, const tap_span& span);
    const float* spectra_for(const response& wanted, const tap_span& span, filters& cached);

    transform d_transform;
    std::size_t d_pairs;
    std::size_t d_stride;
    aligned_floats d_inputs, d_work, d_ramp_work;
    filters d_from, d_to;
    std::vector<sample> d_taps;
};

} // namespace gr::suzuki
