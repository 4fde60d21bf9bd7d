#pragma once

#include "vector_ops.h"

#include <complex>
#include <vector>

namespace gr::suzuki
{

class aligned_floats
{
public:
    explicit aligned_floats(std::size_t count) : d_vectors(count / max_lanes + 1) {}
    float* data() { return reinterpret_cast<float*>(d_vectors.data()); }
    const float* data() const { return reinterpret_cast<const float*>(d_vectors.data()); }

private:
    struct alignas(4 * max_lanes) widest_vector {
        float lane[max_lanes];
    };
    std::vector<widest_vector> d_vectors;
};

/// The transforms of vector_ops, with the twiddles for one size: a power of two from min_size.
class transform
{
public:
    static constexpr std::size_t min_size = 16 * max_lanes;

    transform(const vector_ops& instructions, std::size_t points);

    void forward(const std::complex<float>* x, std::size_t count, float* spectrum) const
    {
        ops.forward(reinterpret_cast<const float*>(x), count, spectrum, size, d_twiddles.data());
    }

    void filter(float* spectrum, const gain_ramp& filters, float* scratch, std::size_t skip,
                std::complex<float>* out, std::size_t count) const
    {
        ops.filter(spectrum, filters, scratch, size, d_twiddles.data(), skip,
                   reinterpret_cast<float*>(out), count);
    }

    const vector_ops& ops;
    const std::size_t size;

private:
    aligned_floats d_twiddles;
};

} // namespace gr::suzuki
