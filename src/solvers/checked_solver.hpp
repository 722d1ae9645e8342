#pragma once

#include <vexity/solvers/solver.hpp>

#include "cone/checker.hpp"

namespace vexity {

/// The solvers of this build, the preferred one first.
const std::vector<std::shared_ptr<const Solver>>& installed_solvers();

/// The solver of that name, or the first that fits if the name is empty. Throws SolverError.
std::shared_ptr<const Solver> choose_solver(const ConeProgram& program, const std::string& name);

/// Throws ValueError at an option outside its range.
void validate(const SolveOptions& options);

/// A solver prepared for one pattern, whose every answer goes through the check.
class CheckedSolver {
 public:
  CheckedSolver(const Solver& solver, const ConeProgram& program);

  const std::string& name() const { return name_; }
  void solve(const ConeProgram& program, const SolveOptions& options, ConeSolution& solution);

 private:
  std::string name_;
  std::unique_ptr<Workspace> workspace_;
  Checker checker_;
};

}  // namespace vexity
