// Chooses between the direct sum and fast convolution. Costs are counted, not timed, so that one
// stream on one CPU always takes the same route. The unit is one vector multiply-add.
#pragma once

#include "transform.h"

#include <algorithm>

namespace gr::suzuki
{

struct method {
    std::size_t size; ///< of the transform, or 0 for the direct sum
    double cost;
};

struct method_cost {
    static constexpr std::size_t max_size = std::size_t{1} << 18;
    static constexpr std::size_t max_bins = std::size_t{1} << 20; // of all antenna pairs: 8 MB

    std::size_t lanes, inputs, outputs;
    std::size_t paths, taps, overlap; ///< of one end of a ramp
    bool ramp;
    bool moving; ///< whether the ends differ in their delays

    bool operator==(const method_cost& other) const
    {
        return paths == other.paths && taps == other.taps && overlap == other.overlap &&
               ramp == other.ramp && moving == other.moving;
    }

    double direct(std::size_t count) const
    {
        const double per_input =
            1.7 * double(taps - paths) + double(paths * outputs) * (ramp ? 4 : 2.4);
        return per_input * double(inputs * (1 + moving) * ((2 * count + lanes - 1) / lanes));
    }

    double one_transform(std::size_t size) const
    {
        const double out_of_cache = size <= 1024 ? 1 : size <= 16384 ? 1.15 : 1.5;
        return 3.3 * out_of_cache * double(size / lanes) * __builtin_ctzl(size) + 100;
    }

    double block(std::size_t size) const
    {
        const std::size_t inverses = outputs * (1 + ramp);
        return one_transform(size) * double(inputs + inverses) +
               6.0 * double(inverses * (inputs - 1) * (size / lanes));
    }

    double new_filters(std::size_t size) const
    {
        return double(inputs * outputs) * (one_transform(size) + 2.0 * double(taps));
    }

    /// The cheapest way through `count` samples of a response that lasts for `lifetime` samples.
    method best(std::size_t count, std::uint64_t lifetime) const
    {
        const double share = double(count) / double(lifetime);
        const std::size_t largest = std::min(max_size, max_bins / (inputs * outputs));
        method least{0, direct(count)};
        for (std::size_t size = transform::min_size; size <= largest; size *= 2) {
            if (size <= overlap)
                continue;
            const std::size_t length = size - overlap;
            const double rest =
                count < length ? block(size) : std::min(block(size), direct(count % length));
            const double cost =
                share * new_filters(size) + double(count / length) * block(size) + rest;
            if (cost < least.cost)
                least = {size, cost};
            if (length >= count)
                break;
        }
        return least;
    }
};

} // namespace gr::suzuki
