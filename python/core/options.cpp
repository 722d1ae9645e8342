#include "methods/options.hpp"

#include "binding.hpp"
#include "interruption.hpp"

namespace vexity::python {
namespace {

// A notebook shows what goes to sys.stdout, and not what goes to the process's standard error.
void print_line(std::string_view line) {
  const nb::gil_scoped_acquire gil;
  nb::print(nb::str(line.data(), line.size()));
}

}  // namespace

void bind_options(nb::module_& module) {
  InterruptWatch::prepare();
  nb::class_<SolveOptions>(module, "Options")
      .def(nb::init())
      .def_rw("solver", &SolveOptions::solver)
      .def_rw("tolerance", &SolveOptions::tolerance)
      .def_rw("max_iterations", &SolveOptions::max_iterations)
      .def_rw("time_limit", &SolveOptions::time_limit)
      .def_rw("threads", &SolveOptions::threads)
      .def_rw("mip_gap", &SolveOptions::mip_gap)
      .def_rw("max_nodes", &SolveOptions::max_nodes)
      .def_rw("presolve", &SolveOptions::presolve)
      .def_rw("warm_start", &SolveOptions::warm_start)
      .def_rw("solver_options", &SolveOptions::solver_options)
      .def_rw("quasiconvex", &SolveOptions::quasiconvex)
      .def_prop_rw(
          "verbose", [](const SolveOptions& options) { return options.verbose; },
          [](SolveOptions& options, bool verbose) {
            options.verbose = verbose;
            options.log = nullptr;
            if (verbose) options.log = print_line;
          })
      .def("validate", [](const SolveOptions& options) { validate(options); });
}

}  // namespace vexity::python
