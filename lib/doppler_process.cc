#include "vector_ops.h"

#include <gnuradio/suzuki/doppler.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace gr::suzuki
{
namespace
{

constexpr std::size_t hop = doppler_process::frame_size / 2;
constexpr std::size_t kept = 3;    // points of the last hop that the spline still reaches
constexpr std::size_t abreast = 8; // columns that fill a cache line of the points
constexpr std::size_t frames_apart = hop + 8; // each covers the spent half of the one before

/// Each value twice, for the two parts of a sample.
const float* sine_window()
{
    static const std::vector<float> window = [] {
        std::vector<float> values(4 * hop);
        for (std::size_t i = 0; i < values.size(); ++i)
            values[i] = float(std::sin(M_PI * (double(i / 2) + 0.5) / (2 * hop)));
        return values;
    }();
    return window.data();
}

} // namespace

doppler_process::doppler_process(const gaussian_stream& noise,
                                 std::vector<std::shared_ptr<circular_filter>> filters)
    : d_noise(noise), d_filters(std::move(filters)),
      d_points((kept + hop + 1) * columns() + max_lanes), d_pending(hop * columns()),
      d_frames((std::min(abreast, columns()) + 1) * frames_apart),
      d_rows(std::max<std::size_t>(columns(), 1024) + max_lanes)
{
    if (d_filters.empty() || std::count(d_filters.begin(), d_filters.end(), nullptr))
        throw std::invalid_argument("a Doppler process needs a filter for each column");
}

void doppler_process::make_frame(std::uint64_t number, std::size_t column, std::complex<float>* out)
{
    d_noise.fill((number * columns() + column) * frame_size, out, frame_size);
    d_filters[column]->apply(out, frame_size);
    const float* window = sine_window();
    float* frame = reinterpret_cast<float*>(out);
    float* pending = reinterpret_cast<float*>(&d_pending[column * hop]);
    for (std::size_t i = 0; i < 2 * hop; ++i) {
        frame[i] = frame[i] * window[i] + pending[i];
        pending[i] = frame[2 * hop + i] * window[2 * hop + i];
    }
}

void doppler_process::add_hop()
{
    const std::size_t width = columns();
    std::copy_n(&d_points[hop * width], kept * width, d_points.begin());
    d_end += hop;
    for (std::size_t first = 0; first < width; first += abreast) {
        const std::size_t count = std::min(abreast, width - first);
        for (std::size_t j = 0; j < count; ++j)
            make_frame(d_end / hop, first + j, &d_frames[j * frames_apart]);
        std::complex<float>* points = &d_points[kept * width + first];
        if (width == 1)
            std::copy_n(d_frames.data(), hop, points);
        else
            for (std::size_t i = 0; i < hop; ++i)
                for (std::size_t j = 0; j < count; ++j)
                    points[i * width + j] = d_frames[j * frames_apart + i];
    }
}

void doppler_process::move_to(std::uint64_t point)
{
    if (d_end == 0 || point < d_begin || point >= d_end + hop) {
        for (std::size_t column = 0; column < columns(); ++column)
            make_frame(point / hop, column, d_frames.data());
        d_begin = d_end = point / hop * hop;
    }
    while (point + kept >= d_end)
        add_hop();
    d_begin = std::max(d_begin + hop + kept, d_end) - (hop + kept);
}

void doppler_process::read(double start, double step, std::size_t rows, std::complex<float>* out)
{
    if (!(start >= 0 && step >= 0 && start + double(rows) * step < 0x1p53))
        throw std::invalid_argument("the times of a Doppler process must be from 0 to 2^53 points");
    const std::size_t width = columns();
    const std::size_t batch = std::min((d_rows.size() - max_lanes) / width, max_spline_rows);
    for (std::size_t row = 0; row < rows;) {
        const double time = start + double(row) * step;
        move_to(std::uint64_t(time));
        const double place = time - (double(d_end) - double(hop + kept));
        // Rounding may let a row in at the very end. The point after it is spare, and weighs 0.
        const double ahead = (hop - place) / step;
        std::size_t take = std::min(rows - row, batch);
        if (ahead < double(take))
            take = std::max<std::size_t>(1, std::size_t(std::ceil(ahead)));
        current_ops().spline(reinterpret_cast<const float*>(d_points.data()), 2 * width, place,
                             step, take, reinterpret_cast<float*>(d_rows.data()));
        std::copy_n(d_rows.data(), take * width, out + row * width);
        row += take;
    }
}

} // namespace gr::suzuki
