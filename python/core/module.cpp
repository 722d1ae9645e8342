#include <vexity/base/error.hpp>
#include <vexity/version.hpp>

#include "binding.hpp"

namespace vexity::python {
namespace {

void raise_as(const char* name, const Error& error) {
  // A message may quote a file that is not UTF-8.
  const std::string text = error.what();
  const nb::object message = nb::steal(PyUnicode_DecodeUTF8(text.c_str(), std::ssize(text), "replace"));
  PyErr_SetObject(nb::module_::import_("vexity.error").attr(name).ptr(), message.ptr());
}

void translate(const std::exception_ptr& thrown, void* /*payload*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const DcpError& error) {
    raise_as("DCPError", error);
  } catch (const SolverError& error) {
    raise_as("SolverError", error);
  } catch (const FileError& error) {
    raise_as("FileError", error);
  } catch (const Error& error) {
    PyErr_SetString(PyExc_ValueError, error.what());
  }
}

}  // namespace
}  // namespace vexity::python

NB_MODULE(_core, module) {  // NOLINT(performance-unnecessary-value-param): the macro declares it
  using namespace vexity::python;
  // Programs keep models in global variables, which Python need not free when it exits.
  nb::set_leak_warnings(false);
  nb::register_exception_translator(translate);
  module.attr("version") = VEXITY_VERSION_STRING;
  bind_nodes(module);
  bind_leaves(module);
  bind_models(module);
  bind_functions(module);
  bind_options(module);
  bind_solutions(module);
  bind_cone_programs(module);
  bind_programs(module);
  bind_derivatives(module);
  bind_solvers(module);
  bind_files(module);
}
