// The sum over paths, sample by sample. Its cost follows the taps, not the longest delay.
#pragma once

#include "simd.h"

namespace gr::suzuki
{
namespace
{

constexpr size_t samples_per_vector = lanes / 2;

template <size_t Vectors>
SUZUKI_INLINE void delayed(const float* x, const path_taps& path, floats (&value)[Vectors])
{
    const float* newest = x - 2 * path.offset;
    for (size_t v = 0; v < Vectors; ++v)
        value[v] = load(newest + v * lanes);
    if (path.count == 1)
        return;
    for (size_t v = 0; v < Vectors; ++v)
        value[v] *= path.weights[0];
    for (size_t j = 1; j < sinc_taps; ++j)
        for (size_t v = 0; v < Vectors; ++v)
            value[v] += path.weights[j] * load(newest - 2 * j + v * lanes);
}

/// Sums x Re(g) and x Im(g) apart, so that one lane swap serves all the paths.
template <size_t Vectors>
struct complex_sum {
    floats by_real[Vectors] = {}, by_imag[Vectors] = {};

    SUZUKI_INLINE void add(const floats (&value)[Vectors], const float* gain)
    {
        for (size_t v = 0; v < Vectors; ++v) {
            by_real[v] += value[v] * gain[0];
            by_imag[v] += value[v] * gain[1];
        }
    }
    SUZUKI_INLINE floats total(size_t v) const { return by_real[v] + times_j(by_imag[v]); }
};

template <bool Ramp, size_t Vectors>
SUZUKI_INLINE void sum_vectors(const float* x, size_t first, float* out, const path_taps* paths,
                               size_t path_count, const gain_ramp& gains)
{
    complex_sum<Vectors> from, to;
    for (size_t k = 0; k < path_count; ++k) {
        floats value[Vectors];
        delayed(x + 2 * first, paths[k], value);
        from.add(value, gains.from + 2 * k);
        if constexpr (Ramp)
            to.add(value, gains.to + 2 * k);
    }
    for (size_t v = 0; v < Vectors; ++v) {
        floats y = from.total(v);
        if constexpr (Ramp) {
            const ints index = (lane_numbers() >> 1) + int(first + v * samples_per_vector);
            y += (gains.start + gains.step * to_floats(index)) * (to.total(v) - y);
        }
        store(out + v * lanes, y);
    }
}

template <bool Ramp>
void sum_samples(const float* x, float* out, size_t count, const path_taps* paths,
                 size_t path_count, const gain_ramp gains)
{
    constexpr size_t unroll = Ramp && lanes < 16 ? 2 : 4; // as many as the registers hold
    size_t n = 0;
    for (; n + unroll * samples_per_vector <= count; n += unroll * samples_per_vector)
        sum_vectors<Ramp, unroll>(x, n, out + 2 * n, paths, path_count, gains);
    for (; n + samples_per_vector <= count; n += samples_per_vector)
        sum_vectors<Ramp, 1>(x, n, out + 2 * n, paths, path_count, gains);
    if (n < count) {
        float tail[lanes];
        sum_vectors<Ramp, 1>(x, n, tail, paths, path_count, gains);
        __builtin_memcpy(out + 2 * n, tail, 2 * (count - n) * sizeof(float));
    }
}

void direct_sum(const float* x, float* out, size_t count, const path_taps* paths, size_t path_count,
                const gain_ramp& gains)
{
    (gains.to ? sum_samples<true> : sum_samples<false>)(x, out, count, paths, path_count, gains);
}

} // namespace
} // namespace gr::suzuki
