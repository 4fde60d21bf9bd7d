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

/// The sums for the two ends of a ramp, and the straight line between them.
template <bool Ramp, size_t Vectors>
struct ramp_sum {
    complex_sum<Vectors> from, to;

    SUZUKI_INLINE void add(const floats (&value)[Vectors], const gain_ramp& gains, size_t index)
    {
        from.add(value, gains.from + 2 * index);
        if constexpr (Ramp)
            to.add(value, gains.to + 2 * index);
    }
    SUZUKI_INLINE floats total(size_t v, const gain_ramp& gains, size_t first) const
    {
        floats y = from.total(v);
        if constexpr (Ramp) {
            const ints index = (lane_numbers() >> 1) + int(first + v * samples_per_vector);
            y += (gains.start + gains.step * to_floats(index)) * (to.total(v) - y);
        }
        return y;
    }
};

/// Stores no sample from `count` on.
SUZUKI_INLINE void store_samples(float* y, size_t n, size_t count, floats value)
{
    if (n + samples_per_vector <= count) {
        store(y + 2 * n, value);
    } else {
        float tail[lanes];
        store(tail, value);
        __builtin_memcpy(y + 2 * n, tail, 2 * (count - n) * sizeof(float));
    }
}

template <bool Ramp, size_t Vectors>
SUZUKI_INLINE void sum_one_pair(const antenna_signals& io, size_t first, size_t count,
                                const path_taps* paths, size_t path_count, const gain_ramp& gains)
{
    ramp_sum<Ramp, Vectors> sum;
    for (size_t k = 0; k < path_count; ++k) {
        floats value[Vectors];
        delayed(io.x + 2 * first, paths[k], value);
        sum.add(value, gains, k);
    }
    float* y = io.y[0];
    for (size_t v = 0; v < Vectors; ++v) {
        if constexpr (Vectors > 1)
            store(y + 2 * first + v * lanes, sum.total(v, gains, first));
        else
            store_samples(y, first, count, sum.total(v, gains, first));
    }
}

/// Each input is delayed once for each path, a group of paths at a time, and serves every output.
template <bool Ramp, size_t Vectors>
SUZUKI_INLINE void sum_all_pairs(const antenna_signals& io, size_t first, size_t count,
                                 const path_taps* paths, size_t path_count, const gain_ramp& gains)
{
    constexpr size_t group = 32;
    floats values[group][Vectors], totals[max_antennas][Vectors];
    for (size_t r = 0; r < io.outputs; ++r)
        for (size_t v = 0; v < Vectors; ++v)
            totals[r][v] = floats{};
    for (size_t t = 0; t < io.inputs; ++t) {
        for (size_t low = 0; low < path_count; low += group) {
            const size_t size = path_count - low < group ? path_count - low : group;
            for (size_t k = 0; k < size; ++k) {
                floats value[Vectors];
                delayed(io.x + t * io.stride + 2 * first, paths[low + k], value);
                for (size_t v = 0; v < Vectors; ++v)
                    values[k][v] = value[v];
            }
            for (size_t r = 0; r < io.outputs; ++r) {
                ramp_sum<Ramp, Vectors> sum;
                for (size_t k = 0; k < size; ++k)
                    sum.add(values[k], gains, ((low + k) * io.outputs + r) * io.inputs + t);
                for (size_t v = 0; v < Vectors; ++v)
                    totals[r][v] += sum.total(v, gains, first);
            }
        }
    }
    for (size_t r = 0; r < io.outputs; ++r)
        for (size_t v = 0; v < Vectors; ++v)
            store_samples(io.y[r], first + v * samples_per_vector, count, totals[r][v]);
}

template <bool Ramp, bool Array>
void sum_samples(const antenna_signals io, size_t count, const path_taps* paths, size_t path_count,
                 const gain_ramp gains)
{
    constexpr size_t unroll = Ramp && lanes < 16 ? 2 : 4; // as many as the registers hold
    size_t n = 0;
    for (; n + unroll * samples_per_vector <= count; n += unroll * samples_per_vector) {
        if constexpr (Array)
            sum_all_pairs<Ramp, unroll>(io, n, count, paths, path_count, gains);
        else
            sum_one_pair<Ramp, unroll>(io, n, count, paths, path_count, gains);
    }
    for (; n < count; n += samples_per_vector) {
        if constexpr (Array)
            sum_all_pairs<Ramp, 1>(io, n, count, paths, path_count, gains);
        else
            sum_one_pair<Ramp, 1>(io, n, count, paths, path_count, gains);
    }
}

void direct_sum(const antenna_signals& io, size_t count, const path_taps* paths, size_t path_count,
                const gain_ramp& gains)
{
    const auto one_pair = gains.to ? sum_samples<true, false> : sum_samples<false, false>;
    const auto all_pairs = gains.to ? sum_samples<true, true> : sum_samples<false, true>;
    (io.inputs * io.outputs == 1 ? one_pair : all_pairs)(io, count, paths, path_count, gains);
}

} // namespace
} // namespace gr::suzuki
