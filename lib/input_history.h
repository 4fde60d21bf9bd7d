#pragma once

#include "sinc.h"
#include "tap_layout.h"

#include <algorithm>

namespace gr::suzuki
{

/// The latest input of each antenna, in one piece of memory so that any delay is a pointer offset.
///
/// Exactly depth() samples count as remembered. What happens to lie before them depends on how the
/// stream was cut, and a longer delay set later must not see it.
class input_history
{
public:
    static constexpr std::size_t min_depth = 8192;

    explicit input_history(std::size_t inputs) : d_inputs(inputs) { assign(nullptr, 0, 0); }

    std::size_t depth() const { return d_depth; }
    const sample* oldest(std::size_t input) const { return line(input) + d_end - d_depth; }

    /// The distance from one input's samples to the next's.
    std::size_t stride() const { return d_stride; }

    /// The most that one append takes.
    std::size_t room() const { return d_room; }

    /// Remembers `count` samples of each input, `apart` apart, and zeros before them.
    void assign(const sample* past, std::size_t count, std::size_t apart,
                std::size_t depth = min_depth)
    {
        input_history fresh(d_inputs, std::max(depth, count));
        fresh.d_silent -= count;
        for (std::size_t t = 0; t < d_inputs; ++t)
            std::copy_n(past + t * apart, count, fresh.line(t) + fresh.d_silent);
        *this = std::move(fresh);
    }

    void deepen(std::size_t depth)
    {
        if (depth > d_depth)
            assign(oldest(0), d_depth, stride(), depth);
    }

    /// Costs no more than the appends since the last clear did, however deep the history is.
    void clear()
    {
        for (std::size_t t = 0; t < d_inputs; ++t)
            std::fill(as_floats(line(t) + d_silent), as_floats(line(t) + d_depth), 0.0f);
        d_end = d_silent = d_depth;
    }

    /// Takes x[first, first + count), and returns where it stands for input 0, with depth() older
    /// samples before it. It is followed by `ahead` samples more, which are 0 from x[end] on.
    const sample* append(const ports<const sample>& x, std::size_t first, std::size_t count,
                         std::size_t ahead, std::size_t end)
    {
        if (d_end + count > d_depth + room()) {
            for (std::size_t t = 0; t < d_inputs; ++t)
                std::copy_n(oldest(t), d_depth, line(t));
            d_silent -= std::min(d_silent, d_end - d_depth);
            d_end = d_depth;
        }
        const std::size_t known = std::min(count + ahead, end - first);
        if (x.interleaved)
            current_ops().unweave(as_floats(x.data[0] + first * d_inputs),
                                  as_floats(line(0) + d_end), d_inputs, d_stride, known);
        for (std::size_t t = 0; t < d_inputs; ++t) {
            sample* to = line(t) + d_end;
            if (!x.interleaved)
                std::copy_n(x.data[t] + first, known, to);
            std::fill(to + known, to + count + ahead, sample{});
        }
        d_end += count;
        return line(0) + d_end - count;
    }

    /// Takes any number of samples, and copies only those that it will remember.
    void catch_up(const ports<const sample>& x, std::size_t first, std::size_t count)
    {
        const std::size_t end = first + count;
        if (count >= d_depth)
            first = end - d_depth, d_end = d_silent = 0;
        for (; first < end; first += room())
            append(x, first, std::min(end - first, room()), 0, end);
    }

private:
    input_history(std::size_t inputs, std::size_t depth)
        : d_inputs(inputs), d_depth(depth), d_end(depth), d_silent(depth),
          d_room(std::max(depth / inputs, 4 * min_depth)),
          d_stride(depth + d_room + sinc_latency + max_overrun), // bursts and vectors read ahead
          d_samples(inputs * d_stride)
    {
    }

    sample* line(std::size_t input) { return d_samples.data() + input * stride(); }
    const sample* line(std::size_t input) const { return d_samples.data() + input * stride(); }

    std::size_t d_inputs;
    std::size_t d_depth = 0;
    std::size_t d_end = 0;
    std::size_t d_silent = 0; // each line holds zeros up to here
    std::size_t d_room = 0;
    std::size_t d_stride = 0;
    std::vector<sample> d_samples;
};

} // namespace gr::suzuki
