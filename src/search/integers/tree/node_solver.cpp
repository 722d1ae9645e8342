#include "search/integers/tree/node_solver.hpp"

#include "search/integers/fixed_integers.hpp"

namespace vexity::mip {
namespace {

// A point is taken if it violates no constraint by more than this many tolerances. The last solve mends the rest.
constexpr double tolerances_of_violation = 100;
// The work of a solve with fixed integers for each row and non-zero, and of propagation for each term that it reads.
constexpr double trial_work_per_entry = 1e4;
constexpr double propagation_work_per_term = 30;

}  // namespace

NodeSolver::NodeSolver(const SearchModel& model)
    : model_(model),
      domain_(model.form),
      has_root_point_(domain_.propagate()),
      root_mark_(domain_.mark()),
      fixed_(model.plain) {
  if (!model.simplex_units) return;
  polyhedral_.emplace(model.form, *model.simplex_units, make_linear_model());
  polyhedral_->learn(model.root.z);
}

bool NodeSolver::return_to_root() {
  domain_.undo(root_mark_);
  domain_.limit_objective(model_.pruning.improving_limit(incumbent_));
  has_root_point_ = has_root_point_ && domain_.propagate();
  root_mark_ = domain_.mark();
  return has_root_point_;
}

bool NodeSolver::fixes_all_integers() const {
  return std::ranges::all_of(model_.integers, [&](int j) { return domain_.is_fixed(j); });
}

void NodeSolver::offer(const Incumbent& other) {
  if (other.objective >= incumbent_.objective) return;
  incumbent_ = other;
  domain_.limit_objective(model_.pruning.improving_limit(incumbent_));
}

Relaxed NodeSolver::relax(Effort effort, const Relaxed* parent, const Context& context) {
  if (polyhedral_) {
    Relaxed relaxed = polyhedral_->solve(domain_, {cutoff(), effort}, context);
    if (relaxed.status != Status::failed || effort == Effort::probe) return relaxed;
  }
  return relax_exactly(effort, parent, context);
}

Relaxed NodeSolver::relax_exactly(Effort effort, const Relaxed* parent, const Context& context) {
  if (!conic_) conic_.emplace(model_.form, model_.task, model_.needs_reductions);
  Relaxed relaxed = conic_->solve(domain_, {cutoff(), effort, parent}, context);
  if (polyhedral_) polyhedral_->learn(relaxed.z);
  return relaxed;
}

NodeSolver::Trial NodeSolver::try_integers(ConstSpan x, const Context& context) {
  Vector values;
  for (const int j : model_.integers)
    values.push_back(std::clamp(std::round(x[j]), domain_.lower(j), domain_.upper(j)));
  if (const auto known = bounds_of_trials_.find(values); known != bounds_of_trials_.end())
    return {known->second, false};
  const int mark = domain_.mark();
  bool has_point = true;
  for (int k = 0; k < length(values) && has_point; ++k) has_point = domain_.fix(model_.integers[k], values[k]);
  const Trial trial = has_point && domain_.propagate() ? solve_fixed(context) : Trial{};
  domain_.undo(mark);
  if (!context.is_exhausted()) bounds_of_trials_.emplace(std::move(values), trial.bound);
  return trial;
}

NodeSolver::Trial NodeSolver::solve_fixed(const Context& context) {
  impose(domain_, model_.form, fixed_);
  work_of_trials_ += trial_work_per_entry * (fixed_.rows() + fixed_.A.nonzeros());
  MeasuredSolution measured = solve_remainder(fixed_, model_.task, context);
  const bool is_feasible = has_solution(measured.solution.status) &&
                           measured.solution.residuals.primal <= tolerances_of_violation * model_.task.tolerance;
  Relaxed relaxed = relaxed_from(std::move(measured), context);
  if (is_feasible) {
    for (const auto& [j, value] : model_.definitions) relaxed.x[j] = value.at(relaxed.x);
    offer({relaxed.value, relaxed.error, std::move(relaxed.x)});
  }
  return {bound_from(relaxed), true, polyhedral_ && polyhedral_->learn(relaxed.z)};
}

double NodeSolver::work() const {
  return (polyhedral_ ? polyhedral_->work() : 0) + (conic_ ? conic_->work() : 0) + work_of_trials_ +
         propagation_work_per_term * domain_.work();
}

}  // namespace vexity::mip
