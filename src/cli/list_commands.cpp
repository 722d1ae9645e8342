#include <fmt/core.h>

#include "cli/commands.hpp"
#include "language/builtins.hpp"
#include "solvers/checked_solver.hpp"

namespace vexity::cli {

int run_functions() {
  for (const language::Builtin& builtin : language::builtins()) fmt::print("{}\n", builtin.signature);
  return exit_success;
}

int run_solvers() {
  for (const auto& solver : installed_solvers()) fmt::print("{}\n", solver->name());
  return exit_success;
}

}  // namespace vexity::cli
