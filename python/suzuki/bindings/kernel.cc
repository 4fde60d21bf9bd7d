// No GNU Radio type appears here, so the module imports whichever pybind11 GNU Radio was built
// with.
#include <gnuradio/suzuki/circular_filter.h>
#include <gnuradio/suzuki/delay_line.h>
#include <gnuradio/suzuki/gaussian.h>
#include <gnuradio/suzuki/vector_path.h>

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace py = pybind11;
using namespace gr::suzuki;

void bind_gateway(py::module_& module);

namespace
{

using delays = std::vector<double>;

/// A checked view of a contiguous complex64 array. It goes through the buffer protocol, which is
/// the same in NumPy 1 and 2; pybind11's own array type before 2.12 is not.
struct samples {
    samples(const py::buffer& array, bool writable, py::ssize_t dimensions = 1)
        : info(array.request(writable))
    {
        if (info.format != "Zf" || info.ndim != dimensions ||
            !PyBuffer_IsContiguous(info.view(), 'C'))
            throw py::value_error("expected a contiguous complex64 array of " +
                                  std::to_string(dimensions) + " dimension(s)");
    }
    sample* data() const { return static_cast<sample*>(info.ptr); }
    std::size_t size() const { return static_cast<std::size_t>(info.size); }

    py::buffer_info info;
};

struct stream {
    stream(const py::buffer& x, const py::buffer& y) : in(x, false), out(y, true)
    {
        if (in.size() != out.size())
            throw py::value_error("input and output must have the same length");
    }
    samples in, out;
};

interpolation kind(bool sinc) { return sinc ? interpolation::sinc : interpolation::nearest; }

gain_track track(const samples& gains, std::size_t paths, std::uint64_t spacing,
                 std::uint64_t position, bool ramp)
{
    if (static_cast<std::size_t>(gains.info.shape[1]) != paths)
        throw py::value_error("gains must have one column per path");
    return {gains.data(), static_cast<std::size_t>(gains.info.shape[0]), spacing, position, ramp};
}

void bind_delay_line(py::module_& module)
{
    py::class_<delay_line>(module, "DelayLine")
        .def(py::init([](const delays& d, bool sinc) { return new delay_line(d, kind(sinc)); }))
        .def("set_paths",
             [](delay_line& line, const delays& d, bool sinc) { line.set_paths(d, kind(sinc)); })
        .def_property_readonly("transform_size", &delay_line::transform_size)
        .def("process",
             [](delay_line& line, const py::buffer& x, const py::buffer& y, const py::buffer& table,
                std::uint64_t spacing, std::uint64_t position, bool ramp) {
                 const stream io(x, y);
                 const samples gains(table, false, 2);
                 const gain_track along = track(gains, line.paths(), spacing, position, ramp);
                 const py::gil_scoped_release unlocked;
                 line.process(io.in.data(), io.out.data(), io.in.size(), along);
             })
        .def("bypass",
             [](delay_line& line, const py::buffer& x, const py::buffer& y) {
                 const stream io(x, y);
                 const py::gil_scoped_release unlocked;
                 line.bypass(io.in.data(), io.out.data(), io.in.size());
             })
        .def("past",
             [](const delay_line& line) {
                 const std::vector<sample> past = line.past();
                 return py::bytes(reinterpret_cast<const char*>(past.data()),
                                  past.size() * sizeof(sample));
             })
        .def("set_past", [](delay_line& line, const py::buffer& x) {
            const samples past(x, false);
            line.set_past(past.data(), past.size());
        });

    module.def("latency_for",
               [](const delays& d, bool sinc) { return latency_for(d, kind(sinc)); });
    module.def("reference_delay_line",
               [](const delays& d, bool sinc, const py::buffer& x, const py::buffer& y,
                  const py::buffer& table, std::uint64_t spacing, std::uint64_t position,
                  bool ramp) {
                   const stream io(x, y);
                   const samples gains(table, false, 2);
                   reference_delay_line(d, kind(sinc), io.in.data(), io.out.data(), io.in.size(),
                                        track(gains, d.size(), spacing, position, ramp));
               });
    module.attr("MAX_PATHS") = max_paths;
    module.attr("INTERPOLATOR_LENGTH") = interpolator_length();
    module.attr("MAX_DELAY") = max_delay;
}

void bind_circular_filter(py::module_& module)
{
    py::class_<circular_filter>(module, "CircularFilter")
        .def(py::init([](const py::buffer& h) {
            const samples taps(h, false);
            return new circular_filter(taps.data(), taps.size());
        }))
        .def("apply", [](const circular_filter& filter, const py::buffer& x) {
            const samples frame(x, true);
            filter.apply(frame.data(), frame.size());
        });
}

void bind_gaussian(py::module_& module)
{
    using key = std::array<std::uint32_t, 4>;
    // Fills are short. Winning the GIL back from a busy thread would take longer than they do.
    module.def("fill_gaussian",
               [](const key& k, std::uint64_t id, std::uint64_t start, const py::buffer& y) {
                   const samples out(y, true);
                   gaussian_stream{k, id}.fill(start, out.data(), out.size());
               });
    module.def("add_gaussian", [](const key& k, std::uint64_t id, std::uint64_t start, float scale,
                                  const py::buffer& y) {
        const samples out(y, true);
        const py::gil_scoped_release unlocked;
        gaussian_stream{k, id}.add(start, scale, out.data(), out.size());
    });
}

} // namespace

PYBIND11_MODULE(_kernel, module)
{
    module.doc() = "The per-sample work of gnuradio.suzuki. Private: use Channel.";
    bind_delay_line(module);
    bind_circular_filter(module);
    bind_gaussian(module);
    bind_gateway(module);
    module.def("vector_paths", vector_paths);
    module.def("use_vector_path", use_vector_path);
}
