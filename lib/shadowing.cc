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

void skip_shadowing(const gaussian_stream& fresh, std::uint64_t first_row, double* white,
                    std::size_t paths, double step, std::uint64_t rows)
{
    if (paths == 0 || !(step >= 0))
        throw std::invalid_argument("shadowing needs a path, and a step of 0 or more");
    // Each place in a batch keeps a sum of its own, so that no row waits for the one before.
    const std::size_t width = (paths + 1) / 2,
                      batch = std::min<std::uint64_t>(rows, 512 / width + 1);
    std::vector<std::complex<float>> values(batch * width);
    std::vector<double> sums(2 * batch * width);
    const float* parts = reinterpret_cast<const float*>(values.data());
    const double memory = std::exp(-step), batch_memory = std::pow(memory, double(batch));
    for (std::uint64_t done = 0; done < rows;) {
        const std::size_t take = (rows - done - 1) % batch + 1; // only the first may be short
        fresh.fill((first_row + done) * width, &values[(batch - take) * width], take * width);
        for (std::size_t i = 0; i < sums.size(); ++i)
            sums[i] = batch_memory * sums[i] + double(parts[i] * float(M_SQRT2));
        done += take;
    }
    const double weight = std::sqrt(-std::expm1(-2 * step));
    for (std::size_t k = 0; k < paths; ++k) {
        double sum = 0;
        for (std::size_t m = 0; m < batch; ++m)
            sum = memory * sum + sums[2 * m * width + k];
        white[k] = std::pow(memory, double(rows)) * white[k] + weight * sum;
    }
}

} // namespace gr::suzuki
