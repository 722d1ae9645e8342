#include "cone/validate.hpp"
#include "solvers/checked_solver.hpp"

namespace vexity {
namespace {

class StatelessWorkspace final : public Workspace {
 public:
  explicit StatelessWorkspace(const StatelessSolver& solver) : solver_(solver) {}
  void solve(const ConeProgram& program, const SolveOptions& options, ConeSolution& solution) override {
    solution = {};
    solver_.solve(program, options, solution);
  }

 private:
  const StatelessSolver& solver_;
};

void validate(const ConeProgram& program, const SolveOptions& options) {
  validate(options);
  validate_structure(program);
  validate_values(program);
}

}  // namespace

std::unique_ptr<Workspace> StatelessSolver::prepare(const ConeProgram& /*program*/) const {
  return std::make_unique<StatelessWorkspace>(*this);
}

ConeSolution solve(const ConeProgram& program, const SolveOptions& options) {
  validate(program, options);
  ConeSolution solution;
  CheckedSolver(program, options).solve(options, solution);
  return solution;
}

Plan plan(const ConeProgram& program, const SolveOptions& options) {
  validate(program, options);
  return CheckedSolver(program, options).plan();
}

}  // namespace vexity
