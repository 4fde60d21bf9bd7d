#include "fast_convolver.h"

#include <cmath>
#include <cstring>

namespace gr::suzuki
{

fast_convolver::fast_convolver(const vector_ops& ops, std::size_t size, std::size_t inputs,
                               std::size_t outputs)
    : d_transform(ops, size), d_pairs(inputs * outputs),
      d_stride(2 * size + 8 * max_lanes), // a power of two would put all spectra in one cache set
      d_inputs(inputs * d_stride), d_work(outputs > 1 ? 2 * size : 0), d_ramp_work(2 * size)
{
}

bool fast_convolver::matches(const filters& cached, const response& wanted, const tap_span& span)
{
    return cached.serial == wanted.layout->serial && cached.first_offset == span.first &&
           std::memcmp(cached.gains.data(), wanted.gains, cached.gains.size() * sizeof(sample)) ==
               0;
}

const float* fast_convolver::spectra_for(const response& wanted, const tap_span& span,
                                         filters& cached)
{
    if (matches(cached, wanted, span))
        return cached.spectra.data();
    if (cached.gains.empty())
        cached.spectra = aligned_floats(d_pairs * d_stride);
    const std::vector<path_taps>& paths = wanted.layout->paths;
    cached.gains.assign(wanted.gains, wanted.gains + paths.size() * d_pairs);
    cached.serial = wanted.layout->serial, cached.first_offset = span.first;
    d_taps.resize(span.overlap + max_lanes);
    for (std::size_t pair = 0; pair < d_pairs; ++pair) {
        std::fill_n(as_floats(d_taps.data()), 2 * d_taps.size(), 0.0f);
        d_transform.ops.add_taps(paths.data(), paths.size(), as_floats(wanted.gains + pair),
                                 2 * d_pairs, 1 / float(d_transform.size), span.first,
                                 as_floats(d_taps.data()));
        d_transform.forward(d_taps.data(), d_taps.size(), cached.spectra.data() + pair * d_stride);
    }
    return cached.spectra.data();
}

bool fast_convolver::process(const antenna_signals& io, std::size_t count,
                             const response_ramp& ramp, const tap_span& span)
{
    for (std::size_t t = 0; t < io.inputs; ++t) {
        float* spectrum = d_inputs.data() + t * d_stride;
        const sample* x = reinterpret_cast<const sample*>(io.x + t * io.stride);
        d_transform.forward(x - span.first - span.overlap, span.overlap + count, spectrum);
        if (!std::isfinite(spectrum[0] + spectrum[d_transform.ops.lanes])) // bin 0 sums every input
            return false;
    }
    if (matches(d_to, ramp.from, span)) // a ramp starts where the last one ended
        std::swap(d_from, d_to);
    const float* from = spectra_for(ramp.from, span, d_from);
    const float* to = ramp.to.gains ? spectra_for(ramp.to, span, d_to) : nullptr;
    for (std::size_t r = 0; r < io.outputs; ++r) {
        const std::size_t at = r * io.inputs * d_stride;
        float* work = r + 1 == io.outputs ? d_inputs.data() : d_work.data();
        d_transform.filter({d_inputs.data(), d_stride, io.inputs},
                           {from + at, to ? to + at : nullptr, ramp.start, ramp.step}, work,
                           d_ramp_work.data(), span.overlap, io.y[r], count);
    }
    return true;
}

} // namespace gr::suzuki
