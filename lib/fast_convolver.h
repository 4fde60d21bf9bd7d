#pragma once

#include "tap_layout.h"
#include "transform.h"

namespace gr::suzuki
{

/// Overlap-save over the samples at hand: a short block is padded, never waited for.
class fast_convolver
{
public:
    /// Keeps a reference to `layout`. `size` is a power of two above overlap(layout).
    fast_convolver(const vector_ops& ops, const tap_layout& layout, std::size_t size);

    /// Samples of each transform that hold past input.
    static std::size_t overlap(const tap_layout& layout);

    std::size_t size() const { return d_transform.size; }
    std::size_t block_length() const { return size() - d_overlap; }

    /// Filters up to block_length() samples. Returns false, and writes nothing, if the input holds
    /// a NaN or an Inf, which a transform would spread over the whole block.
    bool process(const sample* x, sample* out, std::size_t count, const gain_ramp& gains);

private:
    struct response {
        std::vector<float> gains;
        aligned_floats spectrum;
    };

    bool matches(const response& cached, const float* gains) const;
    const float* spectrum_for(const float* gains, response& cached);

    transform d_transform;
    const tap_layout& d_layout;
    std::size_t d_overlap;
    aligned_floats d_spectrum, d_scratch;
    response d_from, d_to;
    std::vector<sample> d_taps;
};

} // namespace gr::suzuki
