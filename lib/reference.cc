#include "tap_layout.h"

namespace gr::suzuki
{

void reference_delay_line(const std::vector<double>& delays, interpolation kind, const sample* in,
                          sample* out, std::size_t count, const gain_track& track)
{
    using precise = std::complex<double>;
    const tap_layout layout(delays, kind);
    tap_layout::check(track, count);
    const std::size_t paths = delays.size();
    for (std::size_t n = count; n-- > 0;) { // backwards, so that `out` may be `in`
        const std::uint64_t position = track.position + n;
        const sample* row = track.gains + position / track.spacing * paths;
        const double fraction = double(position % track.spacing) / double(track.spacing);
        precise sum = 0;
        for (std::size_t k = 0; k < paths; ++k) {
            precise gain = row[k];
            if (track.ramp)
                gain += fraction * (precise(row[paths + k]) - gain);
            const path_taps& path = layout.paths[k];
            for (std::size_t j = 0; j < path.count && path.offset + j <= n; ++j)
                sum += gain * double(path.weights[j]) * precise(in[n - path.offset - j]);
        }
        out[n] = sample(sum);
    }
}

} // namespace gr::suzuki
