#pragma once

#include <string>
#include <vector>

namespace gr::suzuki
{

/// The instruction sets that this binary has and this CPU runs, fastest first.
std::vector<std::string> vector_paths();

/// For tests and benchmarks: noise, and delay lines built from now on, use the named path.
void use_vector_path(const std::string& name);

} // namespace gr::suzuki
