#include "flush_denormals.h"
#include "input_stage.h"
#include "moving_paths.h"
#include "output_stage.h"
#include "path_filter.h"
#include "row_cursor.h"
#include "stretch_check.h"

#include <stdexcept>
#include <string>

namespace gr::suzuki
{

static_assert(max_ports == max_antennas);

struct delay_line::state {
    const vector_ops& ops;
    line_shape shape;
    tap_layout layout{}; // of fixed paths; with moving ones, only its latency counts
    std::uint64_t last_serial = 0;
    input_history history{shape.inputs};
    moving_paths moving{ops, shape.inputs* shape.outputs};
    path_filter filter{ops, shape.inputs, shape.outputs};
    std::vector<sample> scratch{};
    std::size_t largest_transform = 0;
    input_meter meter{ops};

    /// The overlap is rounded up to a whole vector, so it reaches a little past the last tap.
    void make_room_for(const tap_layout& taps) { history.deepen(taps.last_offset + max_lanes); }

    /// Calls `pass(input, count)` for each burst's part of the work; a stream is one part.
    template <class Pass>
    void each_burst(const stretch& work, Pass pass)
    {
        const std::int64_t* breaks = work.breaks ? work.breaks->at : nullptr;
        const std::int64_t* none = work.breaks ? breaks + work.breaks->count : nullptr;
        const std::int64_t* next = std::lower_bound(breaks, none, std::int64_t(work.first));
        for (std::size_t at = work.first, stop = at + work.count; at < stop;) {
            for (; next != none && std::size_t(*next) == at; ++next)
                history.clear();
            const std::size_t end =
                std::min<std::uint64_t>(work.x.length, next != none ? *next : INT64_MAX);
            input_stage input(work, at, end, layout, history, meter);
            pass(input, std::min(end, stop) - at);
            input.finish();
            at = end;
        }
    }

    void bypass(const stretch& work)
    {
        output_stage output(work, nullptr, scratch);
        each_burst(work, [&](input_stage& input, std::size_t count) {
            for (std::size_t done = 0; done < count; done += cached_samples) {
                const std::size_t size = std::min(count - done, cached_samples);
                const sample* late = input.take(size) - layout.latency;
                float* const* y = output.next(size);
                for (std::size_t r = 0; r < shape.outputs; ++r)
                    std::copy_n(as_floats(late + r % shape.inputs * history.stride()), 2 * size,
                                y[r]);
            }
        });
        output.flush();
        if (work.link)
            work.link->skip(work.count);
    }

    response_ramp ramp_at(const gain_track& track, const row_cursor& place)
    {
        const std::size_t width = track.paths * shape.inputs * shape.outputs;
        const sample* gains = track.gains + place.row * width;
        response_ramp ramp{{&layout, gains}, {&layout, track.ramp ? gains + width : nullptr}, 0, 0};
        if (track.delays)
            ramp = moving.ramp_at(track, place.row, last_serial);
        const double per_sample = 1 / double(place.length);
        ramp.start = float(double(place.phase) * per_sample), ramp.step = float(per_sample);
        return ramp;
    }

    /// Whether a row is too short to be worth a call of its own, and a transform does not pay.
    bool has_short_rows(const gain_track& track, const row_cursor& place)
    {
        constexpr std::uint64_t longest = 64;
        return !track.delays && !track.starts && track.spacing <= longest &&
               filter.prefers_direct_sum(ramp_at(track, place), track.spacing);
    }

    void fade(const stretch& work)
    {
        const gain_track& track = *work.track;
        row_cursor place(track, track.position);
        output_stage output(work, work.link, scratch);
        const bool short_rows = has_short_rows(track, place);
        largest_transform = 0;
        moving.forget_rows();
        each_burst(work, [&](input_stage& input, std::size_t count) {
            while (count) {
                const response_ramp ramp = ramp_at(track, place);
                const std::size_t in_row = std::min<std::uint64_t>(count, place.remaining());
                const std::size_t size =
                    short_rows ? std::min(count, cached_samples)
                               : std::min(filter.plan(ramp, in_row, place.length), history.room());
                const antenna_signals io{as_floats(input.take(size)), 2 * history.stride(),
                                         shape.inputs, output.next(size), shape.outputs};
                if (short_rows)
                    filter.apply_rows(io, size, ramp, place.length, place.phase);
                else
                    largest_transform = std::max(largest_transform, filter.apply(io, size, ramp));
                count -= size;
                place.advance(size);
            }
        });
        output.flush();
    }
};

delay_line::delay_line(const std::vector<double>& delays, interpolation kind, std::size_t inputs,
                       std::size_t outputs)
{
    if (inputs < 1 || inputs > max_ports || outputs < 1 || outputs > max_ports)
        throw std::invalid_argument("a delay line has 1 to 8 inputs, and 1 to 8 outputs");
    d_state.reset(new state{current_ops(), {inputs, outputs, 0, 0}});
    set_paths(delays, kind);
}

delay_line::~delay_line() = default;

void delay_line::set_paths(const std::vector<double>& delays, interpolation kind)
{
    tap_layout layout(delays, kind);
    layout.serial = ++d_state->last_serial;
    d_state->make_room_for(layout);
    d_state->layout = std::move(layout);
    d_state->shape.paths = delays.size();
}

void delay_line::set_moving(double longest)
{
    if (!(longest >= 0 && longest <= max_delay + 1e-6))
        throw std::invalid_argument("delays must be from 0 to 2^22 samples, not " +
                                    std::to_string(longest));
    tap_layout layout;
    layout.latency = sinc_latency, layout.first_offset = 0;
    layout.last_offset = static_cast<std::size_t>(longest) + sinc_taps;
    d_state->make_room_for(layout);
    d_state->layout = std::move(layout);
    d_state->shape.paths = 0, d_state->shape.longest_delay = longest;
}

std::size_t delay_line::inputs() const { return d_state->shape.inputs; }

std::size_t delay_line::outputs() const { return d_state->shape.outputs; }

std::size_t delay_line::latency() const { return d_state->layout.latency; }

std::size_t delay_line::transform_size() const { return d_state->largest_transform; }

void delay_line::run(const stretch& work)
{
    d_state->shape.check(work);
    if (work.count == 0)
        return;
    const flush_denormals guard;
    work.track ? d_state->fade(work) : d_state->bypass(work);
}

double delay_line::microseconds_for(const stretch& work) const
{
    constexpr double per_unit = 1.5e-4, per_copy = 3e-4; // of method_cost; of a sample
    const double copies = per_copy * double(work.count * (inputs() + outputs()));
    if (!work.track || !work.count)
        return copies;
    const gain_track& track = *work.track;
    const tap_layout& layout = d_state->layout;
    const method_cost cost{d_state->ops.lanes,
                           inputs(),
                           outputs(),
                           track.paths,
                           track.delays ? track.paths * sinc_taps
                                        : std::max(track.paths, layout.tap_count),
                           layout.last_offset - layout.first_offset,
                           track.ramp,
                           track.delays != nullptr};
    const std::uint64_t lifetime =
        std::max<std::uint64_t>(1, track.starts ? work.count / (track.rows + 1) : track.spacing);
    const std::size_t piece = std::min<std::uint64_t>(work.count, lifetime);
    return copies + per_unit * cost.best(piece, lifetime).cost * double(work.count) / double(piece);
}

std::vector<sample> delay_line::past() const
{
    const input_history& history = d_state->history;
    std::vector<sample> all;
    for (std::size_t t = 0; t < inputs(); ++t)
        all.insert(all.end(), history.oldest(t), history.oldest(t) + history.depth());
    return all;
}

void delay_line::set_past(const sample* past, std::size_t count)
{
    if (count % inputs())
        throw std::invalid_argument("the past must be as long for each input");
    d_state->history.assign(past, count / inputs(), count / inputs());
    d_state->make_room_for(d_state->layout);
}

void delay_line::clear() { d_state->history.clear(); }

void delay_line::measure_input(bool on) { d_state->meter.on = on; }

double delay_line::take_input_power() { return d_state->meter.take(); }

} // namespace gr::suzuki
