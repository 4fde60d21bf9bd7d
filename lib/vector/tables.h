// Arithmetic on tables of gains. Rows are packed, however narrow: a row's last vector runs over its
// end, and the next row then writes over that. So each table needs a vector to spare at its end.
#pragma once

#include "simd.h"

namespace gr::suzuki
{
namespace
{

template <size_t Lanes>
SUZUKI_INLINE void weigh_points(const float* points, size_t width, const int* index,
                                const float (*weights)[max_spline_rows], size_t rows, float* out)
{
    typedef float unaligned __attribute__((vector_size(4 * Lanes), aligned(4), may_alias));
    for (size_t m = 0; m < rows; ++m, out += width) {
        const float* from = points + size_t(index[m]) * width;
        const float w[4] = {weights[0][m], weights[1][m], weights[2][m], weights[3][m]};
        size_t i = 0;
        do {
            const auto* p = from + i;
            *reinterpret_cast<unaligned*>(out + i) =
                w[0] * *reinterpret_cast<const unaligned*>(p) +
                w[1] * *reinterpret_cast<const unaligned*>(p + width) +
                w[2] * *reinterpret_cast<const unaligned*>(p + 2 * width) +
                w[3] * *reinterpret_cast<const unaligned*>(p + 3 * width);
        } while ((i += Lanes) < width);
    }
}

void spline(const float* points, size_t width, double start, double step, size_t rows, float* out)
{
    int index[max_spline_rows];
    float weights[4][max_spline_rows];
    for (int m = 0; m < int(rows); ++m) {
        const double place = start + m * step;
        index[m] = int(place);
        const float t = float(place - index[m]), u = 1 - t;
        weights[0][m] = u * u * u * (1.0f / 6);
        weights[1][m] = 2.0f / 3 - t * t * (1 - t / 2);
        weights[2][m] = 2.0f / 3 - u * u * (1 - u / 2);
        weights[3][m] = t * t * t * (1.0f / 6);
    }
    if (width == 2)
        weigh_points<2>(points, 2, index, weights, rows, out);
    else
        weigh_points<lanes>(points, width, index, weights, rows, out);
}

template <size_t Rows>
SUZUKI_INLINE void multiply_some(const float* in, const float* matrix, size_t width, float* out)
{
    for (size_t i = (width - 1) / lanes * lanes;; i -= lanes) { // what runs over is stored first
        floats sums[Rows] = {};
        for (size_t k = 0; k < width; ++k) {
            const floats entries = load(matrix + k * width + i);
            for (size_t m = 0; m < Rows; ++m)
                sums[m] += in[m * width + k] * entries;
        }
        for (size_t m = 0; m < Rows; ++m)
            store(out + m * width + i, sums[m]);
        if (i == 0)
            return;
    }
}

void multiply_rows(const float* in, size_t rows, const float* matrix, size_t width, float* out)
{
    size_t m = 0;
    for (; m + 8 <= rows; m += 8)
        multiply_some<8>(in + m * width, matrix, width, out + m * width);
    for (; m < rows; ++m)
        multiply_some<1>(in + m * width, matrix, width, out + m * width);
}

void exponentials(float* values, size_t count)
{
    constexpr float rounder = 0x1.8p23f; // adding it leaves a whole number in the low bits
    constexpr float taylor[] = {1.0f / 720, 1.0f / 120, 1.0f / 24, 1.0f / 6, 0.5f, 1, 1};
    for (size_t i = 0; i < count; i += lanes) {
        floats x = load(values + i);
        x = x < -87.0f ? -87.0f : x, x = x > 88.0f ? 88.0f : x;
        const floats shifted = x * 1.44269504f + rounder, whole = shifted - rounder;
        const floats r = x - whole * 0.693359375f + whole * 2.12194440e-4f; // ln 2, in two parts
        floats sum = floats{} + 1.0f / 5040;
        for (const float term : taylor)
            sum = sum * r + term;
        store(values + i, sum * floats((words(shifted) + 127) << 23));
    }
}

void scale_values(const float* values, const float* factors, size_t count, size_t width, float* out)
{
    size_t i = 0;
    for (; width == 2 && i + lanes <= count; i += lanes) {
        const pair twice = zip(load(factors + i), load(factors + i));
        store(out + 2 * i, load(values + 2 * i) * twice.low);
        store(out + 2 * i + lanes, load(values + 2 * i + lanes) * twice.high);
    }
    for (; i < count; ++i)
        for (size_t j = i * width; j < (i + 1) * width; ++j)
            out[j] = values[j] * factors[i];
}

} // namespace
} // namespace gr::suzuki
