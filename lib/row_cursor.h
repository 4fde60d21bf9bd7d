#pragma once

#include <gnuradio/suzuki/delay_line.h>

#include <algorithm>

namespace gr::suzuki
{

/// A place in a checked track: the row, its length in samples, and how many of them have passed.
class row_cursor
{
public:
    row_cursor(const gain_track& track, std::uint64_t position) : d_track(track) { seek(position); }

    std::uint64_t remaining() const { return length - phase; }

    void advance(std::uint64_t samples)
    {
        if (samples < remaining())
            d_position += samples, phase += samples;
        else
            seek(d_position + samples);
    }

    std::size_t row = 0;
    std::uint64_t length;
    std::uint64_t phase;

private:
    void seek(std::uint64_t position)
    {
        d_position = position;
        const std::int64_t* starts = d_track.starts;
        if (!starts) {
            length = d_track.spacing, row = position / length, phase = position % length;
            return;
        }
        const auto at = std::int64_t(position);
        row = std::upper_bound(starts + row, starts + d_track.rows, at) - starts - 1;
        const std::uint64_t start = starts[row],
                            end = row + 1 < d_track.rows ? starts[row + 1] : INT64_MAX;
        length = end - start, phase = position - start;
    }

    const gain_track& d_track;
    std::uint64_t d_position;
};

} // namespace gr::suzuki
