#include "flush_denormals.h"
#include "tap_layout.h"

#include <gnuradio/suzuki/doppler.h>

#include <cmath>
#include <stdexcept>

namespace gr::suzuki
{
namespace
{

/// Without the operator's checks for infinities, which keep it out of registers.
template <class Real>
std::complex<Real> times(std::complex<Real> a, std::complex<Real> b)
{
    return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

std::complex<double> phasor(double turns)
{
    return std::polar(1.0, 2 * M_PI * (turns - std::round(turns)));
}

void repeat_row(const float* row, std::size_t width, std::size_t rows, std::vector<float>& table)
{
    table.resize(rows * width + max_lanes);
    for (std::size_t m = 0; m < rows; ++m)
        std::copy_n(row, width, &table[m * width]);
}

} // namespace

doppler_gains::doppler_gains(std::vector<float> amplitudes, std::size_t pairs)
    : d_amplitudes(std::move(amplitudes)), d_pairs(pairs)
{
    if (paths() == 0 || pairs == 0)
        throw std::invalid_argument("Doppler gains need a path and an antenna pair");
    d_batch = std::max<std::size_t>(8, 1024 / (paths() * pairs) / 8 * 8);
    repeat_row(d_amplitudes.data(), paths(), d_batch, d_levels);
}

void doppler_gains::correlate_pairs(const sample* mixing)
{
    // As a real matrix: the real part of an input takes the row, and the imaginary part j times it.
    d_pair_mixing.resize(4 * d_pairs * d_pairs + max_lanes);
    sample* rows = reinterpret_cast<sample*>(d_pair_mixing.data());
    for (std::size_t q = 0; q < d_pairs; ++q) {
        for (std::size_t pair = 0; pair < d_pairs; ++pair) {
            rows[2 * q * d_pairs + pair] = mixing[q * d_pairs + pair];
            rows[(2 * q + 1) * d_pairs + pair] = times(mixing[q * d_pairs + pair], {0, 1});
        }
    }
    d_mixed.resize(d_batch * paths() * d_pairs + max_lanes);
}

void doppler_gains::add_line_of_sight(std::size_t path, float diffuse, double frequency,
                                      const sample* direct)
{
    if (path >= paths())
        throw std::invalid_argument("a line of sight needs a path to lie on");
    d_lines.push_back({path, diffuse, frequency, {direct, direct + d_pairs}});
}

void doppler_gains::shadow(const float* log_medians, const float* mixing)
{
    repeat_row(log_medians, paths(), d_batch, d_log_medians);
    repeat_row(mixing, paths() * paths(), 1, d_path_mixing);
    d_white.resize(d_batch * paths());
}

void doppler_gains::add_tone(const line_of_sight& line, double start, double step, std::size_t rows,
                             sample* gains) const
{
    const std::complex<double> turn = phasor(line.frequency * step);
    std::complex<double> tone = phasor(line.frequency * start);
    const float diffuse = line.diffuse;
    const std::size_t width = paths() * d_pairs;
    gains += line.path * d_pairs;
    for (std::size_t m = 0; m < rows; ++m, gains += width, tone = times(tone, turn))
        for (std::size_t pair = 0; pair < d_pairs; ++pair)
            gains[pair] = diffuse * gains[pair] + times(sample(tone), line.direct[pair]);
}

const float* doppler_gains::shadowed_amplitudes(const double* white, std::size_t rows)
{
    const std::size_t count = rows * paths();
    std::copy_n(white, count, d_white.begin());
    current_ops().multiply_rows(d_white.data(), rows, d_path_mixing.data(), paths(),
                                d_levels.data());
    for (std::size_t i = 0; i < count; ++i)
        d_levels[i] += d_log_medians[i];
    current_ops().exponentials(d_levels.data(), count);
    return d_levels.data();
}

void doppler_gains::fill(doppler_process& process, double start, double step, const double* white,
                         std::size_t rows, sample* out)
{
    const std::size_t width = paths() * d_pairs;
    if (process.columns() != width || d_path_mixing.empty() != !white)
        throw std::invalid_argument("the process or the shadowing does not fit these gains");
    const flush_denormals guard;
    const vector_ops& ops = current_ops();
    for (std::size_t row = 0; row < rows; row += d_batch) {
        const std::size_t take = std::min(d_batch, rows - row);
        const double time = start + double(row) * step;
        sample* gains = out + row * width;
        process.read(time, step, take, gains);
        if (!d_pair_mixing.empty()) {
            ops.multiply_rows(as_floats(gains), take * paths(), d_pair_mixing.data(), 2 * d_pairs,
                              as_floats(d_mixed.data()));
            gains = d_mixed.data();
        }
        for (const line_of_sight& line : d_lines)
            add_tone(line, time, step, take, gains);
        const float* amplitudes =
            white ? shadowed_amplitudes(white + row * paths(), take) : d_levels.data();
        ops.scale_values(as_floats(gains), amplitudes, take * paths(), 2 * d_pairs,
                         as_floats(out + row * width));
    }
}

} // namespace gr::suzuki
