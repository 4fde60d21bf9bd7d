#include "transform.h"

#include <cmath>

namespace gr::suzuki
{

// Twiddles are in the order that vector/fft.h reads them: the widest pass first, the lane stages
// last.
transform::transform(const vector_ops& instructions, std::size_t points)
    : ops(instructions), size(points), d_twiddles(2 * points + 8 * max_lanes)
{
    const std::size_t lanes = ops.lanes;
    float* next = d_twiddles.data();
    const auto emit = [&](auto turns_of_lane) {
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            const double angle = -2 * M_PI * turns_of_lane(lane);
            next[lane] = static_cast<float>(std::cos(angle));
            next[lanes + lane] = static_cast<float>(std::sin(angle));
        }
        next += 2 * lanes;
    };
    for (std::size_t span = size; span > lanes;) {
        const std::size_t radix = __builtin_ctzl(span / lanes) % 2 ? 2 : 4;
        for (std::size_t at = 0; at < span / radix; at += lanes)
            for (std::size_t power = 1; power < radix; ++power)
                emit([&](std::size_t lane) { return double(power * (at + lane)) / double(span); });
        span /= radix;
    }
    for (std::size_t power = 1; power < lanes / 4; ++power)
        emit([&](std::size_t lane) { return double(power * (lane % 4)) / double(lanes); });
}

} // namespace gr::suzuki
