// Vector types and lane moves, in the compiler's vector extensions, for any SUZUKI_LANES.
#pragma once

#include "../vector_ops.h"

#include <utility>

#define SUZUKI_INLINE inline __attribute__((always_inline))

// GCC has Clang's builtin only from version 12.
#ifdef __clang__
#define SUZUKI_SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SUZUKI_SHUFFLE(a, b, ...) __builtin_shuffle(a, b, ints{__VA_ARGS__})
#endif

namespace gr::suzuki
{
namespace
{ // each instruction set keeps its own copy

using std::size_t;
using std::uint32_t;
using std::uint64_t;

constexpr size_t lanes = SUZUKI_LANES;
using floats = float __attribute__((vector_size(4 * lanes), may_alias));
using ints = std::int32_t __attribute__((vector_size(4 * lanes)));
using words = uint32_t __attribute__((vector_size(4 * lanes)));
using each_lane = std::make_index_sequence<lanes>;

struct __attribute__((may_alias)) pair {
    floats low, high;
};

SUZUKI_INLINE floats load(const float* from)
{
    floats value;
    __builtin_memcpy(&value, from, sizeof value);
    return value;
}

SUZUKI_INLINE void store(float* to, floats value) { __builtin_memcpy(to, &value, sizeof value); }

template <size_t... I>
SUZUKI_INLINE ints lane_numbers(std::index_sequence<I...>)
{
    return ints{I...};
}

SUZUKI_INLINE ints lane_numbers() { return lane_numbers(each_lane{}); }

SUZUKI_INLINE floats to_floats(ints value) { return __builtin_convertvector(value, floats); }

template <size_t... I>
SUZUKI_INLINE pair zip(floats a, floats b, std::index_sequence<I...>)
{
    return {SUZUKI_SHUFFLE(a, b, (I / 2 + I % 2 * lanes)...),
            SUZUKI_SHUFFLE(a, b, (I / 2 + I % 2 * lanes + lanes / 2)...)};
}

/// a0 b0 a1 b1 ...
SUZUKI_INLINE pair zip(floats a, floats b) { return zip(a, b, each_lane{}); }

template <size_t... I>
SUZUKI_INLINE void trade_halves(floats& a, floats& b, std::index_sequence<I...>)
{
    constexpr size_t half = lanes / 2;
    const floats lows = SUZUKI_SHUFFLE(a, b, (I + I / half * half)...);
    b = SUZUKI_SHUFFLE(a, b, (I + I / half * half + half)...);
    a = lows;
}

/// Within each group of four cells: cells 0 and 2 of `a`, then of `b`; and cells 1 and 3 likewise.
template <size_t Cell, size_t... I>
SUZUKI_INLINE pair unzip_cells(floats a, floats b, std::index_sequence<I...>)
{
    constexpr auto source = [](size_t lane) {
        const size_t cell = lane / Cell % 4;
        return lane - cell * Cell + cell % 2 * 2 * Cell + cell / 2 * lanes;
    };
    return {SUZUKI_SHUFFLE(a, b, source(I)...), SUZUKI_SHUFFLE(a, b, (source(I) + Cell)...)};
}

template <size_t... I>
SUZUKI_INLINE pair unzip(floats a, floats b, std::index_sequence<I...> all)
{
    if constexpr (lanes == 8) { // in four quick moves, where GCC finds six slow ones
        trade_halves(a, b, all);
        return unzip_cells<1>(a, b, all);
    }
    return {SUZUKI_SHUFFLE(a, b, (2 * I)...), SUZUKI_SHUFFLE(a, b, (2 * I + 1)...)};
}

/// The even lanes of (a, b), then the odd ones: the inverse of zip.
SUZUKI_INLINE pair unzip(floats a, floats b) { return unzip(a, b, each_lane{}); }

/// Transposes each 4 x 4 matrix of cells, of `Cell` lanes each, whose rows lie in a, b, c and d.
template <size_t Cell>
SUZUKI_INLINE void transpose(floats& a, floats& b, floats& c, floats& d)
{
    const pair ab = unzip_cells<Cell>(a, b, each_lane{}), cd = unzip_cells<Cell>(c, d, each_lane{});
    const pair even = unzip_cells<Cell>(ab.low, cd.low, each_lane{});
    const pair odd = unzip_cells<Cell>(ab.high, cd.high, each_lane{});
    a = even.low, b = odd.low, c = even.high, d = odd.high;
}

template <size_t... I>
SUZUKI_INLINE floats swap_parts(floats z, std::index_sequence<I...>)
{
    return SUZUKI_SHUFFLE(z, z, (I ^ 1)...);
}

/// Of interleaved complex values.
SUZUKI_INLINE floats swap_parts(floats z) { return swap_parts(z, each_lane{}); }

/// -1, 1, -1, 1, ...
SUZUKI_INLINE floats minus_plus() { return to_floats((lane_numbers() & 1) * 2 - 1); }

/// Interleaved complex values, times the imaginary unit.
SUZUKI_INLINE floats times_j(floats z) { return swap_parts(z) * minus_plus(); }

} // namespace
} // namespace gr::suzuki
