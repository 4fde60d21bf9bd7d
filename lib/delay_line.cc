#include "fast_convolver.h"
#include "flush_denormals.h"
#include "input_history.h"
#include "method_cost.h"

#include <optional>

namespace gr::suzuki
{
namespace
{

constexpr std::size_t direct_step = 1024; // samples that stay in the first-level cache

const float* as_floats(const sample* samples) { return reinterpret_cast<const float*>(samples); }

} // namespace

struct delay_line::state {
    const vector_ops& ops;
    tap_layout layout;
    input_history history{};
    std::optional<fast_convolver> convolver{};
    std::uint64_t planned_spacing = 0;
    bool planned_ramp = false;

    /// The overlap is rounded up to a whole vector, so it reaches a little past the last tap.
    void make_room_for(const tap_layout& taps) { history.deepen(taps.last_offset + max_lanes); }

    void plan(const gain_track& track)
    {
        if (track.spacing == planned_spacing && track.ramp == planned_ramp)
            return;
        const std::size_t size =
            method_cost{layout, ops.lanes, track.ramp}.best_size(track.spacing);
        if (size == 0)
            convolver.reset();
        else if (!convolver || convolver->size() != size)
            convolver.emplace(ops, layout, size);
        planned_spacing = track.spacing;
        planned_ramp = track.ramp;
    }

    void apply(const sample* in, sample* out, std::size_t count, const gain_ramp& gains)
    {
        const sample* x = history.append(in, count);
        const method_cost cost{layout, ops.lanes, gains.to != nullptr};
        if (convolver && cost.block(convolver->size()) < cost.direct(count) &&
            convolver->process(x, out, count, gains))
            return;
        ops.direct_sum(as_floats(x), reinterpret_cast<float*>(out), count, layout.paths.data(),
                       layout.paths.size(), gains);
    }
};

delay_line::delay_line(const std::vector<double>& delays, interpolation kind)
    : d_state(new state{current_ops(), tap_layout(delays, kind)})
{
    d_state->make_room_for(d_state->layout);
}

delay_line::~delay_line() = default;

void delay_line::set_paths(const std::vector<double>& delays, interpolation kind)
{
    tap_layout layout(delays, kind);
    d_state->make_room_for(layout);
    d_state->convolver.reset();
    d_state->planned_spacing = 0;
    d_state->layout = std::move(layout);
}

std::size_t delay_line::paths() const { return d_state->layout.paths.size(); }

std::size_t delay_line::latency() const { return d_state->layout.latency; }

std::size_t delay_line::transform_size() const
{
    return d_state->convolver ? d_state->convolver->size() : 0;
}

void delay_line::process(const sample* in, sample* out, std::size_t count, const gain_track& track)
{
    tap_layout::check(track, count);
    state& line = *d_state;
    line.plan(track);
    const std::size_t step = line.convolver
                                 ? std::min(line.convolver->block_length(), line.history.room())
                                 : direct_step;
    const double per_sample = 1 / double(track.spacing);
    const flush_denormals guard;

    std::uint64_t row = track.position / track.spacing, phase = track.position % track.spacing;
    while (count) {
        const std::size_t take = std::min<std::uint64_t>({count, step, track.spacing - phase});
        const sample* gains = track.gains + row * paths();
        line.apply(in, out, take,
                   {as_floats(gains), track.ramp ? as_floats(gains + paths()) : nullptr,
                    float(double(phase) * per_sample), float(per_sample)});
        in += take, out += take, count -= take, phase += take;
        if (phase == track.spacing)
            phase = 0, ++row;
    }
}

void delay_line::bypass(const sample* in, sample* out, std::size_t count)
{
    for (std::size_t done = 0; done < count; done += direct_step) {
        const std::size_t take = std::min(count - done, direct_step);
        std::copy_n(d_state->history.append(in + done, take) - latency(), take, out + done);
    }
}

std::vector<sample> delay_line::past() const
{
    const input_history& history = d_state->history;
    return {history.oldest(), history.oldest() + history.depth()};
}

void delay_line::set_past(const sample* past, std::size_t count)
{
    d_state->history.assign(past, count);
    d_state->make_room_for(d_state->layout);
}

} // namespace gr::suzuki
