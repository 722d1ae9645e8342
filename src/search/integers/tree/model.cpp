#include "search/integers/tree/model.hpp"

#include "presolve/dualize.hpp"
#include "search/integers/formulation/extended.hpp"
#include "search/integers/formulation/perspective.hpp"
#include "search/integers/relaxations/conic.hpp"
#include "search/integers/relaxations/polyhedral.hpp"

namespace vexity::mip {

SearchModel::SearchModel(const RowForm& presolved, Relaxations relaxations, const Task& given, const Context& context)
    : form(presolved), integers(presolved.integers()), task(given), pruning(presolved, given) {
  task.presolve = true;
  task.wanted = Wanted::value;
  task.start = nullptr;

  const bool is_linear = form.cones.empty() && form.quadratic.empty();
  const Switches switches = given.presolve && !is_linear ? Switches(form, context.deadline) : Switches();
  definitions = extract_diagonals(form, switches);
  const bool splits_all = relaxations == Relaxations::polyhedral;
  extend(form, switches, splits_all);
  plain = form.relaxation();
  const int perspectives = take_perspectives(form, switches);
  context.log.line("{}: {} variables, of which {} are integers; {} linear rows; {} cones, of which {} are perspectives",
                   splits_all ? "outer approximation" : "branch and bound", form.variables(), integers.size(),
                   form.linear_rows(), form.cones.size(), perspectives);

  const ConeProgram relaxed = form.relaxation();
  root = relaxed_from(solve_continuous(relaxed, task, context.quiet()), context);
  needs_reductions = relaxed.has(ConeKind::semidefinite) &&
                     (presolve::dual_is_smaller(relaxed) || chordal_decomposition()->accepts(relaxed));
  if (splits_all && root.status == Status::optimal) simplex_units = mip::simplex_units(form, root.x);
}

}  // namespace vexity::mip
