#include "vector_ops.h"

#include <gnuradio/suzuki/vector_path.h>

#include <atomic>
#include <stdexcept>

namespace gr::suzuki
{
namespace
{

std::vector<const vector_ops*> usable_ops()
{
    std::vector<const vector_ops*> usable;
#ifdef SUZUKI_X86
    const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    if (avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
        usable.push_back(&avx512_ops);
    if (avx2)
        usable.push_back(&avx2_ops);
#endif
    usable.push_back(&portable_ops);
    return usable;
}

std::atomic<const vector_ops*>& chosen_ops()
{
    static std::atomic<const vector_ops*> chosen{usable_ops().front()};
    return chosen;
}

} // namespace

const vector_ops& current_ops() { return *chosen_ops(); }

std::vector<std::string> vector_paths()
{
    std::vector<std::string> names;
    for (const vector_ops* ops : usable_ops())
        names.emplace_back(ops->name);
    return names;
}

void use_vector_path(const std::string& name)
{
    for (const vector_ops* ops : usable_ops()) {
        if (name == ops->name) {
            chosen_ops() = ops;
            return;
        }
    }
    throw std::invalid_argument("this CPU has no vector path named " + name);
}

} // namespace gr::suzuki
