// What each instruction set provides. Only plain data crosses this boundary: an inline library
// function compiled for AVX-512 could otherwise be the copy that the linker keeps for every CPU.
#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::suzuki
{

constexpr std::size_t max_lanes = 16; // floats in the widest vector
constexpr std::size_t sinc_taps = 24;

/// One path as a filter: sum_j weights[j] x[n - offset - j]. A whole delay has one tap.
struct path_taps {
    std::size_t offset;
    std::size_t count;
    float weights[sinc_taps];
};

/// Sample i has the gains (1 - t) from + t to, with t = start + i step. `to` is null if they stay.
struct gain_ramp {
    const float* from;
    const float* to;
    float start;
    float step;
};

/// Samples and gains are interleaved (re, im) floats, at any address. Spectra, twiddles and scratch
/// are aligned vectors that alternate real and imaginary parts; bins are in an order of their own.
struct vector_ops {
    const char* name;
    std::size_t lanes;

    /// Reads `x` back to the longest delay, and up to one vector past `count`.
    void (*direct_sum)(const float* x, float* out, std::size_t count, const path_taps* paths,
                       std::size_t path_count, const gain_ramp& gains);

    /// The spectrum of `count` samples, padded with zeros to `size`.
    void (*forward)(const float* x, std::size_t count, float* spectrum, std::size_t size,
                    const float* twiddles);

    /// Samples [skip, skip + count) of the unscaled inverse transform of spectrum x filter, where
    /// `filters` holds spectra. `skip` is a multiple of max_lanes; `spectrum` is used up, and only
    /// a ramp uses `scratch`.
    void (*filter)(float* spectrum, const gain_ramp& filters, float* scratch, std::size_t size,
                   const float* twiddles, std::size_t skip, float* out, std::size_t count);

    void (*gaussian)(const std::uint32_t* key, std::uint64_t id, std::uint64_t start, float scale,
                     bool add, float* out, std::size_t count);
};

extern const vector_ops portable_ops, avx2_ops, avx512_ops;

const vector_ops& current_ops();

} // namespace gr::suzuki
