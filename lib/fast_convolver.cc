#include "fast_convolver.h"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace gr::suzuki
{

fast_convolver::fast_convolver(const vector_ops& ops, const tap_layout& layout, std::size_t size)
    : d_ops(ops), d_layout(layout), d_size(size), d_overlap(overlap(layout)),
      d_twiddles(2 * size + 8 * max_lanes), d_spectrum(2 * size),
      d_scratch(2 * size), d_from{{}, aligned_floats(2 * size)}, d_to{{}, aligned_floats(2 * size)},
      d_taps(layout.last_offset - layout.first_offset + 1)
{
    make_twiddles();
}

std::size_t fast_convolver::overlap(const tap_layout& layout)
{
    return (layout.last_offset - layout.first_offset + max_lanes - 1) / max_lanes * max_lanes;
}

// In the order that vector/transform.h reads them: the widest pass first, the lane stages last.
void fast_convolver::make_twiddles()
{
    const std::size_t lanes = d_ops.lanes;
    float* next = d_twiddles.data();
    const auto emit = [&](auto turns_of_lane) {
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            const double angle = -2 * M_PI * turns_of_lane(lane);
            next[lane] = static_cast<float>(std::cos(angle));
            next[lanes + lane] = static_cast<float>(std::sin(angle));
        }
        next += 2 * lanes;
    };
    for (std::size_t span = d_size; span > lanes;) {
        const std::size_t radix = __builtin_ctzl(span / lanes) % 2 ? 2 : 4;
        for (std::size_t at = 0; at < span / radix; at += lanes)
            for (std::size_t power = 1; power < radix; ++power)
                emit([&](std::size_t lane) { return double(power * (at + lane)) / double(span); });
        span /= radix;
    }
    for (std::size_t power = 1; power < lanes / 4; ++power)
        emit([&](std::size_t lane) { return double(power * (lane % 4)) / double(lanes); });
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
            const sample gain = sample(gains[0], gains[1]) / float(d_size);
            sample* taps = d_taps.data() + (path.offset - d_layout.first_offset);
            for (std::size_t j = 0; j < path.count; ++j)
                taps[j] += gain * path.weights[j];
            gains += 2;
        }
        d_ops.forward(reinterpret_cast<const float*>(d_taps.data()), d_taps.size(),
                      cached.spectrum.data(), d_size, d_twiddles.data());
    }
    return cached.spectrum.data();
}

bool fast_convolver::process(const sample* x, sample* out, std::size_t count,
                             const gain_ramp& gains)
{
    float* spectrum = d_spectrum.data();
    const sample* window = x - d_layout.first_offset - d_overlap;
    d_ops.forward(reinterpret_cast<const float*>(window), d_overlap + count, spectrum, d_size,
                  d_twiddles.data());
    if (!std::isfinite(spectrum[0] + spectrum[d_ops.lanes])) // bin 0 sums every input
        return false;

    if (matches(d_to, gains.from)) // a ramp starts where the last one ended
        std::swap(d_from, d_to);
    const gain_ramp filters{spectrum_for(gains.from, d_from),
                            gains.to ? spectrum_for(gains.to, d_to) : nullptr, gains.start,
                            gains.step};
    d_ops.filter(spectrum, filters, d_scratch.data(), d_size, d_twiddles.data(), d_overlap,
                 reinterpret_cast<float*>(out), count);
    return true;
}

} // namespace gr::suzuki
