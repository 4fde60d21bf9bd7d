// From delays and gains to the taps of a filter.
#pragma once

#include "simd.h"

namespace gr::suzuki
{
namespace
{

void sinc_weights(const sinc_polynomials& table, float fraction, float* weights)
{
    constexpr size_t vectors = (sinc_taps + lanes - 1) / lanes;
    const float u = 2 * fraction - 1;
    floats sum[vectors] = {};
    for (size_t power = sinc_polynomials::terms; power-- > 0;)
        for (size_t v = 0; v < vectors; ++v)
            sum[v] = sum[v] * u + load(table.coefficients[power] + v * lanes);
    __builtin_memcpy(weights, sum, sinc_taps * sizeof(float));
}

void add_taps(const path_taps* paths, size_t path_count, const float* gains, size_t gain_stride,
              float scale, size_t first_offset, float* taps)
{
    for (size_t k = 0; k < path_count; ++k, gains += gain_stride) {
        const float re = gains[0] * scale, im = gains[1] * scale;
        float* at = taps + 2 * (paths[k].offset - first_offset);
        if (paths[k].count == 1) {
            at[0] += re, at[1] += im;
            continue;
        }
        for (size_t j = 0; j < sinc_taps; ++j)
            at[2 * j] += re * paths[k].weights[j], at[2 * j + 1] += im * paths[k].weights[j];
    }
}

} // namespace
} // namespace gr::suzuki
