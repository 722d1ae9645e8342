#include <ostream>

#include <vexity/pipeline/problem.hpp>

#include "pipeline/program_state.hpp"

namespace vexity {

struct Problem::Shared {
  std::shared_ptr<const Model> model;
  std::mutex mutex;
  /// What earlier solves compiled. A solve takes one out while it runs, so several threads can solve at once.
  std::vector<Program> idle;
};

Problem::Problem(Model model) : shared_(std::make_shared<Shared>()) {
  const Expr& objective = model.objective;
  if (!objective.shape().is_scalar()) {
    fail<ShapeError>("the objective must be a scalar, but {} is {}", detail::brief(objective),
                     to_string(objective.shape()));
  }
  if (objective.is_complex()) {
    fail<ValueError>("the objective must be real, but {} is complex; take its real part", detail::brief(objective));
  }
  shared_->model = std::make_shared<const Model>(std::move(model));
}

const Model& Problem::model() const { return *shared_->model; }

Check Problem::check() const { return Check(model()); }

Program Problem::compile(const SolveOptions& options) const {
  validate(options);
  return Program(std::make_unique<detail::ProgramState>(shared_->model, options));
}

Solution Problem::solve(const SolveOptions& options) const {
  std::unique_lock lock(shared_->mutex);
  std::optional<Program> program;
  if (!shared_->idle.empty()) {
    program = std::move(shared_->idle.back());
    shared_->idle.pop_back();
  }
  lock.unlock();
  if (program) {
    program->state_->parameters.take_current();
  } else {
    program = compile(options);
  }
  // The same problem at the same values must give the same result, whatever was solved before.
  SolveOptions cold = options;
  cold.warm_start = false;
  Solution solution = program->solve(cold);
  lock.lock();
  shared_->idle.push_back(std::move(*program));
  return solution;
}

Problem minimize(const Expr& objective, std::vector<Constraint> constraints) {
  return Problem({Sense::minimize, objective, std::move(constraints)});
}

Problem maximize(const Expr& objective, std::vector<Constraint> constraints) {
  return Problem({Sense::maximize, objective, std::move(constraints)});
}

Problem satisfy(std::vector<Constraint> constraints) { return Problem({Sense::satisfy, 0, std::move(constraints)}); }

std::string to_string(const Problem& problem) { return to_string(problem.model()); }
std::ostream& operator<<(std::ostream& out, const Problem& problem) { return out << to_string(problem); }
std::ostream& operator<<(std::ostream& out, Status status) { return out << to_string(status); }

}  // namespace vexity
