#pragma once

#include "vector_ops.h"

#include <gnuradio/suzuki/delay_line.h>

#include <algorithm>

namespace gr::suzuki
{

/// The latest input, in one piece of memory so that any delay is a plain pointer offset.
///
/// Exactly depth() samples count as remembered. What happens to lie before them depends on how the
/// stream was cut, and a longer delay set later must not see it.
class input_history
{
public:
    static constexpr std::size_t min_depth = 8192;

    input_history() { assign(nullptr, 0); }

    std::size_t depth() const { return d_depth; }
    const sample* oldest() const { return d_samples.data() + d_end - d_depth; }

    /// The most that one append takes.
    std::size_t room() const { return room_for(d_depth); }

    /// Remembers these samples, and zeros before them up to a depth of `depth`.
    void assign(const sample* past, std::size_t count, std::size_t depth = min_depth)
    {
        depth = std::max(depth, count);
        std::vector<sample> samples(depth + room_for(depth) +
                                    max_lanes); // vectors read past the end
        std::copy_n(past, count, samples.begin() + (depth - count));
        d_samples.swap(samples);
        d_end = d_depth = depth;
    }

    void deepen(std::size_t depth)
    {
        if (depth > d_depth)
            assign(oldest(), d_depth, depth);
    }

    /// Returns where the new samples stand, with depth() older ones before them.
    const sample* append(const sample* in, std::size_t count)
    {
        if (d_end + count > d_depth + room()) {
            std::copy_n(oldest(), d_depth, d_samples.begin());
            d_end = d_depth;
        }
        sample* start = d_samples.data() + d_end;
        std::copy_n(in, count, start);
        d_end += count;
        return start;
    }

private:
    static std::size_t room_for(std::size_t depth) { return std::max(depth, 4 * min_depth); }

    std::vector<sample> d_samples;
    std::size_t d_depth = 0;
    std::size_t d_end = 0;
};

} // namespace gr::suzuki
