// What the channel is measured beside: bare loops with frozen taps, and IT++. Loaded with ctypes.
// Each function makes `calls` calls of `count` samples and returns the CPU seconds they took.
#include <fftw3.h>
#include <itpp/itcomm.h>

#include <cstring>
#include <ctime>
#include <vector>

using sample = std::complex<float>;

namespace
{

#if defined(__AVX512F__)
constexpr int lanes = 16;
#elif defined(__AVX__)
constexpr int lanes = 8;
#else
constexpr int lanes = 4;
#endif
using floats = float __attribute__((vector_size(4 * lanes), aligned(4), may_alias));
using ints = int __attribute__((vector_size(4 * lanes)));

double thread_time()
{
    timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return double(now.tv_sec) + 1e-9 * double(now.tv_nsec);
}

template <class Call>
double timed(int calls, Call call)
{
    call();
    const double start = thread_time();
    for (int i = 0; i < calls; ++i)
        call();
    return thread_time() - start;
}

template <std::size_t... I>
floats times_j(floats z, std::index_sequence<I...>)
{
    return __builtin_shuffle(z, ints{(I ^ 1)...}) * floats{(I % 2 ? 1.0f : -1.0f)...};
}

} // namespace

/// `x` has its past before it, and `count` is a multiple of 32.
extern "C" double bare_vector_loop(const sample* x, sample* y, int count, const int* delays,
                                   const sample* gains, int paths, int calls)
{
    constexpr int unroll = 4;
    return timed(calls, [=] {
        for (int n = 0; n < count; n += unroll * lanes / 2) {
            floats by_real[unroll] = {}, by_imag[unroll] = {};
            for (int k = 0; k < paths; ++k) {
                const floats* in = reinterpret_cast<const floats*>(x + n - delays[k]);
                for (int v = 0; v < unroll; ++v) {
                    by_real[v] += in[v] * gains[k].real();
                    by_imag[v] += in[v] * gains[k].imag();
                }
            }
            for (int v = 0; v < unroll; ++v)
                reinterpret_cast<floats*>(y + n)[v] =
                    by_real[v] + times_j(by_imag[v], std::make_index_sequence<lanes>{});
        }
        asm volatile("" ::: "memory"); // or the compiler may keep only the last call
    });
}

/// Overlap-save with measured plans of `size` points. `x` has its past before it.
extern "C" double bare_fftw_loop(const sample* x, sample* y, int count, const sample* taps,
                                 int tap_count, int size, int calls)
{
    fftwf_complex *time = fftwf_alloc_complex(size), *bins = fftwf_alloc_complex(size),
                  *filter = fftwf_alloc_complex(size);
    const fftwf_plan forward = fftwf_plan_dft_1d(size, time, bins, FFTW_FORWARD, FFTW_MEASURE);
    const fftwf_plan inverse = fftwf_plan_dft_1d(size, bins, time, FFTW_BACKWARD, FFTW_MEASURE);
    sample *window = reinterpret_cast<sample*>(time), *product = reinterpret_cast<sample*>(bins);
    const sample* response = reinterpret_cast<sample*>(filter);
    for (int i = 0; i < size; ++i)
        window[i] = i < tap_count ? taps[i] / float(size) : 0;
    fftwf_execute_dft(forward, time, filter);

    const int overlap = tap_count - 1;
    const double seconds = timed(calls, [=] {
        for (int n = 0; n < count; n += size - overlap) {
            const int take = std::min(size - overlap, count - n);
            std::memcpy(window, x + n - overlap, (overlap + take) * sizeof(sample));
            std::fill(window + overlap + take, window + size, sample{});
            fftwf_execute(forward);
            for (int i = 0; i < size; ++i)
                product[i] *= response[i];
            fftwf_execute(inverse);
            std::memcpy(y + n, window + overlap, take * sizeof(sample));
        }
    });
    fftwf_destroy_plan(forward), fftwf_destroy_plan(inverse);
    fftwf_free(time), fftwf_free(bins), fftwf_free(filter);
    return seconds;
}

/// Static fading if `doppler`, a fraction of the sample rate, is 0; otherwise FIR fading.
extern "C" double itpp_channel(int count, const int* delays, const double* powers_db, int paths,
                               double doppler, int calls)
{
    itpp::RNG_reset(1);
    itpp::TDL_Channel channel(itpp::vec(powers_db, paths), itpp::ivec(delays, paths));
    if (doppler > 0) {
        channel.set_norm_doppler(doppler);
        channel.set_correlated_method(itpp::FIR);
    } else {
        channel.set_fading_type(itpp::Static);
    }
    const itpp::cvec x = itpp::randn_c(count);
    itpp::cvec y;
    return timed(calls, [&] { channel.filter(x, y); });
}
