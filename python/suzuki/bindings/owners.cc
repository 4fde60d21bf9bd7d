// GNU Radio has no call that tells whether a flowgraph still holds a block. The block's shared_ptr
// does, and pybind11 has kept it in the same place in an instance from 2.2 to 3.0.
#include <pybind11/pybind11.h>

#include <cstring>
#include <memory>

namespace py = pybind11;

namespace
{

/// The use count of the shared_ptr inside a pybind11 object, or 0 if the object is of another
/// shape.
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

} // namespace

void bind_owners(py::module_& module) { module.def("count_owners", count_owners); }
