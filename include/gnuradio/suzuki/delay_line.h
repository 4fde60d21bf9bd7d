#pragma once

#include <complex>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

namespace gr::suzuki
{

using sample = std::complex<float>;

enum class interpolation { sinc, nearest };

constexpr std::size_t max_paths = 1024;
constexpr std::size_t max_delay = std::size_t{1} << 22; // samples

/// Path gains over time: a table with one row of gains for every `spacing` samples.
///
/// Sample i of a call stands at p = position + i and takes row p / spacing. With `ramp` it takes
/// the straight line from that row to the next, at the fraction (p % spacing) / spacing.
struct gain_track {
    const sample* gains; ///< rows x paths, row-major
    std::size_t rows;
    std::uint64_t spacing;
    std::uint64_t position;
    bool ramp;
};

/// Samples that a delay line adds to every delay: 0 unless it interpolates between samples.
std::size_t latency_for(const std::vector<double>& delays, interpolation kind);

/// Taps of a delay between samples. No response runs longer than that past its delay.
std::size_t interpolator_length();

/// y[n] = sum_k g_k[n] x(n - latency - delay_k), with delays in samples and x = 0 before the start.
///
/// Every call returns as many samples as it takes. Bad arguments throw std::invalid_argument and
/// change nothing. One object serves one thread at a time.
class delay_line
{
public:
    delay_line(const std::vector<double>& delays, interpolation kind);
    ~delay_line();

    /// Changes the paths and keeps the past input.
    void set_paths(const std::vector<double>& delays, interpolation kind);
    std::size_t paths() const;
    std::size_t latency() const;

    /// `out` may be `in`, but must not otherwise overlap it.
    void process(const sample* in, sample* out, std::size_t count, const gain_track& track);

    /// y[n] = x[n - latency], bit for bit.
    void bypass(const sample* in, sample* out, std::size_t count);

    /// The past input, oldest first: 8,192 samples, or more once a longer delay has been set.
    std::vector<sample> past() const;
    void set_past(const sample* past, std::size_t count);

    /// The transform size chosen for the latest call, or 0 for the direct sum.
    std::size_t transform_size() const;

private:
    struct state;
    std::unique_ptr<state> d_state;
};

/// The plain version of delay_line::process for a whole stream: scalar, in double precision.
void reference_delay_line(const std::vector<double>& delays, interpolation kind, const sample* in,
                          sample* out, std::size_t count, const gain_track& track);

} // namespace gr::suzuki
