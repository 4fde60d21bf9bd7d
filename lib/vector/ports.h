// Between samples that are interleaved by port and a row of samples for each port, bit for bit.
#pragma once

#include "simd.h"

namespace gr::suzuki
{
namespace
{

using sample_bits = uint64_t __attribute__((aligned(4), may_alias));

/// With the number of ports a constant, the compiler finds the lane moves.
template <bool Weave, size_t Ports = 2>
void move_ports(const sample_bits* __restrict from, sample_bits* __restrict to, size_t ports,
                size_t apart, size_t count)
{
    if constexpr (Ports < max_antennas)
        if (ports > Ports)
            return move_ports<Weave, Ports + 1>(from, to, ports, apart, count);
#ifndef __clang__
#pragma GCC ivdep
#endif
    for (size_t n = 0; n < count; ++n)
        for (size_t p = 0; p < Ports; ++p)
            to[Weave ? n * Ports + p : p * apart + n] = from[Weave ? p * apart + n : n * Ports + p];
}

template <bool Weave>
void move_samples(const float* from, float* to, size_t ports, size_t apart, size_t count)
{
    move_ports<Weave>(reinterpret_cast<const sample_bits*>(from),
                      reinterpret_cast<sample_bits*>(to), ports, apart, count);
}

} // namespace
} // namespace gr::suzuki
