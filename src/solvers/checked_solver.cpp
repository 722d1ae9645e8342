#include "solvers/checked_solver.hpp"

#include "base/fail.hpp"
#include "cone/validate.hpp"
#include "solvers/builtin/builtin.hpp"

namespace vexity {

const std::vector<std::shared_ptr<const Solver>>& installed_solvers() {
  static const std::vector<std::shared_ptr<const Solver>> solvers = {builtin_solver()};
  return solvers;
}

std::shared_ptr<const Solver> choose_solver(const ConeProgram& program, const std::string& name) {
  std::string objections;
  std::string fitting;
  for (const auto& solver : installed_solvers()) {
    const bool wanted = name.empty() || solver->name() == name;
    const std::optional<std::string> objection = solver->objection(program);
    if (wanted && !objection) return solver;
    if (wanted) objections += fmt::format("{}{}: {}", objections.empty() ? "" : "; ", solver->name(), *objection);
    if (!objection) fitting += (fitting.empty() ? "" : ", ") + solver->name();
  }
  if (name.empty()) fail<SolverError>("no solver fits this {} ({})", problem_class(program), objections);
  if (objections.empty()) objections = fmt::format("no solver named '{}' is installed", name);
  fail<SolverError>("{}; solvers that fit this {}: {}", objections, problem_class(program),
                    fitting.empty() ? "none" : fitting);
}

void validate(const SolveOptions& options) {
  if (!(options.tolerance > 0 && options.tolerance < 1)) {
    fail<ValueError>("the tolerance is {}, but must lie strictly between 0 and 1", options.tolerance);
  }
  if (!(options.time_limit >= 0)) fail<ValueError>("the time limit is {}, but must be at least 0", options.time_limit);
  if (options.max_iterations < 0) {
    fail<ValueError>("the iteration limit is {}, but must be at least 0", options.max_iterations);
  }
  if (options.threads < 1) fail<ValueError>("the number of threads is {}, but must be at least 1", options.threads);
}

CheckedSolver::CheckedSolver(const Solver& solver, const ConeProgram& program)
    : name_(solver.name()), workspace_(solver.prepare(program)), checker_(program) {}

void CheckedSolver::solve(const ConeProgram& program, const SolveOptions& options, ConeSolution& solution) {
  workspace_->solve(program, options, solution);
  checker_.judge(program, options.tolerance, solution);
}

ConeSolution solve(const ConeProgram& program, const SolveOptions& options) {
  validate(options);
  validate_structure(program);
  validate_values(program);
  ConeSolution solution;
  CheckedSolver(*choose_solver(program, options.solver), program).solve(program, options, solution);
  return solution;
}

}  // namespace vexity
