#pragma once

#include <array>
#include <complex>
#include <cstddef>
#include <cstdint>

namespace gr::suzuki
{

/// An endless sequence of independent circular Gaussian values of power 1.
///
/// Value i is a function of (key, id, i) alone: Threefry-4x32-13, then Box-Muller. So any stretch
/// can be read in any order, and reading one stream leaves the others as they were.
struct gaussian_stream {
    std::array<std::uint32_t, 4> key;
    std::uint64_t id;

    /// out[i] = value(start + i)
    void fill(std::uint64_t start, std::complex<float>* out, std::size_t count) const;

    /// out[i] += scale * value(start + i)
    void add(std::uint64_t start, float scale, std::complex<float>* out, std::size_t count) const;
};

} // namespace gr::suzuki
