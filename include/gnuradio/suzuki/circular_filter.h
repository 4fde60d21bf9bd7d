#pragma once

#include <complex>
#include <cstddef>
#include <memory>

namespace gr::suzuki
{

/// Circular convolution with fixed taps. It gives white noise a Doppler spectrum.
class circular_filter
{
public:
    /// `size` is a power of two from 256.
    circular_filter(const std::complex<float>* taps, std::size_t size);
    ~circular_filter();

    /// In place. `size` must be that of the taps. Safe from several threads at once.
    void apply(std::complex<float>* frame, std::size_t size) const;

private:
    struct state;
    std::unique_ptr<state> d_state;
};

} // namespace gr::suzuki
