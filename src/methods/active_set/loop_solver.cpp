#include "methods/active_set/loop_solver.hpp"

#include "base/stopwatch.hpp"
#include "cone/units/natural_units.hpp"
#include "linalg/vectors.hpp"
#include "methods/active_set/tuning.hpp"

namespace vexity::active_set {

double Layout::predicted_work(const ConeProgram& program, Change change) const {
  int freedom = length(fronts.front_at) - length(roles.definitions);
  for (int j = 0; j < program.variables(); ++j) freedom -= program.lower_bound(j) == program.upper_bound(j) ? 1 : 0;
  for (const LimitingRow& limiting : roles.limiting_rows) freedom -= roles.is_equality[limiting.row];
  const double iterations = tuning::guessed_changes * std::sqrt(std::max(freedom, 0));
  double changes = iterations;
  for (const int row : roles.general_rows) changes += roles.is_equality[row];
  if (std::min<double>(changes, limits.count()) > Tableau::most_held(limits.count())) return infinity;
  const double solve = Tableau::solve_work(fronts, limits);
  const double update = WorkingSet::update_work(changes);
  const double work = 2 * solve + iterations * (update + WorkingSet::minimum_work(changes, limits.count()));
  return change == Change::vectors ? work : work + fronts.factor_work + changes * (solve + update);
}

LoopSolver::LoopSolver(const ConeProgram& program, Layout& layout)
    : roles_(layout.roles),
      fronts_(layout.fronts),
      limits_(layout.limits),
      tableau_(program, roles_, fronts_, limits_),
      set_(limits_, tableau_),
      method_(limits_, set_),
      first_sides_(limits_.count()),
      point_(roles_.unknowns()),
      values_(limits_.count()) {}

void LoopSolver::solve(const ConeProgram& program, NaturalUnits& natural, const Task& task, const Context& context,
                       ConeSolution& claim) {
  claim.x.resize(program.variables());
  claim.z.resize(program.rows());
  claim.iterations = 0;
  earlier_work_ = set_.work();
  claim.status = start(program, natural, task) ? iterate(earlier_work_ + task.most_work, context, claim.iterations)
                                               : Status::failed;
  if (claim.status != Status::failed) {
    method_.finish(task.tolerance);
    recover(program, claim);
    if (!linalg::all_finite(claim.x)) claim.status = Status::failed;
  }
  has_working_set_ = claim.status != Status::failed;
}

void LoopSolver::refine(const ConeProgram& program, ConeSolution& claim) {
  claim.status = has_working_set_ ? Status::optimal : Status::failed;
  if (!has_working_set_) return;
  method_.refine(program);
  recover(program, claim);
}

bool LoopSolver::start(const ConeProgram& program, NaturalUnits& natural, const Task& task) {
  const bool has_new_matrices = std::exchange(has_new_matrices_, false);
  if (has_new_matrices) limits_.load_matrix(program);
  if (!limits_.load_limits(program) || !tableau_.load_vectors(program)) return false;
  const auto factor = [&](std::span<const Side> sides) {
    set_.factor(program, sides, roles_.leaning, objective_unit_, task.most_work);
  };
  if (has_working_set_ && task.warm_start && task.start == nullptr && set_.suits_limits()) {
    if (has_new_matrices || pays_to_absorb_changes()) {
      factor(set_.sides());
    } else if (set_.is_worn()) {
      set_.refactor_schur_complement();
    }
  } else {
    const Units& units = natural.of(program);
    limits_.set_units(program, units);
    objective_unit_ = units.objective;
    guess_sides(program, task.start);
    factor(first_sides_);
    method_.reset(objective_unit_);
  }
  set_.take_vectors();
  method_.begin();
  return true;
}

// A new factorization loses the stored columns, so it must save more than it takes to compute them again.
bool LoopSolver::pays_to_absorb_changes() const {
  const int absorbable = set_.absorbable_changes();
  if (absorbable < tuning::least_changes_to_absorb) return false;
  const auto step_work = [&](int changes) {
    return WorkingSet::update_work(changes) + WorkingSet::minimum_work(changes, limits_.count());
  };
  const double saved = step_work(set_.changes()) - step_work(set_.changes() - absorbable);
  return tuning::steps_to_pay_back * saved > fronts_.factor_work + set_.changes() * tableau_.solve_work();
}

// With a start, the constraints that it meets or violates are active. Without one, only those are that are sure to
// be or very likely: the fixed unknowns, and those outside the dynamics that their cost presses to a lower limit.
void LoopSolver::guess_sides(const ConeProgram& program, const ConeSolution* start) {
  std::ranges::fill(first_sides_, Side::within);
  for (int i = 0; i < limits_.on_unknowns(); ++i) {
    const int j = limits_.unknown[i];
    const Front& front = fronts_.fronts[fronts_.front_at[limits_.position[i]]];
    const bool is_pressed =
        front.width == 1 && front.reach.empty() && j < program.variables() && program.q[j] > 0 && limits_.lower[i] >= 0;
    if (tableau_.can_pin(i) && (limits_.is_fixed(i) || is_pressed)) first_sides_[i] = Side::lower;
  }
  if (start == nullptr || length(start->x) != program.variables()) return;
  for (int j = 0; j < program.variables(); ++j) {
    if (const int at = fronts_.position[j]; at >= 0) point_[at] = start->x[j];
  }
  for (const Definition& definition : roles_.definitions) {
    if (definition.slack < 0) continue;
    double& slack = point_[fronts_.position[definition.slack]] = program.b[definition.row];
    for (const auto [j, place] : roles_.pattern.of(definition.row)) slack -= program.A.values[place] * start->x[j];
  }
  limits_.find_values(point_, values_);
  for (int i = 0; i < limits_.count(); ++i) {
    if ((limits_.is_fixed(i) && tableau_.can_pin(i)) || std::isnan(values_[i])) continue;
    first_sides_[i] = side_at(i, values_[i]);
  }
}

Side LoopSolver::side_at(int i, double value) const {
  const double near = tuning::near_limit * limits_.unit[i];
  const bool is_soft = i >= limits_.first_soft();
  if (value <= limits_.lower[i] + near) return is_soft && value < limits_.lower[i] - near ? Side::below : Side::lower;
  if (value >= limits_.upper[i] - near) return is_soft && value > limits_.upper[i] + near ? Side::above : Side::upper;
  return Side::within;
}

Status LoopSolver::iterate(double most_work, const Context& context, int& iterations) {
  const Stopwatch clock;
  for (;; ++iterations) {
    const bool is_optimal = method_.reaches_optimum();
    if (context.deadline.has_passed()) return Status::limit;
    if (is_optimal) return Status::optimal;
    if (context.iterations.is_spent() || set_.work() > most_work) return Status::limit;
    const bool is_cycling = iterations > tuning::most_iterations_per_constraint * limits_.count();
    if (is_cycling || !method_.change_set()) return Status::failed;
    context.iterations.spend(1);
    if (context.progress != nullptr) context.report({iterations + 1, method_.violation(), clock.seconds()});
  }
}

void LoopSolver::recover(const ConeProgram& program, ConeSolution& claim) {
  for (const int i : set_.active()) {
    if (i >= limits_.on_unknowns() && !set_.is_beyond(i) && set_.limit_of(i) == 0)
      limits_.clear_noise(i, method_.primal_noise(), tableau_.point());
  }
  std::ranges::fill(claim.z, 0.0);
  tableau_.recover(program, claim.x, claim.z);
  // Rounding leaves a variable beside its limit. An answer meets the limits exactly.
  for (int i = 0; i < limits_.on_unknowns() && limits_.unknown[i] < program.variables(); ++i) {
    double& x = claim.x[limits_.unknown[i]];
    x = std::min(std::max(x, limits_.lower[i]), limits_.upper[i]);
  }
  for (const int i : set_.active()) {
    if (i < limits_.on_unknowns() && limits_.unknown[i] < program.variables())
      claim.x[limits_.unknown[i]] = set_.limit_of(i);
    if (i < limits_.first_soft() && method_.multiplier(i) != 0)
      limits_.write_dual(program, i, method_.multiplier(i), claim.z);
  }
  for (int i = limits_.first_soft(); i < limits_.count(); ++i) {
    const double value = set_.is_beyond(i) ? limits_.value_of(i, tableau_.point()) : 0;
    const double violation =
        set_.is_beyond(i) ? std::max({value - limits_.upper[i], limits_.lower[i] - value, 0.0}) : 0;
    limits_.recover_soft(program, i, violation, method_.multiplier(i), claim.x, claim.z);
  }
  limits_.intervals().recover_parked(program, claim.x, claim.z);
}

}  // namespace vexity::active_set
