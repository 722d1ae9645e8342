#include "methods/active_set/active_set.hpp"

#include "base/stopwatch.hpp"
#include "cone/cones.hpp"
#include "cone/units/natural_units.hpp"
#include "methods/active_set/dual_method.hpp"
#include "methods/active_set/tuning.hpp"

namespace vexity::active_set {
namespace {

/// The method for one pattern of a program.
class PreparedMethod {
 public:
  PreparedMethod(const ConeProgram& program, RowRoles roles, Fronts fronts)
      : roles_(std::move(roles)),
        fronts_(std::move(fronts)),
        limits_(program, roles_, fronts_),
        tableau_(program, roles_, fronts_, limits_),
        set_(limits_, tableau_),
        method_(limits_, set_),
        first_sides_(limits_.count()),
        point_(roles_.unknowns()),
        values_(limits_.count()) {}

  void note_new_matrices() { has_new_matrices_ = true; }

  double predicted_work(const ConeProgram& program, Change expected) const {
    const int freedom = length(fronts_.front_at) - length(roles_.definitions) - count_fixed(program);
    const double guess = tuning::guessed_changes * std::sqrt(std::max(freedom, 0));
    const double changes = guess + static_cast<double>(std::ranges::count_if(
                                       roles_.general_rows, [&](int row) { return roles_.is_equality[row] != 0; }));
    if (changes > Tableau::most_held(limits_.count())) return infinity;
    const double solve = tableau_.solve_work();
    const double work = 2 * solve + guess * (set_.update_work(changes) + set_.minimum_work(changes));
    return expected == Change::vectors ? work
                                       : work + fronts_.factor_work + changes * (solve + set_.update_work(changes));
  }

  void solve(const ConeProgram& program, NaturalUnits& natural, const Task& task, const Context& context,
             ConeSolution& claim) {
    claim.x.resize(program.variables());
    claim.z.resize(program.rows());
    claim.iterations = 0;
    const double work_before = set_.work();
    claim.status = start(program, natural, task) ? iterate(task.most_work + work_before, context, claim.iterations)
                                                 : Status::failed;
    if (claim.status == Status::failed) {
      has_working_set_ = false;
    } else {
      recover(program, task.tolerance, claim);
    }
    last_work_ = set_.work() - work_before;
  }

  double last_work() const { return last_work_; }

 private:
  int count_fixed(const ConeProgram& program) const {
    int count = 0;
    for (int j = 0; j < program.variables(); ++j) count += program.lower_bound(j) == program.upper_bound(j) ? 1 : 0;
    for (const LimitingRow& limiting : roles_.limiting_rows) count += roles_.is_equality[limiting.row];
    return count;
  }

  bool start(const ConeProgram& program, NaturalUnits& natural, const Task& task) {
    const bool has_new_matrices = std::exchange(has_new_matrices_, false);
    if (has_new_matrices) limits_.load_matrix(program);
    if (!limits_.load_limits(program) || !tableau_.load_vectors(program)) return false;
    if (has_working_set_ && task.warm_start && task.start == nullptr && set_.has_finite_limits()) {
      if (has_new_matrices || pays_to_absorb_changes()) {
        set_.factor(program, set_.sides(), roles_.leaning, objective_unit_);
      } else if (set_.is_worn()) {
        set_.refactor_schur_complement();
      }
    } else {
      const Units& units = natural.of(program);
      limits_.set_units(program, units);
      objective_unit_ = units.objective;
      guess_sides(program, task.start);
      set_.factor(program, first_sides_, roles_.leaning, objective_unit_);
      method_.reset(objective_unit_);
    }
    has_working_set_ = true;
    set_.take_vectors();
    method_.begin();
    return true;
  }

  // A new factorization loses the stored columns, so it must save more than it takes to compute them again.
  bool pays_to_absorb_changes() const {
    const int absorbable = set_.absorbable_changes();
    if (absorbable < tuning::least_changes_to_absorb) return false;
    const auto step_work = [&](int changes) { return set_.update_work(changes) + set_.minimum_work(changes); };
    const double saved = step_work(set_.changes()) - step_work(set_.changes() - absorbable);
    return tuning::steps_to_pay_back * saved > fronts_.factor_work + set_.changes() * tableau_.solve_work();
  }

  // With a start, the constraints that it meets or violates are active. Without one, only those are that are sure to
  // be or very likely: the fixed unknowns, and slacks that several rows share, which their cost presses to 0.
  void guess_sides(const ConeProgram& program, const ConeSolution* start) {
    std::ranges::fill(first_sides_, Side::within);
    for (int i = 0; i < limits_.on_unknowns(); ++i) {
      const int j = limits_.unknown[i];
      const Front& front = fronts_.fronts[fronts_.front_at[limits_.position[i]]];
      const bool is_pressed_slack = front.width == 1 && front.reach.empty() && j < program.variables() &&
                                    program.q[j] > 0 && limits_.lower[i] >= 0;
      if (tableau_.can_pin(i) && (limits_.is_fixed(i) || is_pressed_slack)) first_sides_[i] = Side::lower;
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

  Side side_at(int i, double value) const {
    const double near = tuning::near_limit * limits_.unit[i];
    const bool is_soft = i >= limits_.first_soft();
    if (value <= limits_.lower[i] + near) return is_soft && value < limits_.lower[i] - near ? Side::below : Side::lower;
    if (value >= limits_.upper[i] - near) return is_soft && value > limits_.upper[i] + near ? Side::above : Side::upper;
    return Side::within;
  }

  Status iterate(double most_work, const Context& context, int& iterations) {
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

  void recover(const ConeProgram& program, double tolerance, ConeSolution& claim) {
    method_.finish(tolerance);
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

  RowRoles roles_;
  Fronts fronts_;
  Limits limits_;
  Tableau tableau_;
  WorkingSet set_;
  DualMethod method_;
  std::vector<Side> first_sides_;
  Vector point_;
  Vector values_;
  double objective_unit_ = 1;
  double last_work_ = 0;
  bool has_new_matrices_ = true;
  bool has_working_set_ = false;
};

class ActiveSetWorkspace final : public Workspace {
 public:
  void load(const ConeProgram& program, Change change, std::shared_ptr<NaturalUnits> natural) override {
    program_ = &program;
    if (natural) {
      natural_ = std::move(natural);
    } else if (!natural_ || change != Change::none) {
      natural_ = std::make_shared<NaturalUnits>(program);
    }
    if (change >= Change::bounds) is_prepared_ = false;
    if (change == Change::values && prepared_) prepared_->note_new_matrices();
  }

  double predicted_work(Change expected) const override {
    return prepared_ ? prepared_->predicted_work(*program_, expected) : infinity;
  }
  double last_work() const override { return prepared_ ? prepared_->last_work() : 0; }

  void solve(const Task& task, const Context& context, ConeSolution& claim) override {
    prepare(context);
    claim.status = Status::failed;
    if (prepared_) prepared_->solve(*program_, *natural_, task, context, claim);
  }
  void resume(const Task& task, const Context& context, ConeSolution& claim) override { solve(task, context, claim); }

  void prepare(const Context& /*context*/) override {
    if (is_prepared_) return;
    prepared_.reset();
    RowRoles roles(*program_, natural_->of(*program_));
    std::optional<Fronts> fronts = find_fronts(program_->P, roles, tuning::most_factor_work);
    if (fronts && !has_crossed_bounds(*program_)) prepared_.emplace(*program_, std::move(roles), std::move(*fronts));
    is_prepared_ = true;
  }

 private:
  const ConeProgram* program_ = nullptr;
  std::shared_ptr<NaturalUnits> natural_;
  bool is_prepared_ = false;
  std::optional<PreparedMethod> prepared_;  ///< Empty where the program is too large.
};

class ActiveSetMethod final : public Method {
 public:
  ActiveSetMethod() : Method("active_set") {}

  Traits traits() const override {
    return {.abilities = {.quadratic_objective = true, .bounds = true}, .leaves_iterate = true};
  }
  int rank(const ConeProgram& /*program*/) const override { return -1; }
  std::unique_ptr<Workspace> make_workspace() const override { return std::make_unique<ActiveSetWorkspace>(); }
};

}  // namespace

const Method& method() {
  static const ActiveSetMethod only;
  return only;
}

}  // namespace vexity::active_set
