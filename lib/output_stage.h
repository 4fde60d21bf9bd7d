#pragma once

#include "tap_layout.h"

namespace gr::suzuki
{

/// Gathers the filtered pieces of a call, and puts them through the link while they are in cache.
/// Outputs that are interleaved are made side by side in `scratch`, and woven together last.
class output_stage
{
public:
    output_stage(const stretch& work, link_state* link, std::vector<sample>& scratch)
        : d_y(work.y), d_link(link), d_scratch(scratch), d_first(work.first)
    {
    }

    /// Where the next `count` samples of each output go.
    float* const* next(std::size_t count)
    {
        constexpr std::size_t batch = 2048; // short pieces share the link's set-up
        if (d_waiting + count > batch)
            flush();
        if (d_waiting == 0) {
            const std::size_t apart = std::max(batch, count) + max_lanes;
            if (d_y.interleaved && d_scratch.size() < d_y.count * apart)
                d_scratch.resize(d_y.count * apart);
            for (std::size_t r = 0; r < d_y.count; ++r)
                d_starts[r] = d_y.interleaved ? &d_scratch[r * apart] : d_y.data[r] + d_first;
        }
        for (std::size_t r = 0; r < d_y.count; ++r)
            d_next[r] = as_floats(d_starts[r] + d_waiting);
        d_waiting += count;
        return d_next;
    }

    void flush()
    {
        if (d_waiting == 0)
            return;
        if (d_link)
            d_link->apply(d_starts, d_y.count, d_waiting);
        if (d_y.interleaved)
            current_ops().weave(as_floats(d_starts[0]), as_floats(&d_y.at(0, d_first)), d_y.count,
                                d_starts[1] - d_starts[0], d_waiting);
        d_first += d_waiting, d_waiting = 0;
    }

private:
    const ports<sample>& d_y;
    link_state* d_link;
    std::vector<sample>& d_scratch;
    std::size_t d_first, d_waiting = 0;
    sample* d_starts[max_ports];
    float* d_next[max_ports];
};

} // namespace gr::suzuki
