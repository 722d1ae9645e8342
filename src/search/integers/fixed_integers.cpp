#include "search/integers/fixed_integers.hpp"

#include "cone/cones.hpp"
#include "search/integers/formulation/domain.hpp"
#include "search/integers/formulation/presolve.hpp"

namespace vexity {
namespace {

// With x <= M z and z = 0, the cone t^2 <= x has no interior. A solver then finds t only to the root of its tolerance,
// where propagation finds that it is 0.
void fix_implied_variables(ConeProgram& program) {
  if (std::ranges::all_of(program.cones, is_linear, &Cone::kind)) return;
  const mip::RowForm form(program);
  mip::Domain domain(form);
  if (!domain.propagate()) return;
  for (int j = 0; j < program.variables(); ++j) {
    if (domain.is_fixed(j)) program.lower[j] = program.upper[j] = domain.lower(j);
  }
}

}  // namespace

MeasuredSolution solve_remainder(const ConeProgram& fixed, const Task& task, const Context& context) {
  MeasuredSolution first = solve_continuous(fixed, task, context);
  if (first.solution.status != Status::inaccurate && first.solution.status != Status::failed) return first;
  const mip::Presolved presolved(fixed, true, context.deadline);
  MeasuredSolution second = solve_continuous(presolved.form().relaxation(), task, context);
  if (second.solution.status != Status::optimal && second.solution.status != Status::infeasible) return first;
  if (second.solution.status == Status::optimal) second.solution.x = presolved.original_point(second.solution.x);
  second.solution.z.clear();
  return second;
}

MeasuredSolution solve_with_integers_fixed(const ConeProgram& program, ConstSpan x, const Task& task,
                                           const Context& context) {
  ConeProgram fixed = with_explicit_bounds(program);
  for (const int j : std::exchange(fixed.integers, {})) {
    fixed.lower[j] = fixed.upper[j] = std::min(std::max(std::round(x[j]), fixed.lower[j]), fixed.upper[j]);
  }
  fix_implied_variables(fixed);
  Task own = for_fallback(task);
  own.presolve = true;
  own.wanted = Wanted::point;
  return solve_remainder(fixed, own, context.quiet());
}

}  // namespace vexity
