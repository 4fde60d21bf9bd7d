// Chooses between the direct sum and fast convolution. Costs are counted, not timed, so that one
// stream on one CPU always takes the same route. The unit is one vector multiply-add.
#pragma once

#include "fast_convolver.h"

#include <algorithm>
#include <cmath>

namespace gr::suzuki
{

struct method_cost {
    const tap_layout& layout;
    std::size_t lanes;
    bool ramp;

    double direct(std::size_t count) const
    {
        const double paths = double(layout.paths.size());
        const double per_vector =
            1.7 * (double(layout.tap_count) - paths) + paths * (ramp ? 4 : 2.4);
        return per_vector * double((2 * count + lanes - 1) / lanes);
    }

    double one_transform(std::size_t size) const
    {
        const double out_of_cache = size <= 1024 ? 1 : size <= 16384 ? 1.15 : 1.5;
        return 3.3 * out_of_cache * double(size / lanes) * __builtin_ctzl(size) + 100;
    }

    double block(std::size_t size) const { return one_transform(size) * (ramp ? 3 : 2); }

    /// The transform size that is cheapest for gains that last `spacing` samples; 0 for none.
    std::size_t best_size(std::uint64_t spacing) const
    {
        constexpr std::size_t max_size = std::size_t{1} << 18;
        const std::size_t overlap = fast_convolver::overlap(layout);
        const std::size_t run = std::min<std::uint64_t>(spacing, max_size);
        std::size_t best = 0;
        double least = direct(run);
        for (std::size_t size = transform::min_size; size <= max_size; size *= 2) {
            if (size <= overlap)
                continue;
            const std::size_t length = size - overlap;
            const double new_filter = one_transform(size) + 2.0 * double(layout.tap_count);
            const double cost = new_filter + double(run / length) * block(size) +
                                std::min(block(size), direct(run % length));
            if (cost < least)
                least = cost, best = size;
        }
        return best;
    }
};

} // namespace gr::suzuki
