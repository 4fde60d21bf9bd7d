#include "flush_denormals.h"
#include "vector_ops.h"

#include <gnuradio/suzuki/gaussian.h>
#include <gnuradio/suzuki/link.h>

#include <algorithm>
#include <cmath>

namespace gr::suzuki
{
namespace
{

constexpr double nepers_per_db = M_LN10 / 20;
constexpr std::size_t longest_turn = 8192; // samples, before the recursion starts from exact values

void set_phasor(double (&z)[2], double level_db, double turns)
{
    const double size = level_db == 0 ? 1 : std::exp(nepers_per_db * level_db);
    z[0] = size * std::cos(2 * M_PI * turns), z[1] = size * std::sin(2 * M_PI * turns);
}

} // namespace

void link_state::apply(std::complex<float>* const* y, std::size_t outputs, std::size_t count)
{
    const flush_denormals guard;
    for (std::size_t done = 0; done < count; done += longest_turn) {
        const std::size_t take = std::min(count - done, longest_turn);
        if (gain_db != 0 || gain_slope != 0 || phase != 0 || frequency != 0 ||
            frequency_slope != 0) {
            spiral factors;
            set_phasor(factors.first, gain_db, phase);
            set_phasor(factors.ratio, gain_slope, frequency);
            set_phasor(factors.chirp, 0, frequency_slope);
            float* parts[max_antennas];
            for (std::size_t r = 0; r < outputs; ++r)
                parts[r] = reinterpret_cast<float*>(y[r] + done);
            current_ops().rotate(factors, parts, outputs, take);
        }
        for (std::size_t r = 0; r < outputs && noise_voltage != 0; ++r)
            gaussian_stream{noise_key, r << 8}.add(noise_clock, float(noise_voltage), y[r] + done,
                                                   take);
        skip(take);
    }
}

void link_state::skip(std::uint64_t count)
{
    const double n = double(count);
    const auto fraction = [](double turns) { return turns - std::floor(turns); };
    const double steady = n * frequency, swept = n * (n - 1) / 2 * frequency_slope;
    phase = fraction(phase + (steady - std::round(steady)) + (swept + n * frequency_carry));
    if (phase == 1) // a tiny negative phase, rounded
        phase = 0;
    if (frequency_slope != 0) { // Kahan's sum: the phase would add up every rounding for ever
        const double change = n * frequency_slope + frequency_carry, before = frequency;
        frequency += change;
        frequency_carry = change - (frequency - before);
    }
    gain_db += n * gain_slope;
    noise_clock += count;
}

} // namespace gr::suzuki
