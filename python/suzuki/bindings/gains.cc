// What the sources of gains use. Most calls keep the GIL: they are short, and winning it back from
// a busy thread would take longer than they do.
#include "arrays.h"

#include <gnuradio/suzuki/doppler.h>
#include <gnuradio/suzuki/shadowing.h>

#include <pybind11/stl.h>

using namespace gr::suzuki;

namespace
{

using key = std::array<std::uint32_t, 4>;
using sample = std::complex<float>;

void bind_circular_filter(py::module_& module)
{
    py::class_<circular_filter, std::shared_ptr<circular_filter>>(module, "CircularFilter")
        .def(py::init([](py::handle h) {
            const array_view<const sample> taps(h, 1);
            return new circular_filter(taps.data(), taps.size());
        }))
        .def("apply", [](const circular_filter& filter, py::handle x) {
            const array_view<sample> frame(x, 1);
            filter.apply(frame.data(), frame.size());
        });
}

void require(bool holds, const char* message)
{
    if (!holds)
        throw py::value_error(message);
}

void fill_gains(doppler_gains& gains, doppler_process& process, double start, double step,
                py::handle shadowing, py::handle table)
{
    array_view<sample> out;
    out.open(table, 2, 4);
    const std::size_t rows = out.shape(0);
    require(out.size() == rows * gains.paths() * gains.pairs(), "gains must be [row, path, pair]");
    array_view<const double> white;
    if (!shadowing.is_none()) {
        white.open(shadowing, 2, 2);
        require(white.size() == rows * gains.paths(), "the shadowing must be [row, path]");
    }
    gains.fill(process, start, step, white.data(), rows, out.data());
}

void bind_doppler(py::module_& module)
{
    module.attr("DOPPLER_FRAME") = doppler_process::frame_size;
    // A large array's frames take tens of milliseconds, which a running stream must not wait for.
    py::class_<doppler_process>(module, "DopplerProcess")
        .def(py::init([](const key& k, std::uint64_t id,
                         std::vector<std::shared_ptr<circular_filter>> filters) {
            doppler_process* process = nullptr;
            run_unlocked_if_long(double(filters.size()), [&] {
                process = new doppler_process({k, id}, std::move(filters));
            });
            return process;
        }))
        .def("move_to", &doppler_process::move_to, py::call_guard<py::gil_scoped_release>());
    py::class_<doppler_gains>(module, "DopplerGains")
        .def(py::init<std::vector<float>, std::size_t>())
        .def("correlate_pairs",
             [](doppler_gains& gains, py::handle matrix) {
                 const array_view<const sample> mixing(matrix, 2);
                 require(mixing.size() == gains.pairs() * gains.pairs(),
                         "the mixing must be [pair, pair]");
                 gains.correlate_pairs(mixing.data());
             })
        .def("add_line_of_sight",
             [](doppler_gains& gains, std::size_t path, float diffuse, double frequency,
                py::handle pairs) {
                 const array_view<const sample> direct(pairs, 1);
                 require(direct.size() == gains.pairs(),
                         "a line of sight needs a value for each pair");
                 gains.add_line_of_sight(path, diffuse, frequency, direct.data());
             })
        .def("shadow",
             [](doppler_gains& gains, py::handle matrix, py::handle row) {
                 const array_view<const float> mixing(matrix, 2), log_medians(row, 1);
                 require(log_medians.size() == gains.paths() &&
                             mixing.size() == gains.paths() * gains.paths(),
                         "the shadowing must have one column per path");
                 gains.shadow(log_medians.data(), mixing.data());
             })
        .def("fill", fill_gains);
}

} // namespace

void bind_gains(py::module_& module)
{
    bind_circular_filter(module);
    bind_doppler(module);
    module.def("fill_gaussian",
               [](const key& k, std::uint64_t id, std::uint64_t start, py::handle y) {
                   const array_view<sample> out(y, 1);
                   gaussian_stream{k, id}.fill(start, out.data(), out.size());
               });
    module.def("skip_shadowing", [](const key& k, std::uint64_t id, std::uint64_t first_row,
                                    py::handle row, double step, std::uint64_t rows) {
        const array_view<double> white(row, 1);
        skip_shadowing({k, id}, first_row, white.data(), white.size(), step, rows);
    });
    module.def("follow_shadowing", [](const key& k, std::uint64_t id, std::uint64_t first_row,
                                      py::handle before, py::handle apart, py::handle white) {
        const array_view<const double> previous(before, 1), steps(apart, 1);
        const array_view<double> out(white, 2);
        require(out.shape(1) == previous.size(), "the shadowing must have one column per path");
        follow_shadowing({k, id}, first_row, previous.data(), previous.size(), steps.data(),
                         steps.size(), out.data(), out.shape(0));
    });
}
