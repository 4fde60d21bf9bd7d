// Fourier transforms for convolution alone. The forward one decimates in frequency and the inverse
// undoes it step by step, so the bins are never sorted. transform.cc lays out the twiddles.
#pragma once

#include "simd.h"

namespace gr::suzuki
{
namespace
{

struct __attribute__((may_alias)) complexes {
    floats re, im;

    // Spelled out: GCC makes the implicit copies go through the stack in 16-byte pieces.
    SUZUKI_INLINE complexes(floats real, floats imag) : re(real), im(imag) {}
    SUZUKI_INLINE complexes(const complexes& z) : re(z.re), im(z.im) {}
    SUZUKI_INLINE void operator=(const complexes& z) { re = z.re, im = z.im; }
};

SUZUKI_INLINE complexes operator+(complexes a, complexes b) { return {a.re + b.re, a.im + b.im}; }
SUZUKI_INLINE complexes operator-(complexes a, complexes b) { return {a.re - b.re, a.im - b.im}; }
SUZUKI_INLINE complexes operator*(complexes a, complexes b)
{
    return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}
SUZUKI_INLINE complexes conj(complexes a) { return {a.re, -a.im}; }
SUZUKI_INLINE complexes times_j(complexes a) { return {-a.im, a.re}; }

struct quad {
    complexes a, b, c, d;
};

SUZUKI_INLINE quad gather(const complexes* x, size_t stride)
{
    return {x[0], x[stride], x[2 * stride], x[3 * stride]};
}

SUZUKI_INLINE void scatter(complexes* x, size_t stride, const quad& q)
{
    x[0] = q.a, x[stride] = q.b, x[2 * stride] = q.c, x[3 * stride] = q.d;
}

struct duo {
    complexes sum, difference;
};

/// a + b w and a - b w, in six multiply-adds where the plain form takes eight operations.
SUZUKI_INLINE duo butterfly(complexes a, complexes b, complexes w)
{
    const complexes sum{a.re + b.re * w.re - b.im * w.im, a.im + b.re * w.im + b.im * w.re};
    return {sum, {2.0f * a.re - sum.re, 2.0f * a.im - sum.im}};
}

SUZUKI_INLINE quad forward_radix4(const quad& q)
{
    const complexes even = q.a + q.c, odd = q.b + q.d, near = q.a - q.c, far = times_j(q.b - q.d);
    return {even + odd, near - far, even - odd, near + far};
}

SUZUKI_INLINE quad forward_radix4(const quad& q, const complexes* w)
{
    const quad plain = forward_radix4(q);
    return {plain.a, plain.b * w[0], plain.c * w[1], plain.d * w[2]};
}

/// The inverse butterfly of (a, b wb, c wc, d wd).
SUZUKI_INLINE quad inverse_radix4(const quad& q, complexes wb, complexes wc, complexes wd)
{
    const duo ac = butterfly(q.a, q.c, wc), bd = butterfly(q.b * wb, q.d, wd);
    const complexes far = times_j(bd.difference);
    return {ac.sum + bd.sum, ac.difference + far, ac.sum - bd.sum, ac.difference - far};
}

SUZUKI_INLINE quad inverse_radix4(const quad& q, const complexes* w)
{
    return inverse_radix4(q, conj(w[0]), conj(w[1]), conj(w[2]));
}

template <size_t Cell>
SUZUKI_INLINE quad transposed(quad q)
{
    transpose<Cell>(q.a.re, q.b.re, q.c.re, q.d.re);
    transpose<Cell>(q.a.im, q.b.im, q.c.im, q.d.im);
    return q;
}

SUZUKI_INLINE void trade_halves(complexes& a, complexes& b)
{
    trade_halves(a.re, b.re, each_lane{});
    trade_halves(a.im, b.im, each_lane{});
}

SUZUKI_INLINE void forward_radix2(complexes& a, complexes& b, complexes w)
{
    const complexes difference = a - b;
    a = a + b, b = difference * w;
}

SUZUKI_INLINE void inverse_radix2(complexes& a, complexes& b, complexes w)
{
    const duo result = butterfly(a, b, conj(w));
    a = result.sum, b = result.difference;
}

/// An odd power of two starts with one radix-2 pass; all other passes are radix 4.
constexpr bool needs_radix2(size_t vectors) { return __builtin_ctzl(vectors) % 2; }

/// The last passes, on four vectors. Lane moves bring the ends of each butterfly into one lane.
SUZUKI_INLINE void forward_leaf(complexes* x, const complexes* w)
{
    quad q = forward_radix4(gather(x, 1), w);
    if constexpr (lanes == 16) {
        q = forward_radix4(transposed<lanes / 4>(q), w + 3);
    } else if constexpr (lanes == 8) {
        trade_halves(q.a, q.b), forward_radix2(q.a, q.b, w[3]);
        trade_halves(q.c, q.d), forward_radix2(q.c, q.d, w[3]);
    }
    scatter(x, 1, forward_radix4(transposed<1>(q)));
}

/// The spectra of `inputs` signals and of their filters, `stride` apart.
struct products {
    const complexes *x, *h;
    size_t stride, inputs;
};

SUZUKI_INLINE complexes multiply_add(complexes sum, complexes a, complexes b)
{
    return {sum.re + a.re * b.re - a.im * b.im, sum.im + a.re * b.im + a.im * b.re};
}

/// The sum of the products at four vectors of bins, through the first inverse butterfly.
template <bool Several>
SUZUKI_INLINE quad first_butterfly(const products& terms, size_t at)
{
    const complexes *x = terms.x + at, *h = terms.h + at;
    if constexpr (!Several)
        return inverse_radix4({x[0] * h[0], x[1], x[2], x[3]}, h[1], h[2], h[3]);
    quad q{x[0] * h[0], x[1] * h[1], x[2] * h[2], x[3] * h[3]};
    for (size_t t = 1; t < terms.inputs; ++t) {
        x += terms.stride, h += terms.stride;
        q = {multiply_add(q.a, x[0], h[0]), multiply_add(q.b, x[1], h[1]),
             multiply_add(q.c, x[2], h[2]), multiply_add(q.d, x[3], h[3])};
    }
    return forward_radix4({q.a, q.d, q.c, q.b});
}

SUZUKI_INLINE void inverse_leaf(const quad& first, complexes* y, const complexes* w)
{
    quad q = transposed<1>(first);
    if constexpr (lanes == 16) {
        q = transposed<lanes / 4>(inverse_radix4(q, w + 3));
    } else if constexpr (lanes == 8) {
        inverse_radix2(q.a, q.b, w[3]), trade_halves(q.a, q.b);
        inverse_radix2(q.c, q.d, w[3]), trade_halves(q.c, q.d);
    }
    scatter(y, 1, inverse_radix4(q, w));
}

/// In place, depth first so that large sizes stay in cache. `vectors` is a power of two from 16.
void forward_in_place(complexes* x, size_t vectors, const complexes* w)
{
    if (needs_radix2(vectors)) {
        const size_t half = vectors / 2;
        for (size_t i = 0; i < half; ++i)
            forward_radix2(x[i], x[i + half], w[i]);
        for (size_t at = 0; at < vectors; at += half)
            forward_in_place(x + at, half, w + half);
        return;
    }
    const size_t quarter = vectors / 4;
    for (size_t i = 0; i < quarter; ++i)
        scatter(x + i, quarter, forward_radix4(gather(x + i, quarter), w + 3 * i));
    for (size_t at = 0; at < vectors; at += quarter) {
        if (quarter == 4)
            forward_leaf(x + at, w + 3 * quarter);
        else
            forward_in_place(x + at, quarter, w + 3 * quarter);
    }
}

/// y = the unscaled inverse transform of the products from vector `start` on. `y` may be their x.
template <bool Several>
void inverse_of_products(const products& terms, size_t start, complexes* y, size_t vectors,
                         const complexes* w)
{
    if (needs_radix2(vectors)) {
        const size_t half = vectors / 2;
        for (size_t at = 0; at < vectors; at += half)
            inverse_of_products<Several>(terms, start + at, y + at, half, w + half);
        for (size_t i = 0; i < half; ++i)
            inverse_radix2(y[i], y[i + half], w[i]);
        return;
    }
    const size_t quarter = vectors / 4;
    const products local = terms; // stores through `y` cannot change a copy
    for (size_t at = 0; at < vectors; at += quarter) {
        if (quarter == 4)
            inverse_leaf(first_butterfly<Several>(local, start + at), y + at, w + 3 * quarter);
        else
            inverse_of_products<Several>(terms, start + at, y + at, quarter, w + 3 * quarter);
    }
    for (size_t i = 0; i < quarter; ++i)
        scatter(y + i, quarter, inverse_radix4(gather(y + i, quarter), w + 3 * i));
}

SUZUKI_INLINE complexes split(const float* x)
{
    const pair parts = unzip(load(x), load(x + lanes));
    return {parts.low, parts.high};
}

SUZUKI_INLINE void interleave(complexes z, float* out)
{
    const pair both = zip(z.re, z.im);
    store(out, both.low);
    store(out + lanes, both.high);
}

SUZUKI_INLINE const complexes* as_vectors(const float* aligned)
{
    return reinterpret_cast<const complexes*>(aligned);
}

void forward(const float* x, size_t count, float* spectrum, size_t size, const float* twiddles)
{
    complexes* z = reinterpret_cast<complexes*>(spectrum);
    size_t v = 0;
    for (; v < count / lanes; ++v)
        z[v] = split(x + 2 * lanes * v);
    if (count % lanes) {
        float tail[2 * lanes] = {};
        __builtin_memcpy(tail, x + 2 * lanes * v, 2 * (count % lanes) * sizeof(float));
        z[v++] = split(tail);
    }
    for (; v < size / lanes; ++v)
        z[v] = complexes{floats{}, floats{}};
    forward_in_place(z, size / lanes, as_vectors(twiddles));
}

template <bool Ramp>
void write_samples(const complexes* from, const complexes* to, const gain_ramp ramp, float* out,
                   size_t count)
{
    const auto blended = [&](size_t v) {
        complexes y = from[v];
        if constexpr (Ramp) {
            const floats t = ramp.start + ramp.step * to_floats(lane_numbers() + int(v * lanes));
            y = {y.re + t * (to[v].re - y.re), y.im + t * (to[v].im - y.im)};
        }
        return y;
    };
    const size_t whole = count / lanes;
    for (size_t v = 0; v < whole; ++v)
        interleave(blended(v), out + 2 * lanes * v);
    if (count % lanes) {
        float tail[2 * lanes];
        interleave(blended(whole), tail);
        __builtin_memcpy(out + 2 * lanes * whole, tail, 2 * (count % lanes) * sizeof(float));
    }
}

// The output is linear in the gains, so blending two filtered signals is exact for a ramp.
void filter(const input_spectra& x, const gain_ramp& filters, float* work, float* ramp_work,
            size_t size, const float* twiddles, size_t skip, float* out, size_t count)
{
    complexes *from = reinterpret_cast<complexes*>(work),
              *to = reinterpret_cast<complexes*>(ramp_work);
    const auto invert = [&](const float* h, complexes* y) {
        const products terms{as_vectors(x.first), as_vectors(h), x.stride / (2 * lanes), x.count};
        const auto inverse = x.count > 1 ? inverse_of_products<true> : inverse_of_products<false>;
        inverse(terms, 0, y, size / lanes, as_vectors(twiddles));
    };
    if (filters.to)
        invert(filters.to, to);
    invert(filters.from, from);
    const auto write = filters.to ? write_samples<true> : write_samples<false>;
    write(from + skip / lanes, to + skip / lanes, filters, out, count);
}

} // namespace
} // namespace gr::suzuki
