#pragma once

#include <gnuradio/suzuki/gaussian.h>

namespace gr::suzuki
{

/// The white process W behind the shadowing, `steps` shadow times from row to row (Gudmundson):
/// w[m] = exp(-step) w[m - 1] + sqrt(1 - exp(-2 step)) fresh[first_row + m].
///
/// A row of `fresh` is the parts of (paths + 1) / 2 values of the stream, at variance 1.
/// `step_count` is `rows`, or 1 for the same step throughout. `out` is [rows][paths].
void follow_shadowing(const gaussian_stream& fresh, std::uint64_t first_row, const double* previous,
                      std::size_t paths, const double* steps, std::size_t step_count, double* out,
                      std::size_t rows);

/// The same, in place and for the last row alone, which is quicker.
void skip_shadowing(const gaussian_stream& fresh, std::uint64_t first_row, double* white,
                    std::size_t paths, double step, std::uint64_t rows);

} // namespace gr::suzuki
