// Between samples and spectra. The widest pass of each transform is here, joined with the reading
// or the writing of the samples, which saves a trip through memory.
#pragma once

#include "fft.h"

namespace gr::suzuki
{
namespace
{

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

/// `read(v)` gives vector v of the signal.
template <class Read>
SUZUKI_INLINE void forward_from(Read read, complexes* z, size_t vectors, const complexes* w)
{
    const size_t part = vectors / (needs_radix2(vectors) ? 2 : 4);
    if (needs_radix2(vectors)) {
        for (size_t i = 0; i < part; ++i) {
            complexes a = read(i), b = read(i + part);
            forward_radix2(a, b, w[i]);
            z[i] = a, z[i + part] = b;
        }
    } else {
        for (size_t i = 0; i < part; ++i) {
            const quad q{read(i), read(i + part), read(i + 2 * part), read(i + 3 * part)};
            scatter(z + i, part, forward_radix4(q, w + 3 * i));
        }
    }
    forward_parts(z, vectors, part, w + (vectors - part));
}

void forward(const float* x, size_t count, float* spectrum, size_t size, const float* twiddles)
{
    complexes* z = reinterpret_cast<complexes*>(spectrum);
    if (count == size)
        return forward_from([x](size_t v) { return split(x + 2 * lanes * v); }, z, size / lanes,
                            as_vectors(twiddles));
    const size_t whole = count / lanes;
    float tail[2 * lanes] = {};
    if (count % lanes)
        __builtin_memcpy(tail, x + 2 * lanes * whole, 2 * (count % lanes) * sizeof(float));
    const auto padded = [&](size_t v) {
        return v > whole ? complexes{floats{}, floats{}}
                         : split(v < whole ? x + 2 * lanes * v : tail);
    };
    forward_from(padded, z, size / lanes, as_vectors(twiddles));
}

/// The last pass of the inverse transforms. It keeps vectors [first, first + whole) and the start
/// of the next. The output is linear in the gains, so blending two signals is exact for a ramp.
template <bool Ramp>
void write_samples(const complexes* from, const complexes* to, size_t vectors, const complexes* w,
                   const gain_ramp ramp, size_t first, float* out, size_t count)
{
    const size_t whole = count / lanes;
    const floats starts = ramp.start + ramp.step * to_floats(lane_numbers() - int(first * lanes));
    const float step = ramp.step * lanes;
    float tail[2 * lanes];
    const auto write = [&](size_t v, floats t, complexes y, complexes end) {
        if (v - first > whole)
            return;
        if constexpr (Ramp)
            y = {y.re + t * (end.re - y.re), y.im + t * (end.im - y.im)};
        interleave(y, v - first < whole ? out + 2 * lanes * (v - first) : tail);
    };
    const size_t part = vectors / (needs_radix2(vectors) ? 2 : 4);
    const float leap = step * float(part);
    floats index{};
    if (needs_radix2(vectors)) {
        for (size_t i = 0; i < part; ++i, index += 1) {
            const duo y = butterfly(from[i], from[i + part], conj(w[i]));
            const duo end = Ramp ? butterfly(to[i], to[i + part], conj(w[i])) : y;
            const floats t = starts + step * index;
            write(i, t, y.sum, end.sum), write(i + part, t + leap, y.difference, end.difference);
        }
    } else {
        for (size_t i = 0; i < part; ++i, index += 1) {
            const quad y = inverse_radix4(gather(from + i, part), w + 3 * i);
            const quad end = Ramp ? inverse_radix4(gather(to + i, part), w + 3 * i) : y;
            const floats t = starts + step * index;
            write(i, t, y.a, end.a), write(i + part, t + leap, y.b, end.b);
            write(i + 2 * part, t + 2 * leap, y.c, end.c),
                write(i + 3 * part, t + 3 * leap, y.d, end.d);
        }
    }
    if (count % lanes)
        __builtin_memcpy(out + 2 * lanes * whole, tail, 2 * (count % lanes) * sizeof(float));
}

void filter(const input_spectra& x, const gain_ramp& filters, float* work, float* ramp_work,
            size_t size, const float* twiddles, size_t skip, float* out, size_t count)
{
    const size_t vectors = size / lanes, part = vectors / (needs_radix2(vectors) ? 2 : 4);
    const complexes* w = as_vectors(twiddles);
    const auto invert = [&](const float* h, float* y) {
        const products terms{as_vectors(x.first), as_vectors(h), x.stride / (2 * lanes), x.count};
        const auto parts = x.count > 1 ? inverse_parts<true> : inverse_parts<false>;
        parts(terms, 0, reinterpret_cast<complexes*>(y), vectors, part, w + (vectors - part));
    };
    if (filters.to)
        invert(filters.to, ramp_work);
    invert(filters.from, work);
    const auto write = filters.to ? write_samples<true> : write_samples<false>;
    write(as_vectors(work), as_vectors(ramp_work), vectors, w, filters, skip / lanes, out, count);
}

} // namespace
} // namespace gr::suzuki
