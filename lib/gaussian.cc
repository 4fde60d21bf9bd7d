#include "flush_denormals.h"
#include "vector_ops.h"

#include <gnuradio/suzuki/gaussian.h>

namespace gr::suzuki
{

void gaussian_stream::fill(std::uint64_t start, std::complex<float>* out, std::size_t count) const
{
    current_ops().gaussian(key.data(), id, start, 1, false, reinterpret_cast<float*>(out), count);
}

void gaussian_stream::add(std::uint64_t start, float scale, std::complex<float>* out,
                          std::size_t count) const
{
    const flush_denormals guard;
    current_ops().gaussian(key.data(), id, start, scale, true, reinterpret_cast<float*>(out),
                           count);
}

} // namespace gr::suzuki
