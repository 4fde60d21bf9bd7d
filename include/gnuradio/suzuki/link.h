#pragma once

#include <array>
#include <complex>
#include <cstddef>
#include <cstdint>

namespace gr::suzuki
{

/// What follows the paths: y_r[n] = G[n] exp(j 2 pi phase[n]) y_r[n] + noise_r[n].
///
/// A sample takes the present values. Then the phase grows by the frequency, and the frequency and
/// the gain by their slopes.
struct link_state {
    double gain_db = 0;
    double gain_slope = 0;      ///< dB per sample
    double frequency = 0;       ///< cycles per sample
    double frequency_carry = 0; ///< what rounding has taken from `frequency`
    double frequency_slope = 0; ///< cycles per sample, per sample
    double phase = 0;           ///< turns, in [0, 1)
    double noise_voltage = 0;
    std::array<std::uint32_t, 4> noise_key{};
    std::uint64_t noise_clock = 0; ///< output r reads the gaussian_stream r << 8 from here

    /// In place on `count` samples of each output, and moves on by as many.
    void apply(std::complex<float>* const* y, std::size_t outputs, std::size_t count);

    /// Moves on, and applies nothing.
    void skip(std::uint64_t count);
};

} // namespace gr::suzuki
