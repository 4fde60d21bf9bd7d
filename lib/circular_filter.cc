#include "transform.h"

#include <gnuradio/suzuki/circular_filter.h>

#include <stdexcept>

namespace gr::suzuki
{

struct circular_filter::state {
    transform fft;
    aligned_floats response;
};

circular_filter::circular_filter(const std::complex<float>* taps, std::size_t size)
{
    if (size < transform::min_size || (size & (size - 1)))
        throw std::invalid_argument("a circular filter's size must be a power of two from 256");
    d_state.reset(new state{transform(current_ops(), size), aligned_floats(2 * size)});
    float* response = d_state->response.data();
    d_state->fft.forward(taps, size, response);
    for (std::size_t i = 0; i < 2 * size; ++i)
        response[i] /= float(size);
}

circular_filter::~circular_filter() = default;

void circular_filter::apply(std::complex<float>* frame, std::size_t size) const
{
    if (size != d_state->fft.size)
        throw std::invalid_argument("a frame must be as long as the circular filter");
    thread_local aligned_floats spectrum(0);
    if (spectrum.size() < 2 * size)
        spectrum = aligned_floats(2 * size);
    d_state->fft.forward(frame, size, spectrum.data());
    const gain_ramp fixed{d_state->response.data(), nullptr, 0, 0};
    d_state->fft.filter({spectrum.data(), 0, 1}, fixed, spectrum.data(), spectrum.data(), 0,
                        reinterpret_cast<float*>(frame), size);
}

} // namespace gr::suzuki
