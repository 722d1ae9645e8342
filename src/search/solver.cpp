#include <fmt/format.h>

#include "base/definiteness.hpp"
#include "base/eigen_sparse.hpp"
#include "base/fail.hpp"
#include "cone/validate.hpp"
#include "linalg/definiteness.hpp"
#include "methods/options.hpp"
#include "recast/restored_rotations.hpp"
#include "search/program_solver.hpp"

namespace vexity {

void validate(const ConeProgram& program, const SolveOptions& options) {
  validate(options);
  if (options.start.values() != nullptr)
    fail<ValueError>("a start names the variables of a Problem, so a cone program takes none");
  validate_structure(program);
  validate_values(program);
  if (!linalg::is_semidefinite(program.P, coarsest_noise))
    fail<ValueError>("P is not positive semidefinite: {}", describe_indefinite(eigen_view(program.P)));
}

ConeSolution solve(const ConeProgram& program, const SolveOptions& options) {
  validate(program, options);
  return solve_validated(program, options).solution;
}

Plan plan(const ConeProgram& program, const SolveOptions& options) {
  validate(program, options);
  const recast::RestoredRotations restored(program);
  const Task task(options);
  return ProgramSolver(restored.program(), task).plan(task);
}

std::string to_string(const Plan& plan) {
  return fmt::format(
      "class       {}\nreductions  {}\nsolver      {}, since {}\ndata        {} variables, {} rows, {} non-zeros\n",
      plan.problem_class, plan.reductions.empty() ? "none" : fmt::to_string(fmt::join(plan.reductions, ", ")),
      plan.solver, plan.reason, plan.program.variables(), plan.program.rows(),
      std::int64_t{plan.program.A.nonzeros()} + plan.program.P.nonzeros());
}

}  // namespace vexity
