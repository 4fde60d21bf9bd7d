// The direct sum for gains that change every few samples. The delays are applied first, at full
// vector speed over many rows; only the gains are then applied row by row.
#pragma once

#include "direct_sum.h"

namespace gr::suzuki
{
namespace
{

constexpr size_t chunk_samples = 128, chunk_floats = 2 * chunk_samples + lanes;

/// Delayed copies of the inputs, and where the gain of each lies in a row.
struct term_group {
    static constexpr size_t capacity = 24;
    const float* x[capacity];
    size_t gain[capacity];
    size_t size = 0;
    alignas(4 * lanes) float interpolated[capacity][chunk_floats];

    SUZUKI_INLINE void add(const float* input, const path_taps& path, size_t count, size_t index)
    {
        gain[size] = index;
        x[size] = path.count == 1 ? input - 2 * path.offset : interpolated[size];
        for (size_t i = 0; i < 2 * count && path.count > 1; i += 8 * lanes) {
            floats value[8];
            delayed(input + i, path, value);
            for (size_t v = 0; v < 8; ++v)
                store(interpolated[size] + i + v * lanes, value[v]);
        }
        ++size;
    }
};

/// A row's last vector runs over its end, and the next row then writes over that.
template <bool Ramp>
void weigh_rows(const term_group& terms, const gain_rows rows, size_t count, float* y)
{
    const size_t size = terms.size;
    gain_ramp gains{rows.gains, nullptr, 0, 1 / float(rows.spacing)};
    for (size_t n = 0, phase = rows.phase; n < count; phase = 0, gains.from = gains.to) {
        gains.to = gains.from + rows.width;
        const size_t end = n + rows.spacing - phase < count ? n + rows.spacing - phase : count;
        for (; n < end; n += samples_per_vector, phase += samples_per_vector) {
            ramp_sum<Ramp, 1> sum;
            for (size_t k = 0; k < size; ++k)
                sum.add({load(terms.x[k] + 2 * n)}, gains, terms.gain[k]);
            store(y + 2 * n, sum.total(0, gains, phase));
        }
        n = end;
    }
}

/// One gain for each sample: the rows are a signal themselves.
void weigh_samples(const float* x, const float* gains, size_t count, float* y)
{
    for (size_t i = 0; i < 2 * count; i += 2) {
        const float re = x[i] * gains[i] - x[i + 1] * gains[i + 1];
        const float im = x[i] * gains[i + 1] + x[i + 1] * gains[i];
        y[i] = re, y[i + 1] = im;
    }
}

void add_group(const term_group& terms, const antenna_signals& io, size_t first, size_t count,
               gain_rows rows, bool is_first)
{
    for (size_t r = 0; r < io.outputs; ++r, rows.gains += 2 * io.inputs) {
        alignas(4 * lanes) float part[chunk_floats];
        if (rows.spacing == 1 && rows.width == 2)
            weigh_samples(terms.x[0], rows.gains, count, part);
        else if (rows.ramp && rows.spacing > 1)
            weigh_rows<true>(terms, rows, count, part);
        else
            weigh_rows<false>(terms, rows, count, part);
        float* y = io.y[r] + 2 * first;
        if (is_first)
            __builtin_memcpy(y, part, 2 * count * sizeof(float));
        else
            for (size_t i = 0; i < 2 * count; ++i)
                y[i] += part[i];
    }
}

void sum_short_rows(const antenna_signals& io, size_t count, const path_taps* paths,
                    size_t path_count, const gain_rows& all_rows)
{
    gain_rows rows = all_rows;
    term_group terms;
    for (size_t first = 0; first < count; first += chunk_samples) {
        const size_t take = count - first < chunk_samples ? count - first : chunk_samples;
        size_t groups = 0;
        for (size_t k = 0; k < path_count; ++k) {
            for (size_t t = 0; t < io.inputs; ++t) {
                terms.add(io.x + t * io.stride + 2 * first, paths[k], take,
                          k * io.outputs * io.inputs + t);
                if (terms.size == term_group::capacity ||
                    (k + 1 == path_count && t + 1 == io.inputs)) {
                    add_group(terms, io, first, take, rows, groups++ == 0);
                    terms.size = 0;
                }
            }
        }
        rows.gains += (rows.phase + take) / rows.spacing * rows.width;
        rows.phase = (rows.phase + take) % rows.spacing;
    }
}

} // namespace
} // namespace gr::suzuki
