#include "search/program_solver.hpp"

#include "recast/restored_rotations.hpp"
#include "search/integers/second_search.hpp"

namespace vexity {

ProgramSolver::ProgramSolver(const ConeProgram& program, const Task& task, Numbers numbers)
    : solver_(program.integers.empty() ? Either(std::in_place_type<ContinuousSolver>, program, task, numbers)
                                       : Either(std::in_place_type<CheckedSearch>, program, task)) {}

Reducer& ProgramSolver::reducer() {
  return std::visit([](auto& solver) -> Reducer& { return solver.reducer(); }, solver_);
}

const Checker& ProgramSolver::checker() const {
  return std::visit([](const auto& solver) -> const Checker& { return solver.checker(); }, solver_);
}

Plan ProgramSolver::plan(const Task& task) {
  auto* continuous = std::get_if<ContinuousSolver>(&solver_);
  return continuous != nullptr ? continuous->plan(task) : reducer().plan();
}

bool ProgramSolver::take_new_values(Change change) {
  auto* continuous = std::get_if<ContinuousSolver>(&solver_);
  if (continuous != nullptr) continuous->note_change(change);
  return continuous != nullptr;
}

void ProgramSolver::solve(const Task& task, const Context& context, ConeSolution& solution, Audit* audit) {
  reducer().method().check_options(task);
  if (auto* continuous = std::get_if<ContinuousSolver>(&solver_)) {
    continuous->solve(task, context, solution, audit);
  } else {
    search_and_confirm(std::get<CheckedSearch>(solver_), task, context, solution, audit);
  }
}

MeasuredSolution solve_once(const ConeProgram& program, const Task& task, const Context& context) {
  ProgramSolver solver(program, task);
  ConeSolution solution;
  solver.solve(task, context, solution);
  return {std::move(solution), solver.checker().objective()};
}

NamedSolution solve_validated(const ConeProgram& program, const SolveOptions& options) {
  const Task task(options);
  const recast::RestoredRotations restored(program);
  ContextOwner owner;
  ProgramSolver solver(restored.program(), task);
  const Context context = owner.start(options);
  if (solver.has_plan_for_log(context)) context.log.write(to_string(solver.plan(task)));
  NamedSolution result{{}, solver.name()};
  solver.solve(task, context, result.solution);
  restored.retrieve(result.solution);
  return result;
}

}  // namespace vexity
