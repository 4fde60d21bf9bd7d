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

/// Calls `turn` on each `turn_width` samples of every output, and `step` after each round.
template <class Turn, class Step>
SUZUKI_INLINE void each_turn(float* const* y, size_t outputs, size_t count, Turn turn, Step step)
{
    size_t n = 0;
    for (; n + turn_width <= count; n += turn_width, step())
        for (size_t r = 0; r < outputs; ++r)
            turn(y[r] + 2 * n);
    for (size_t r = 0; r < outputs && n < count; ++r) {
        float tail[2 * turn_width] = {};
        __builtin_memcpy(tail, y[r] + 2 * n, 2 * (count - n) * sizeof(float));
        turn(tail);
        __builtin_memcpy(y[r] + 2 * n, tail, 2 * (count - n) * sizeof(float));
    }
}

/// With no chirp the factors keep their pattern, and one phasor carries it along.
void rotate_steadily(phasor factor, phasor ratio, float* const* y, size_t outputs, size_t count)
{
    alignas(4 * lanes) float re[2 * turn_width], im[2 * turn_width];
    phasor leap{1, 0};
    for (size_t i = 0; i < 2 * turn_width; i += 2, leap = leap * ratio) {
        re[i] = re[i + 1] = float(leap.re);
        im[i] = -float(leap.im), im[i + 1] = float(leap.im);
    }
    const auto turn = [&](float* z) {
        const floats c = floats{} + float(factor.re), s = minus_plus() * float(factor.im);
        for (size_t i = 0; i < 2 * turn_width; i += lanes) {
            const floats x = load(z + i), part = x * load(re + i) + swap_parts(x) * load(im + i);
            store(z + i, part * c + swap_parts(part) * s);
        }
    };
    each_turn(y, outputs, count, turn, [&] { factor = factor * leap; });
}

void rotate(const spiral& factors, float* const* y, size_t outputs, size_t count)
{
    const phasor chirp{factors.chirp[0], factors.chirp[1]};
    phasor factor{factors.first[0], factors.first[1]}, ratio{factors.ratio[0], factors.ratio[1]};
    if (chirp.re == 1 && chirp.im == 0)
        return rotate_steadily(factor, ratio, y, outputs, count);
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

    const auto turn = [&](float* z) {
        alignas(4 * lanes) float re[turn_width], im[turn_width];
        for (size_t i = 0; i < turn_width; ++i)
            re[i] = float(now.re[i]), im[i] = float(now.im[i]);
        for (size_t i = 0; i < turn_width; i += lanes) {
            const pair x = unzip(load(z + 2 * i), load(z + 2 * i + lanes));
            const floats c = load(re + i), s = load(im + i);
            const pair product = zip(x.low * c - x.high * s, x.low * s + x.high * c);
            store(z + 2 * i, product.low);
            store(z + 2 * i + lanes, product.high);
        }
    };
    each_turn(y, outputs, count, turn, [&] {
        for (size_t i = 0; i < turn_width; ++i) {
            now.set(i, now.at(i) * leaps.at(i));
            leaps.set(i, leaps.at(i) * leap_chirp);
        }
    });
}

} // namespace
} // namespace gr::suzuki
