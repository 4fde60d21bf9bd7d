#include "sinc.h"

#include <cmath>

namespace gr::suzuki
{
namespace
{

constexpr double kaiser_beta = 7.5; // the least error over |f| <= 0.4 for 24 taps

// Not std::cyl_bessel_i: libc++ lacks it.
double bessel_i0(double x)
{
    double sum = 1, term = 1;
    for (int k = 1; term > 1e-12; ++k) {
        term *= x * x / (4.0 * k * k);
        sum += term;
    }
    return sum;
}

/// For each tap, the polynomial through its weights at the Chebyshev nodes, by Newton's method.
sinc_polynomials fit_polynomials()
{
    constexpr std::size_t terms = sinc_polynomials::terms;
    sinc_polynomials table{};
    for (std::size_t j = 0; j < sinc_taps; ++j) {
        double node[terms], c[terms];
        for (std::size_t i = 0; i < terms; ++i) {
            node[i] = std::cos(M_PI * (double(i) + 0.5) / terms);
            c[i] = sinc_weight(j, (node[i] + 1) / 2);
        }
        for (std::size_t order = 1; order < terms; ++order) // divided differences
            for (std::size_t i = terms - 1; i >= order; --i)
                c[i] = (c[i] - c[i - 1]) / (node[i] - node[i - order]);
        for (std::size_t order = terms - 1; order-- > 0;) // multiplied out into powers
            for (std::size_t i = order; i + 1 < terms; ++i)
                c[i] -= node[order] * c[i + 1];
        for (std::size_t i = 0; i < terms; ++i)
            table.coefficients[i][j] = static_cast<float>(c[i]);
    }
    return table;
}

} // namespace

double sinc_weight(std::size_t j, double fraction)
{
    static const double peak = bessel_i0(kaiser_beta);
    const double t = double(j) - sinc_latency - fraction, edge = t / (sinc_taps / 2);
    const double window = bessel_i0(kaiser_beta * std::sqrt(1 - edge * edge)) / peak;
    return t == 0 ? 1 : window * std::sin(M_PI * t) / (M_PI * t);
}

const sinc_polynomials& sinc_table()
{
    static const sinc_polynomials table = fit_polynomials();
    return table;
}

} // namespace gr::suzuki
