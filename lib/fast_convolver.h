#pragma once

#include "tap_layout.h"

namespace gr::suzuki
{

/// Overlap-save over the samples at hand: a short block is padded, never waited for.
class fast_convolver
{
public:
    static constexpr std::size_t min_size = 16 * max_lanes;

    /// Keeps a reference to `layout`. `size` is a power of two above overlap(layout).
    fast_convolver(const vector_ops& ops, const tap_layout& layout, std::size_t size);

    /// Samples of each transform that hold past input.
    static std::size_t overlap(const tap_layout& layout);

    std::size_t size() const { return d_size; }
    std::size_t block_length() const { return d_size - d_overlap; }

    /// Filters up to block_length() samples. Returns false, and writes nothing, if the input holds
    /// a NaN or an Inf, which a transform would spread over the whole block.
    bool process(const sample* x, sample* out, std::size_t count, const gain_ramp& gains);

private:
    struct alignas(4 * max_lanes) widest_vector {
        float lane[max_lanes];
    };

    class aligned_floats
    {
    public:
        explicit aligned_floats(std::size_t count) : d_vectors(count / max_lanes + 1) {}
        float* data() { return reinterpret_cast<float*>(d_vectors.data()); }

    private:
        std::vector<widest_vector> d_vectors;
    };

    struct response {
        std::vector<float> gains;
        aligned_floats spectrum;
    };

    void make_twiddles();
    bool matches(const response& cached, const float* gains) const;
    const float* spectrum_for(const float* gains, response& cached);

    const vector_ops& d_ops;
    const tap_layout& d_layout;
    std::size_t d_size;
    std::size_t d_overlap;
    aligned_floats d_twiddles, d_spectrum, d_scratch;
    response d_from, d_to;
    std::vector<sample> d_taps;
};

} // namespace gr::suzuki
