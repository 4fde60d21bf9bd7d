#include "path_filter.h"

namespace gr::suzuki
{

std::size_t path_filter::plan(const response_ramp& ramp, std::size_t count, std::uint64_t lifetime)
{
    const tap_layout &from = *ramp.from.layout, &to = *ramp.to.layout;
    const tap_layout& larger = from.tap_count > to.tap_count ? from : to;
    const method_cost cost{d_ops.lanes,
                           d_inputs,
                           d_outputs,
                           larger.paths.size(),
                           larger.tap_count,
                           tap_span(ramp).overlap,
                           ramp.to.gains != nullptr,
                           &from != &to};
    if (!(cost == d_cost)) {
        d_cost = cost;
        std::fill(std::begin(d_choices), std::end(d_choices), choice{});
    }
    choice& known = d_choices[count % std::size(d_choices)];
    if (known.count != count || known.lifetime != lifetime)
        known = {count, lifetime, cost.best(count, lifetime).size};
    d_size = known.size;
    return std::min(count, d_size ? d_size - cost.overlap : cached_samples);
}

std::size_t path_filter::apply(const antenna_signals& io, std::size_t count,
                               const response_ramp& ramp)
{
    if (d_size) {
        std::unique_ptr<fast_convolver>& convolver = d_convolvers[__builtin_ctzl(d_size)];
        if (!convolver)
            convolver = std::make_unique<fast_convolver>(d_ops, d_size, d_inputs, d_outputs);
        if (convolver->process(io, count, ramp, tap_span(ramp)))
            return d_size;
    }
    sum_directly(io, count, ramp);
    return 0;
}

void path_filter::apply_rows(const antenna_signals& io, std::size_t count,
                             const response_ramp& first, std::size_t spacing,
                             std::size_t phase) const
{
    const std::vector<path_taps>& paths = first.from.layout->paths;
    const gain_rows rows{as_floats(first.from.gains), 2 * paths.size() * d_inputs * d_outputs,
                         spacing, phase, first.to.gains != nullptr};
    d_ops.sum_short_rows(io, count, paths.data(), paths.size(), rows);
}

void path_filter::sum_directly(const antenna_signals& io, std::size_t count,
                               const response_ramp& ramp)
{
    const std::vector<path_taps>&from = ramp.from.layout->paths, &to = ramp.to.layout->paths;
    if (&from == &to) {
        d_ops.direct_sum(
            io, count, from.data(), from.size(),
            {as_floats(ramp.from.gains), as_floats(ramp.to.gains), ramp.start, ramp.step});
        return;
    }
    // The paths of one end fade out while those of the other fade in.
    d_both_paths = from;
    d_both_paths.insert(d_both_paths.end(), to.begin(), to.end());
    const std::size_t pairs = d_inputs * d_outputs, row = d_both_paths.size() * pairs;
    d_both_gains.assign(2 * row, sample{});
    sample* gains = d_both_gains.data();
    std::copy_n(ramp.from.gains, from.size() * pairs, gains);
    std::copy_n(ramp.to.gains, to.size() * pairs, gains + row + from.size() * pairs);
    d_ops.direct_sum(io, count, d_both_paths.data(), d_both_paths.size(),
                     {as_floats(gains), as_floats(gains + row), ramp.start, ramp.step});
}

} // namespace gr::suzuki
