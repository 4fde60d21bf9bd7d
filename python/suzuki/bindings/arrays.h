// Checked views of NumPy arrays. They go through the buffer protocol, which is the same in NumPy 1
// and 2; pybind11's own array type before 2.12 is not.
#pragma once

#include <pybind11/pybind11.h>

#include <complex>
#include <cstring>
#include <string>
#include <type_traits>

namespace gr::suzuki
{

namespace py = pybind11;

/// A C-contiguous array of `Item`, which is const unless the array is written to.
template <class Item>
class array_view
{
public:
    array_view() { d_view.obj = nullptr, d_view.buf = nullptr; }
    array_view(py::handle array, int dimensions) : array_view()
    {
        open(array, dimensions, dimensions);
    }
    array_view(const array_view&) = delete;
    array_view& operator=(const array_view&) = delete;
    ~array_view()
    {
        if (d_view.obj)
            PyBuffer_Release(&d_view);
    }

    void open(py::handle array, int fewest_dimensions, int most_dimensions)
    {
        const int access = std::is_const_v<Item> ? PyBUF_RECORDS_RO : PyBUF_RECORDS;
        if (PyObject_GetBuffer(array.ptr(), &d_view, access) != 0)
            throw py::error_already_set();
        if (!has_items() || d_view.ndim < fewest_dimensions || d_view.ndim > most_dimensions ||
            !PyBuffer_IsContiguous(&d_view, 'C'))
            throw py::value_error(std::string("expected a contiguous ") + item_name() +
                                  " array of " + std::to_string(fewest_dimensions) +
                                  (most_dimensions > fewest_dimensions ? " or more" : "") +
                                  " dimension(s)");
    }

    Item* data() const { return static_cast<Item*>(d_view.buf); }
    std::size_t size() const { return std::size_t(d_view.len) / sizeof(Item); }
    int dimensions() const { return d_view.ndim; }

    /// 1 past the last axis.
    std::size_t shape(int axis) const { return axis < d_view.ndim ? d_view.shape[axis] : 1; }

private:
    template <class Other>
    static constexpr bool holds = std::is_same_v<std::remove_const_t<Item>, Other>;

    static const char* item_name()
    {
        return holds<double>         ? "float64"
               : holds<float>        ? "float32"
               : holds<std::int64_t> ? "int64"
                                     : "complex64";
    }

    bool has_items() const
    {
        const char* format = d_view.format;
        if (*format == '=' || *format == (PY_LITTLE_ENDIAN ? '<' : '>')) // as loadmat spells it
            ++format;
        const auto is = [&](const char* code) { return std::strcmp(format, code) == 0; };
        const bool aligned = reinterpret_cast<std::uintptr_t>(d_view.buf) % alignof(Item) == 0;
        return d_view.itemsize == sizeof(Item) && (aligned || d_view.len == 0) &&
               (holds<std::int64_t> ? is("l") || is("q")
                                    : is(holds<double>  ? "d"
                                         : holds<float> ? "f"
                                                        : "Zf"));
    }

    Py_buffer d_view;
};

/// Runs `work`, and lets other threads have the GIL if it is long. Beside a busy thread, taking the
/// GIL back costs a switch interval of 5 ms.
template <class Work>
void run_unlocked_if_long(double microseconds, Work work)
{
    if (microseconds < 50)
        return work();
    const py::gil_scoped_release unlocked;
    work();
}

} // namespace gr::suzuki
