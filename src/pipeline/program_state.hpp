#pragma once

#include "pipeline/outcome.hpp"
#include "pipeline/parameter_values.hpp"
#include "solvers/checked_solver.hpp"

namespace vexity::detail {

/// The contents of a Program.
class ProgramState {
 public:
  ProgramState(std::shared_ptr<const Model> model, SolveOptions solve_options);
  /// The copy prepares a solver of its own when it first needs one.
  ProgramState(const ProgramState& other);
  ProgramState& operator=(const ProgramState&) = delete;

  const Compilation& compilation() const { return *compilation_; }
  const ConeProgram& current_program();
  void solve(Outcome& outcome);

 private:
  /// Copies share it unless there are parameters.
  std::shared_ptr<ConeProgram> program_;
  std::shared_ptr<const Compilation> compilation_;
  std::optional<CheckedSolver> solver_;
  std::string solver_asked_for_;
  bool is_validated_ = false;

 public:
  ParameterValues parameters;
  SolveOptions options;
};

}  // namespace vexity::detail
