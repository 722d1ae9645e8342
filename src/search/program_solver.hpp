#pragma once

#include <variant>

#include "search/integers/checked_search.hpp"
#include "solve/continuous_solver.hpp"

namespace vexity {

/// The door of the back end: any cone program, with or without integers, to a checked answer.
class ProgramSolver {
 public:
  /// `program` must outlive this. Throws SolverError where no method fits.
  ProgramSolver(const ConeProgram& program, const Task& task, Numbers numbers = Numbers::fixed);

  const std::string& name() { return reducer().method().name(); }
  /// Whether the task asks for the same solver and reductions as the first one did.
  bool serves(const Task& task) { return reducer().serves(task); }
  Plan plan(const Task& task);
  /// Whether there is a plan to log: the log is on, and the reductions have ended before the deadline.
  bool has_plan_for_log(const Context& context) {
    return context.log.is_on() && reducer().try_to_reduce(context.deadline);
  }
  /// It has measured the last solution.
  const Checker& checker() const;

  /// To be called when the values of the program have changed. Returns false if that calls for a new ProgramSolver:
  /// which solvers take a program with integers depends on its values.
  bool take_new_values(Change change);
  /// The audit may be null.
  void solve(const Task& task, const Context& context, ConeSolution& solution, Audit* audit = nullptr);

 private:
  using Either = std::variant<ContinuousSolver, CheckedSearch>;

  Reducer& reducer();

  Either solver_;
};

/// The same for a program that is solved only once.
MeasuredSolution solve_once(const ConeProgram& program, const Task& task, const Context& context);

struct NamedSolution {
  ConeSolution solution;
  std::string solver;
};

/// Throws ValueError at malformed data or options, and at a P that is clearly indefinite.
void validate(const ConeProgram& program, const SolveOptions& options);
/// As the public `solve`, for a program and options that have been validated.
NamedSolution solve_validated(const ConeProgram& program, const SolveOptions& options);

}  // namespace vexity
