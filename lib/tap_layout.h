#pragma once

#include "vector_ops.h"

#include <gnuradio/suzuki/delay_line.h>

namespace gr::suzuki
{

/// The taps that realise a set of delays. Offsets are in samples and include the latency.
struct tap_layout {
    tap_layout(const std::vector<double>& delays, interpolation kind);

    /// Throws unless `track` has gains for `count` samples.
    static void check(const gain_track& track, std::size_t count);

    std::size_t latency;
    std::vector<path_taps> paths;
    std::size_t tap_count = 0;
    std::size_t first_offset = SIZE_MAX;
    std::size_t last_offset = 0;
};

} // namespace gr::suzuki
