// What the sources of gains use. These calls keep the GIL: they are short, and winning it back from
// a busy thread would take longer than they do.
#include "arrays.h"

#include <gnuradio/suzuki/circular_filter.h>
#include <gnuradio/suzuki/shadowing.h>

#include <pybind11/stl.h>

using namespace gr::suzuki;

namespace
{

using key = std::array<std::uint32_t, 4>;
using sample = std::complex<float>;

void bind_circular_filter(py::module_& module)
{
    py::class_<circular_filter>(module, "CircularFilter")
        .def(py::init([](py::handle h) {
            const array_view<const sample> taps(h, 1);
            return new circular_filter(taps.data(), taps.size());
        }))
        .def("apply", [](const circular_filter& filter, py::handle x) {
            const array_view<sample> frame(x, 1);
            filter.apply(frame.data(), frame.size());
        });
}

} // namespace

void bind_gains(py::module_& module)
{
    bind_circular_filter(module);
    module.def("fill_gaussian",
               [](const key& k, std::uint64_t id, std::uint64_t start, py::handle y) {
                   const array_view<sample> out(y, 1);
                   gaussian_stream{k, id}.fill(start, out.data(), out.size());
               });
    module.def("add_gaussian",
               [](const key& k, std::uint64_t id, std::uint64_t start, float scale, py::handle y) {
                   const array_view<sample> out(y, 1);
                   const py::gil_scoped_release unlocked;
                   gaussian_stream{k, id}.add(start, scale, out.data(), out.size());
               });
    module.def("follow_shadowing", [](const key& k, std::uint64_t id, std::uint64_t first_row,
                                      py::handle before, py::handle apart, py::handle white) {
        const array_view<const double> previous(before, 1), steps(apart, 1);
        const array_view<double> out(white, 2);
        if (out.shape(1) != previous.size())
            throw py::value_error("the shadowing must have one column per path");
        follow_shadowing({k, id}, first_row, previous.data(), previous.size(), steps.data(),
                         steps.size(), out.data(), out.shape(0));
    });
}
