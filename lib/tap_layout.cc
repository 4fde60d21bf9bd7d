#include "tap_layout.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>

namespace gr::suzuki
{
namespace
{

constexpr std::size_t sinc_latency = sinc_taps / 2 - 1;
constexpr double kaiser_beta = 7.5; // the least error over |f| <= 0.4 for 24 taps

bool is_whole(double delay) { return std::abs(delay - std::round(delay)) <= 1e-6; }

// Not std::cyl_bessel_i: libc++ lacks it.
double bessel_i0(double x)
{
    double sum = 1, term = 1;
    for (int k = 1; term > 1e-12; ++k) {
        term *= x * x / (4.0 * k * k);
        sum += term;
    }
    return sum;
}

path_taps windowed_sinc(double delay)
{
    const double whole = std::floor(delay), peak = bessel_i0(kaiser_beta);
    path_taps path{static_cast<std::size_t>(whole), sinc_taps, {}};
    for (std::size_t j = 0; j < sinc_taps; ++j) {
        const double t = double(j) - sinc_latency - (delay - whole), edge = t / (sinc_taps / 2);
        const double window = bessel_i0(kaiser_beta * std::sqrt(1 - edge * edge)) / peak;
        path.weights[j] = static_cast<float>(window * std::sin(M_PI * t) / (M_PI * t));
    }
    return path;
}

} // namespace

std::size_t latency_for(const std::vector<double>& delays, interpolation kind)
{
    const bool exact =
        kind == interpolation::nearest || std::all_of(delays.begin(), delays.end(), is_whole);
    return exact ? 0 : sinc_latency;
}

std::size_t interpolator_length() { return sinc_taps; }

tap_layout::tap_layout(const std::vector<double>& delays, interpolation kind)
    : latency(latency_for(delays, kind))
{
    if (delays.empty() || delays.size() > max_paths)
        throw std::invalid_argument("delays must hold 1 to 1024 paths, not " +
                                    std::to_string(delays.size()));
    for (const double delay : delays) {
        if (!(delay >= 0 && delay <= max_delay + 1e-6))
            throw std::invalid_argument("delays must be from 0 to 2^22 samples, not " +
                                        std::to_string(delay));
        const path_taps path =
            latency && !is_whole(delay)
                ? windowed_sinc(delay)
                : path_taps{static_cast<std::size_t>(std::round(delay)) + latency, 1, {1}};
        paths.push_back(path);
        tap_count += path.count;
        first_offset = std::min(first_offset, path.offset);
        last_offset = std::max(last_offset, path.offset + path.count - 1);
    }
}

void tap_layout::check(const gain_track& track, std::size_t count)
{
    if (track.spacing == 0)
        throw std::invalid_argument("the spacing of gains must be 1 or more");
    if (count == 0)
        return;
    const std::uint64_t last = track.position + (count - 1);
    const std::size_t usable = track.rows - std::min<std::size_t>(track.rows, track.ramp);
    if (last < track.position || last / track.spacing >= usable)
        throw std::invalid_argument("the table of gains ends before the samples do");
}

} // namespace gr::suzuki
