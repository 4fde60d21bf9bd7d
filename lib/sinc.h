// The interpolator for delays between samples: a sinc under a Kaiser window.
#pragma once

#include "vector_ops.h"

namespace gr::suzuki
{

constexpr std::size_t sinc_latency = sinc_taps / 2 - 1;

/// Tap j for a delay of sinc_latency + fraction samples, with the fraction from 0 to 1.
double sinc_weight(std::size_t j, double fraction);

/// The same weights in a form that is quick enough for delays that move.
const sinc_polynomials& sinc_table();

} // namespace gr::suzuki
