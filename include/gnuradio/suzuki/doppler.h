#pragma once

#include <gnuradio/suzuki/circular_filter.h>
#include <gnuradio/suzuki/gaussian.h>

#include <vector>

namespace gr::suzuki
{

/// Independent Gaussian processes, one a column, as functions of time in points of a spline.
///
/// Frame m of a column is white noise through its filter, under a sine window, and covers the
/// points from (m - 1) to (m + 1) half frames. The frames add up to the coefficients of a cubic
/// B-spline. Reading on is cheap, and any other time costs two frames.
class doppler_process
{
public:
    static constexpr std::size_t frame_size = 2048;

    /// The noise is read as [frame][column][point].
    doppler_process(const gaussian_stream& noise,
                    std::vector<std::shared_ptr<circular_filter>> filters);

    std::size_t columns() const { return d_filters.size(); }

    /// out[row][column], at the times start + row step. Neither may be negative.
    void read(double start, double step, std::size_t rows, std::complex<float>* out);

    /// Makes now the frames that a read at this point would.
    void move_to(std::uint64_t point);

private:
    /// Leaves a hop of finished points at the start of `out`.
    void make_frame(std::uint64_t number, std::size_t column, std::complex<float>* out);
    void add_hop();

    gaussian_stream d_noise;
    std::vector<std::shared_ptr<circular_filter>> d_filters;
    std::vector<std::complex<float>> d_points;  // [point][column], up to d_end
    std::vector<std::complex<float>> d_pending; // [column][point]: the latest frame's second half
    std::vector<std::complex<float>> d_frames, d_rows;
    std::uint64_t d_begin = 0, d_end = 0;
};

/// What turns a doppler_process into the gains of paths:
/// g[path][pair] = amplitude (diffuse sum_q process[path][q] mixing[q][pair] + tone direct[pair]).
class doppler_gains
{
public:
    /// Until more is set, the gains are the process times `amplitudes`, one for each path.
    doppler_gains(std::vector<float> amplitudes, std::size_t pairs);

    /// [pairs][pairs]
    void correlate_pairs(const std::complex<float>* mixing);

    /// Makes a path Rician. Its tone is exp(j 2 pi `frequency` time), and `direct` has every pair.
    void add_line_of_sight(std::size_t path, float diffuse, double frequency,
                           const std::complex<float>* direct);

    /// From now on the amplitudes are exp(log_medians + W mixing), with a [paths][paths] mixing.
    void shadow(const float* log_medians, const float* mixing);

    std::size_t paths() const { return d_amplitudes.size(); }
    std::size_t pairs() const { return d_pairs; }

    /// out[row][path][pair], at the times start + row step. `white` is W[row][path] if shadowed.
    void fill(doppler_process& process, double start, double step, const double* white,
              std::size_t rows, std::complex<float>* out);

private:
    struct line_of_sight {
        std::size_t path;
        float diffuse;
        double frequency;
        std::vector<std::complex<float>> direct;
    };

    void add_tone(const line_of_sight& line, double start, double step, std::size_t rows,
                  std::complex<float>* gains) const;
    const float* shadowed_amplitudes(const double* white, std::size_t rows);

    std::vector<float> d_amplitudes;
    std::size_t d_pairs;
    std::size_t d_batch; // rows that stay in the first-level cache
    std::vector<line_of_sight> d_lines;
    std::vector<float> d_pair_mixing, d_path_mixing;
    std::vector<float> d_levels;      // for a batch: the amplitudes
    std::vector<float> d_log_medians; // likewise
    std::vector<float> d_white;
    std::vector<std::complex<float>> d_mixed;
};

} // namespace gr::suzuki
