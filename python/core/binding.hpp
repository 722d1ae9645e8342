#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

// The extension module vexity._core. It is private to the Python package, and python/vexity/_core.pyi lists what it
// has. Each of these functions adds one part.

namespace vexity::python {

namespace nb = nanobind;

void bind_nodes(nb::module_& module);
void bind_functions(nb::module_& module);
void bind_leaves(nb::module_& module);
void bind_models(nb::module_& module);
void bind_options(nb::module_& module);
void bind_solutions(nb::module_& module);
void bind_programs(nb::module_& module);
void bind_derivatives(nb::module_& module);
void bind_cone_programs(nb::module_& module);
void bind_solvers(nb::module_& module);
void bind_files(nb::module_& module);

}  // namespace vexity::python
