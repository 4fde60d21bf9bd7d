// What a Python block needs and GNU Radio's gateway does not offer.
#include <pybind11/pybind11.h>

#include <cstring>
#include <memory>

namespace py = pybind11;

namespace
{

/// The use count of the shared_ptr inside a pybind11 object, or 0 if the object is of another
/// shape.
/// It tells whether a flowgraph still holds a block. The layout is pybind11's own, so it is
/// checked.
long count_owners(py::handle object)
{
    using holder = std::shared_ptr<void>;
    const PyTypeObject* type = Py_TYPE(object.ptr());
    if (std::strcmp(Py_TYPE(type)->tp_name, "pybind11_type") != 0 ||
        type->tp_basicsize < static_cast<py::ssize_t>(sizeof(py::detail::instance)))
        return 0;
    const auto* instance = reinterpret_cast<const py::detail::instance*>(object.ptr());
    if (!instance->simple_layout || !instance->simple_holder_constructed)
        return 0;
    const void* const* slots = instance->simple_value_holder; // the value, then its holder
    if (slots[1] != slots[0] || slots[2] == nullptr)
        return 0;
    return static_cast<const holder*>(static_cast<const void*>(slots + 1))->use_count();
}

/// The complex64 samples behind the scheduler's capsules. They are valid for the one call of
/// `work`. Memory views are several times as quick to make as NumPy arrays.
py::list view_buffers(const py::list& pointers, py::ssize_t count)
{
    py::list views(pointers.size());
    for (std::size_t port = 0; port < pointers.size(); ++port) {
        Py_buffer samples{};
        samples.buf = PyCapsule_GetPointer(PyList_GET_ITEM(pointers.ptr(), port), nullptr);
        samples.itemsize = 8, samples.len = 8 * count, samples.ndim = 1;
        samples.format = const_cast<char*>("Zf"), samples.shape = &count; // the view copies it
        PyObject* view = samples.buf ? PyMemoryView_FromBuffer(&samples) : nullptr;
        if (!view)
            throw py::error_already_set();
        PyList_SET_ITEM(views.ptr(), port, view);
    }
    return views;
}

/// The gateway builds and destroys a Python thread state for each call into Python, which maps and
/// unmaps memory. One more claim on the GIL state, from start() to stop(), keeps it between calls.
void keep_thread_state(bool keep)
{
    thread_local bool kept = false;
    if (keep == kept || PyGILState_GetThisThreadState() != PyThreadState_Get())
        return;
    if (keep)
        PyGILState_Ensure();
    else
        PyGILState_Release(PyGILState_LOCKED);
    kept = keep;
}

} // namespace

void bind_gateway(py::module_& module)
{
    module.def("count_owners", count_owners);
    module.def("keep_thread_state", keep_thread_state);
    module.def("view_buffers", view_buffers);
}
