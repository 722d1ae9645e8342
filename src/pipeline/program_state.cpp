#include "pipeline/program_state.hpp"

#include "base/stopwatch.hpp"

namespace vexity::detail {

ProgramState::ProgramState(std::shared_ptr<const Model> model, SolveOptions solve_options)
    : program_(std::make_shared<ConeProgram>()),
      compilation_(std::make_shared<const Compilation>(std::move(model), *program_)),
      parameters(*compilation_),
      options(std::move(solve_options)) {
  parameters.take_current();
}

ProgramState::ProgramState(const ProgramState& other)
    : program_(other.compilation_->parameters().empty() ? other.program_
                                                        : std::make_shared<ConeProgram>(*other.program_)),
      compilation_(other.compilation_),
      parameters(other.parameters),
      options(other.options) {}

const ConeProgram& ProgramState::current_program() {
  if (parameters.write_to(*program_)) is_validated_ = false;
  return *program_;
}

void ProgramState::solve(Outcome& outcome) {
  const Stopwatch clock;
  const ConeProgram& program = current_program();
  if (!is_validated_) compilation_->require_usable(program);
  is_validated_ = true;
  if (!solver_ || options.solver != solver_asked_for_) {
    solver_.emplace(choose_solver(program, options.solver), program);
    solver_asked_for_ = options.solver;
  }
  outcome.compilation = compilation_;
  outcome.answer.forget();
  outcome.cone.status = Status::failed;
  outcome.parameter_slots.assign(parameters.slots().begin(), parameters.slots().end());
  outcome.solver = solver_->name();
  outcome.edge_slack = std::max(100 * options.tolerance, 1e-8);
  solver_->solve(options, outcome.cone);
  outcome.seconds = clock.seconds();
}

}  // namespace vexity::detail
