#pragma once

#include <vexity/solvers/solver.hpp>

#include "cone/checker.hpp"
#include "presolve/stages.hpp"

namespace vexity {

/// The solvers of this build, the preferred one first.
const std::vector<std::shared_ptr<const Solver>>& installed_solvers();

/// The solver of that name, or the first that fits if the name is empty. Throws SolverError.
std::shared_ptr<const Solver> choose_solver(const ConeProgram& program, const std::string& name);

/// Throws ValueError at an option outside its range.
void validate(const SolveOptions& options);

/// A solver for one program, behind its reductions. Every answer goes through the check on the program itself.
class CheckedSolver {
 public:
  /// `program` must outlive this. Its values may change between solves.
  CheckedSolver(std::shared_ptr<const Solver> solver, const ConeProgram& program);

  const std::string& name() const { return name_; }
  void solve(const SolveOptions& options, ConeSolution& solution);

 private:
  void reduce();
  /// Retrieves and judges the solver's answer.
  void judge(const SolveOptions& options, ConeSolution& solution);
  void confirm_feasible(const SolveOptions& options, ConeSolution& solution) const;

  std::shared_ptr<const Solver> solver_;
  std::string name_;
  const ConeProgram& program_;
  presolve::Stages stages_;
  std::unique_ptr<Workspace> workspace_;
  Checker checker_;
  ConeSolution claim_;
  ConeSolution retry_;
};

}  // namespace vexity
