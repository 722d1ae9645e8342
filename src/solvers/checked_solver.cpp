#include "solvers/checked_solver.hpp"

#include "base/fail.hpp"
#include "cone/validate.hpp"
#include "presolve/dualize.hpp"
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

CheckedSolver::CheckedSolver(std::shared_ptr<const Solver> solver, const ConeProgram& program)
    : solver_(std::move(solver)), name_(solver_->name()), program_(program), stages_(program), checker_(program) {}

void CheckedSolver::reduce() {
  if (workspace_ && stages_.empty()) return;
  stages_ = presolve::Stages(program_);
  if (presolve::dual_is_smaller(program_)) {
    stages_.apply(bounds_to_rows());
    stages_.apply(dualize());
  }
  workspace_ = solver_->prepare(stages_.last());
}

void CheckedSolver::judge(const SolveOptions& options, ConeSolution& solution) {
  solution = claim_;
  stages_.retrieve(solution);
  checker_.judge(program_, options.tolerance, solution);
}

// A ray proves only that the dual is infeasible.
void CheckedSolver::confirm_feasible(const SolveOptions& options, ConeSolution& solution) const {
  ConeProgram without_objective = program_;
  without_objective.P = {};
  std::ranges::fill(without_objective.q, 0.0);
  ConeSolution point;
  CheckedSolver(solver_, without_objective).solve(options, point);
  if (has_solution(point.status)) return;
  solution.status = point.status;
  solution.z = std::move(point.z);
}

void CheckedSolver::solve(const SolveOptions& options, ConeSolution& solution) {
  reduce();
  workspace_->solve(stages_.last(), options, claim_);
  judge(options, solution);
  if (stages_.empty()) return;
  // What is accurate in the reduced program need not be so in this one.
  SolveOptions tighter = options;
  while (claim_.status == Status::optimal &&
         (solution.status == Status::inaccurate || solution.status == Status::failed) &&
         tighter.tolerance > 1e-3 * options.tolerance) {
    tighter.tolerance /= 30;
    workspace_->resume(stages_.last(), tighter, claim_);
    judge(options, retry_);
    if (worst(retry_.residuals) < worst(solution.residuals)) std::swap(solution, retry_);
    solution.iterations = claim_.iterations;
  }
  if (solution.status == Status::unbounded) confirm_feasible(options, solution);
}

ConeSolution solve(const ConeProgram& program, const SolveOptions& options) {
  validate(options);
  validate_structure(program);
  validate_values(program);
  ConeSolution solution;
  CheckedSolver(choose_solver(program, options.solver), program).solve(options, solution);
  return solution;
}

}  // namespace vexity
