// The vector code against the plain version, without Python: for sanitizers and cross compilers.
#include <gnuradio/suzuki/circular_filter.h>
#include <gnuradio/suzuki/delay_line.h>
#include <gnuradio/suzuki/gaussian.h>
#include <gnuradio/suzuki/vector_path.h>

#include <algorithm>
#include <cstdio>
#include <random>
#include <stdexcept>

using namespace gr::suzuki;

namespace
{

int checks = 0, failures = 0;

void expect(bool holds, const std::string& what)
{
    ++checks;
    if (!holds) {
        ++failures;
        std::printf("FAILED: %s\n", what.c_str());
    }
}

std::vector<sample> noise(std::uint64_t id, std::size_t count, std::uint64_t start = 0)
{
    std::vector<sample> values(count);
    gaussian_stream{{1, 2, 3, 4}, id}.fill(start, values.data(), count);
    return values;
}

bool within_100_db(const std::vector<sample>& got, const std::vector<sample>& wanted)
{
    double error = 0, power = 0;
    for (std::size_t n = 0; n < wanted.size(); ++n) {
        error += std::norm(got[n] - wanted[n]);
        power += std::norm(wanted[n]);
    }
    return power > 0 && error <= 1e-10 * power;
}

/// Returns whether a transform was used. Each call gets a buffer of its exact size, so that the
/// address sanitizer sees any access past it.
bool compare_with_reference(std::mt19937& random, const std::string& label)
{
    const std::size_t longest[] = {1, 40, 400, 9000}, spacings[] = {1, 7, 100, 2133, 50000};
    const std::size_t reach = longest[random() % 4], count = reach + 1 + random() % 45000;
    std::vector<double> delays(1 + random() % 12);
    for (double& delay : delays)
        delay = double(random() % (8 * reach)) / 8;
    const auto kind = random() % 3 ? interpolation::sinc : interpolation::nearest;
    gain_track track{nullptr, 0, spacings[random() % 5], random() % 5, random() % 2 == 1};
    track.rows = (track.position + count - 1) / track.spacing + 1 + track.ramp;
    const std::vector<sample> gains = noise(1, track.rows * delays.size()), x = noise(2, count);
    track.gains = gains.data();

    std::vector<sample> wanted(count), got;
    reference_delay_line(delays, kind, x.data(), wanted.data(), count, track);
    delay_line line({0.0}, kind);
    line.set_paths(delays, kind);
    while (got.size() < count) {
        const std::size_t take =
            std::min<std::size_t>(count - got.size(), random() % (random() % 2 ? 40 : 20000));
        std::vector<sample> piece(x.data() + got.size(), x.data() + got.size() + take);
        line.process(piece.data(), piece.data(), take, track);
        got.insert(got.end(), piece.begin(), piece.end());
        track.position += take;
        const std::vector<sample> past = line.past();
        if (random() % 4 == 0)
            line.set_past(past.data(), past.size());
    }
    expect(within_100_db(got, wanted), label + ": equals the reference");
    return line.transform_size() != 0;
}

void check_bypass(const std::string& path)
{
    const std::vector<sample> x = noise(3, 70001);
    std::vector<sample> y(x.size());
    delay_line line({0.5}, interpolation::sinc);
    line.bypass(x.data(), y.data(), x.size());
    expect(std::equal(y.begin() + line.latency(), y.end(), x.begin()), path + ": bypass is exact");
}

void check_circular_filter(const std::string& path)
{
    std::vector<sample> taps(2048), frame = noise(5, 2048), wanted = frame;
    taps[3] = 1;
    circular_filter(taps.data(), taps.size()).apply(frame.data(), frame.size());
    std::rotate(wanted.begin(), wanted.end() - 3, wanted.end());
    expect(within_100_db(frame, wanted), path + ": a circular delay");
}

void check_gaussian(const std::string& path, const std::vector<sample>& portable)
{
    const std::vector<sample> whole = noise(4, portable.size());
    expect(within_100_db(whole, portable), path + ": the same noise as the portable path");
    for (const std::size_t start : {1, 31, 32, 500}) {
        std::vector<sample> sum(start + 7);
        gaussian_stream{{1, 2, 3, 4}, 4}.add(start, 1, sum.data(), sum.size());
        expect(std::equal(sum.begin(), sum.end(), whole.begin() + start),
               path + ": noise from any start");
    }
}

template <class Action>
void expect_refusal(Action action, const std::string& what)
{
    try {
        action();
        expect(false, "refuses " + what);
    } catch (const std::invalid_argument&) {
        expect(true, what);
    }
}

void check_refusals()
{
    delay_line line({0.0}, interpolation::sinc);
    for (const double delay : {-1.0, 1e9, std::nan("")})
        expect_refusal([&] { line.set_paths({delay}, interpolation::sinc); }, "a bad delay");
    expect_refusal([&] { line.set_paths({}, interpolation::sinc); }, "no paths");
    sample gain = 1, x[2] = {};
    expect_refusal([&] { line.process(x, x, 2, {&gain, 1, 1, 0, false}); }, "too few gains");
    expect_refusal([&] { line.process(x, x, 1, {&gain, 1, 9, 0, true}); }, "a ramp with no end");
    expect_refusal([&] { line.process(x, x, 1, {&gain, 1, 0, 0, false}); }, "a spacing of 0");
}

} // namespace

int main()
{
    use_vector_path("portable");
    const std::vector<sample> portable = noise(4, 2000);
    for (const std::string& path : vector_paths()) {
        use_vector_path(path);
        std::mt19937 random(1994);
        int transformed = 0;
        for (int trial = 0; trial < 60; ++trial)
            transformed += compare_with_reference(random, path + " #" + std::to_string(trial));
        expect(transformed > 0 && transformed < 60, path + ": both methods ran");
        check_bypass(path);
        check_circular_filter(path);
        check_gaussian(path, portable);
    }
    check_refusals();
    std::printf("%d passed, %d failed\n", checks - failures, failures);
    return failures != 0;
}
