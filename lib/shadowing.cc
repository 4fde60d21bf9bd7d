#include <gnuradio/suzuki/shadowing.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <vector>

namespace gr::suzuki
{

void follow_shadowing(const gaussian_stream& fresh, std::uint64_t first_row, const double* previous,
                      std::size_t paths, const double* steps, std::size_t step_count, double* out,
                      std::size_t rows)
{
    if (paths == 0 || (step_count != 1 && step_count != rows))
        throw std::invalid_argument("shadowing needs a path, and one step or one for each row");
    if (!std::all_of(steps, steps + step_count, [](double step) { return step >= 0; }))
        throw std::invalid_argument("a step of shadowing must be 0 or more");
    const std::size_t width = (paths + 1) / 2, batch = std::min(rows, 1024 / width + 1);
    std::vector<std::complex<float>> values(batch * width);
    double step = -1, memory = 0, weight = 0;
    for (std::size_t done = 0; done < rows; done += batch) {
        const std::size_t take = std::min(batch, rows - done);
        fresh.fill((first_row + done) * width, values.data(), take * width);
        for (std::size_t m = 0; m < take; ++m, previous = out, out += paths) {
            if (const double next = steps[step_count == 1 ? 0 : done + m]; next != step) {
                step = next;
                memory = std::exp(-step);
                weight = std::sqrt(-std::expm1(-2 * step));
            }
            const float* parts = reinterpret_cast<const float*>(&values[m * width]);
            for (std::size_t k = 0; k < paths; ++k)
                out[k] = memory * previous[k] + weight * double(parts[k] * float(M_SQRT2));
        }
    }
}

} // namespace gr::suzuki
