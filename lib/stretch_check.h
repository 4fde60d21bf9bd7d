#pragma once

#include <gnuradio/suzuki/delay_line.h>

namespace gr::suzuki
{

/// What a delay line can run.
struct line_shape {
    std::size_t inputs, outputs;
    std::size_t paths;    ///< 0 if each track brings its delays
    double longest_delay; ///< of those

    /// Throws std::invalid_argument unless all that `work` would read and write is there.
    void check(const stretch& work) const;
};

} // namespace gr::suzuki
