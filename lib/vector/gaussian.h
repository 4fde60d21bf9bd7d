// Gaussian values from a counter. The generator is Threefry-4x32 with 13 rounds (Salmon, Moraes,
// Dror and Shaw, "Parallel Random Numbers: As Easy as 1, 2, 3").
#pragma once

#include "simd.h"

namespace gr::suzuki
{
namespace
{

// A group is 16 counters that give two values each, so every vector width makes the same sequence.
constexpr size_t group_size = 2 * max_lanes;

SUZUKI_INLINE void mix(words& a, words& b, int bits)
{
    a += b;
    b = (b << bits | b >> (32 - bits)) ^ a;
}

SUZUKI_INLINE void threefry(words (&x)[4], const uint32_t (&schedule)[5])
{
    constexpr int rotations[8][2] = {{10, 26}, {11, 21}, {13, 27}, {23, 5},
                                     {6, 20},  {17, 11}, {25, 10}, {18, 20}};
#pragma GCC unroll 13
    for (uint32_t round = 0; round < 13; ++round) {
        if (round % 4 == 0) {
            for (uint32_t i = 0; i < 4; ++i)
                x[i] += schedule[(round / 4 + i) % 5] + (i == 3 ? round / 4 : 0);
        }
        mix(x[0], x[round % 2 ? 3 : 1], rotations[round % 8][0]);
        mix(x[2], x[round % 2 ? 1 : 3], rotations[round % 8][1]);
    }
}

/// sqrt(-ln u), for u = (the top 31 bits + 1/2) / 2^31. It reaches 6.7 sigma of either part.
SUZUKI_INLINE floats rayleigh(words bits)
{
    constexpr float below_one = 0x1.fffffep-1f; // u = 1 would give a gain of exactly zero
    constexpr int root_half = 0x3f3504f3;
    floats u = (to_floats(ints(bits >> 1)) + 0.5f) * 0x1p-31f;
    u = u < below_one ? u : below_one;

    // u = m 2^e with m near 1, and ln m = 2 atanh((m - 1) / (m + 1)).
    const ints exponent = (ints(u) - root_half) >> 23;
    const floats m = floats(words(u) - (words(exponent) << 23));
    const floats s = (m - 1.0f) / (m + 1.0f), s2 = s * s;
    const floats log_m = s * (2.0f + s2 * (2.0f / 3 + s2 * (2.0f / 5 + s2 * (2.0f / 7))));
    floats radius = to_floats(exponent) * -0.69314718f - log_m;
    for (size_t i = 0; i < lanes; ++i)
        radius[i] = __builtin_sqrtf(radius[i]);
    return radius;
}

/// Interleaved values. The top 30 bits give an angle within 45 degrees of the real axis; the two
/// lowest swap and negate the parts, which covers the circle.
SUZUKI_INLINE pair at_uniform_angle(floats radius, words bits)
{
    const floats a = to_floats(ints(bits) >> 2) * (0.78539816f * 0x1p-29f), a2 = a * a;
    const floats sine = a + a * a2 * (-1.0f / 6 + a2 * (1.0f / 120 + a2 * (-1.0f / 5040)));
    const floats cosine =
        1.0f + a2 * (-0.5f + a2 * (1.0f / 24 + a2 * (-1.0f / 720 + a2 * (1.0f / 40320))));
    const ints swap = (bits & 2) != 0;
    radius = floats(words(radius) ^ bits << 31);
    return zip(radius * (swap ? sine : cosine), radius * (swap ? cosine : sine));
}

/// Those of the values that fall in out[0, size). `first` has wrapped round if they start earlier.
void put_some(const pair values, size_t first, bool add, float* out, size_t size)
{
    float parts[2 * lanes];
    store(parts, values.low), store(parts + lanes, values.high);
    for (size_t i = 0; i < 2 * lanes; ++i)
        if (const size_t at = first + i; at < size)
            out[at] = add ? out[at] + parts[i] : parts[i];
}

/// Values are made in two passes over a few groups: short loops keep more of them in flight.
void gaussian(const uint32_t* key, uint64_t id, uint64_t start, float scale, bool add, float* out,
              size_t count)
{
    constexpr size_t batch = 16 * group_size;
    const uint32_t schedule[5] = {key[0], key[1], key[2], key[3],
                                  0x1BD11BDA ^ key[0] ^ key[1] ^ key[2] ^ key[3]};
    while (count) {
        const size_t skip = start % group_size;
        const size_t take = count < batch - skip ? count : batch - skip;
        words radius_bits[batch / lanes], angle_bits[batch / lanes];
        size_t made = 0;
        for (; made < skip + take; made += group_size) {
            for (size_t lane = 0; lane < max_lanes; lane += lanes) {
                const uint64_t counter = (start - skip + made) / 2 + lane;
                words x[4] = {words(lane_numbers()) + uint32_t(counter),
                              words{} + uint32_t(counter >> 32), words{} + uint32_t(id),
                              words{} + uint32_t(id >> 32)};
                threefry(x, schedule);
                const size_t first = (made + lane) / lanes, second = first + max_lanes / lanes;
                radius_bits[first] = x[0], angle_bits[first] = x[1];
                radius_bits[second] = x[2], angle_bits[second] = x[3];
            }
        }
        floats radii[batch / lanes];
#pragma GCC unroll 2
        for (size_t v = 0; v < made / lanes; ++v)
            radii[v] = scale * rayleigh(radius_bits[v]);
#pragma GCC unroll 2
        for (size_t v = skip / lanes; v * lanes < skip + take; ++v) {
            const pair values = at_uniform_angle(radii[v], angle_bits[v]);
            if (v * lanes >= skip && (v + 1) * lanes <= skip + take) {
                float* at = out + 2 * (v * lanes - skip);
                store(at, add ? load(at) + values.low : values.low);
                store(at + lanes, add ? load(at + lanes) + values.high : values.high);
            } else {
                put_some(values, 2 * (v * lanes - skip), add, out, 2 * take);
            }
        }
        start += take, out += 2 * take, count -= take;
    }
}

} // namespace
} // namespace gr::suzuki
