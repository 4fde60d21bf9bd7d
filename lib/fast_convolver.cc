#include "fast_convolver.h"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace gr::suzuki
{

fast_convolver::fast_convolver(const vector_ops& ops, const tap_layout& layout, std::size_t size)
    : d_transform(ops, size), d_layout(layout), d_overlap(overlap(layout)), d_spectrum(2 * size),
      d_scratch(2 * size), d_from{{}, aligned_floats(2 * size)}, d_to{{}, aligned_floats(2 * size)},
      d_taps(layout.last_offset - layout.first_offset + 1)
{
}

std::size_t fast_convolver::overlap(const tap_layout& layout)
{
    return (layout.last_offset - layout.first_offset + max_lanes - 1) / max_lanes * max_lanes;
}

bool fast_convolver::matches(const response& cached, const float* gains) const
{
    return !cached.gains.empty() &&
           std::memcmp(cached.gains.data(), gains, cached.gains.size() * sizeof(float)) == 0;
}

const float* fast_convolver::spectrum_for(const float* gains, response& cached)
{
    if (!matches(cached, gains)) {
        cached.gains.assign(gains, gains + 2 * d_layout.paths.size());
        std::fill(d_taps.begin(), d_taps.end(), sample{});
        for (const path_taps& path : d_layout.paths) {
            const sample gain = sample(gains[0], gains[1]) / float(size());
            sample* taps = d_taps.data() + (path.offset - d_layout.first_offset);
            for (std::size_t j = 0; j < path.count; ++j)
                taps[j] += gain * path.weights[j];
            gains += 2;
        }
        d_transform.forward(d_taps.data(), d_taps.size(), cached.spectrum.data());
    }
    return cached.spectrum.data();
}

bool fast_convolver::process(const sample* x, sample* out, std::size_t count,
                             const gain_ramp& gains)
{
    float* spectrum = d_spectrum.data();
    const sample* window = x - d_layout.first_offset - d_overlap;
    d_transform.forward(window, d_overlap + count, spectrum);
    if (!std::isfinite(spectrum[0] + spectrum[d_transform.ops.lanes])) // bin 0 sums every input
        return false;

    if (matches(d_to, gains.from)) // a ramp starts where the last one ended
        std::swap(d_from, d_to);
    const gain_ramp filters{spectrum_for(gains.from, d_from),
                            gains.to ? spectrum_for(gains.to, d_to) : nullptr, gains.start,
                            gains.step};
    d_transform.filter(spectrum, filters, d_scratch.data(), d_overlap, out, count);
    return true;
}

} // namespace gr::suzuki
