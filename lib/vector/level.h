// The level of a signal: measuring it, and changing it along with the phase.
#pragma once

#include "simd.h"

namespace gr::suzuki
{
namespace
{

double energy(const float* x, size_t count)
{
    constexpr size_t unroll = 4, step = unroll * lanes,
                     batch = 64 * step; // floats stay exact enough
    double total = 0;
    size_t i = 0;
    while (i + step <= 2 * count) {
        floats sums[unroll] = {};
        for (const size_t end = i + batch; i < end && i + step <= 2 * count; i += step)
            for (size_t v = 0; v < unroll; ++v)
                sums[v] += load(x + i + v * lanes) * load(x + i + v * lanes);
        const floats sum = sums[0] + sums[1] + sums[2] + sums[3];
        for (size_t lane = 0; lane < lanes; ++lane)
            total += sum[lane];
    }
    for (; i < 2 * count; ++i)
        total += x[i] * x[i];
    return total;
}

struct phasor {
    double re, im;

    SUZUKI_INLINE phasor operator*(phasor z) const
    {
        return {re * z.re - im * z.im, re * z.im + im * z.re};
    }
};

/// `turn_width` samples' factors leap that far at a time, in double: floats would drift.
constexpr size_t turn_width = 32;

struct phasors {
    alignas(4 * lanes) double re[turn_width], im[turn_width];

    SUZUKI_INLINE phasor at(size_t i) const { return {re[i], im[i]}; }
    SUZUKI_INLINE void set(size_t i, phasor z) { re[i] = z.re, im[i] = z.im; }
};

SUZUKI_INLINE void multiply(const float* re, const float* im, float* y)
{
    for (size_t i = 0; i < turn_width; i += lanes) {
        const pair z = unzip(load(y + 2 * i), load(y + 2 * i + lanes));
        const floats c = load(re + i), s = load(im + i);
        const pair product = zip(z.low * c - z.high * s, z.low * s + z.high * c);
        store(y + 2 * i, product.low);
        store(y + 2 * i + lanes, product.high);
    }
}

void rotate(const spiral& factors, float* const* y, size_t outputs, size_t count)
{
    const phasor chirp{factors.chirp[0], factors.chirp[1]};
    phasor factor{factors.first[0], factors.first[1]}, ratio{factors.ratio[0], factors.ratio[1]};
    phasor leap{1, 0}, leap_chirp = chirp;
    phasors now, leaps;
    for (size_t i = 0; i < turn_width; ++i) {
        now.set(i, factor);
        factor = factor * ratio, leap = leap * ratio, ratio = ratio * chirp;
    }
    for (size_t power = 1; power < turn_width; power *= 2)
        leap_chirp = leap_chirp * leap_chirp;
    for (size_t i = 0; i < turn_width; ++i, leap = leap * leap_chirp)
        leaps.set(i, leap);
    for (size_t power = 1; power < turn_width; power *= 2)
        leap_chirp = leap_chirp * leap_chirp;

    for (size_t n = 0; n < count; n += turn_width) {
        alignas(4 * lanes) float re[turn_width], im[turn_width];
        for (size_t i = 0; i < turn_width; ++i) {
            re[i] = float(now.re[i]), im[i] = float(now.im[i]);
            now.set(i, now.at(i) * leaps.at(i));
        }
        if (chirp.im != 0 || chirp.re != 1)
            for (size_t i = 0; i < turn_width; ++i)
                leaps.set(i, leaps.at(i) * leap_chirp);
        for (size_t r = 0; r < outputs; ++r) {
            if (n + turn_width <= count) {
                multiply(re, im, y[r] + 2 * n);
            } else {
                float tail[2 * turn_width] = {};
                __builtin_memcpy(tail, y[r] + 2 * n, 2 * (count - n) * sizeof(float));
                multiply(re, im, tail);
                __builtin_memcpy(y[r] + 2 * n, tail, 2 * (count - n) * sizeof(float));
            }
        }
    }
}

} // namespace
} // namespace gr::suzuki
