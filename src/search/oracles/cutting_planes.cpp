#include "search/oracles/cutting_planes.hpp"

#include <array>
#include <numeric>

#include "base/fail.hpp"
#include "cone/cones.hpp"
#include "search/oracles/master.hpp"
#include "search/program_solver.hpp"

namespace vexity {
namespace oracles {
namespace {

constexpr int default_rounds = 1000;
// Most choices of the integers are ruled out by a few cuts, so the first visit to one gets only this many rounds.
constexpr int rounds_of_first_visit = 30;
// The relaxation and the point are each only as good as the tolerance.
constexpr double gap_allowance = 10;
// Integers that come up more often than this are not being ruled out by their cuts, so the search ends.
constexpr int most_visits = 3;
// The search gives up after this many steps that fail, or this many attempts at a proof.
constexpr int most_setbacks = 20;
constexpr int most_proof_attempts = 100;
// A penalty function is exact once each penalty exceeds its constraint's multiplier. This is the margin.
constexpr double penalty_over_multiplier = 1.2;
// Armijo's rule: a step is taken if the merit falls by this share of what the model promised.
constexpr double sufficient_decrease = 0.1;
constexpr int most_halvings = 20;
// Keeps a division by the sum of the multipliers finite.
constexpr double least_total_weight = 1e-300;
// Where the cuts alone have their minimum, new ones are added at these shares of the way from the centre.
constexpr std::array shares_of_way_to_minimum{1.0, 1e-2, 1e-4};

// The stiffness is the weight of the proximal term, which holds a step near the centre. It falls after a full step and
// rises after a poor one. Without smoothness it changes gently, since a poor step there has still added a useful cut.
constexpr double least_stiffness = 1e-10;
constexpr double most_stiffness = 1e6;
constexpr double stiffness_change = 10;
constexpr double nonsmooth_softening = 2;
constexpr double nonsmooth_stiffening = 1.1;
constexpr int halvings_of_fair_step = 2;
constexpr double stiffening_after_short_step = 4;

/// A proximal bundle method whose metric is the Hessian of the Lagrangian, so that on smooth functions it takes
/// Newton's steps. Each step is a cone program. Progress is measured by an exact penalty function.
class Search {
 public:
  Search(const ConeProgram& program, std::vector<Bundle>& bundles, const Task& task, const Context& context,
         int most_rounds)
      : program_(program),
        bundles_(bundles),
        task_(task),
        context_(context),
        most_rounds_(most_rounds),
        weights_(bundles.size(), 1.0),
        penalties_(bundles.size(), 0.0),
        level_floors_(bundles.size(), 0.0) {}

  ConeSolution run() {
    const Stopwatch clock;
    for (int setbacks = 0; result_.status == Status::failed && setbacks < most_setbacks; ++result_.iterations) {
      if (result_.iterations >= most_rounds_ || context_.deadline.has_passed())
        return {.status = Status::limit, .iterations = result_.iterations};
      setbacks += step() ? 0 : 1;
      context_.report({result_.iterations, promise_, clock.seconds()});
      context_.log.line("round {:4}  promise {:9.2e}", result_.iterations, promise_);
    }
    if (result_.status == Status::failed && best_.residuals.gap <= std::sqrt(task_.tolerance)) {
      best_.iterations = result_.iterations;
      return best_;
    }
    return result_;
  }

 private:
  struct Merit {
    double value;
    double violation;
  };

  // Moves arguments that are just outside a domain into it.
  Merit merit_at(Vector& x) const {
    Merit merit{objective_at(program_, x), 0};
    for (int k = 0; k < length(bundles_); ++k) {
      const Bundle& bundle = bundles_[k];
      Eigen::VectorXd u = bundle.argument(x);
      const double excess = bundle.oracle().value_near(u, task_.tolerance) - bundle.level(x);
      if (!(excess < infinity)) return {infinity, infinity};
      bundle.argument(x) = u;
      merit.value += penalties_[k] * std::max(excess, 0.0);
      merit.violation = std::max(merit.violation, excess / (level_floors_[k] + std::abs(bundle.level(x))));
    }
    return merit;
  }

  double size_of(double objective) const {
    return std::max({std::abs(objective), objective_floor_, std::numeric_limits<double>::min()});
  }

  bool is_smooth() const {
    return std::ranges::all_of(bundles_, [](const Bundle& bundle) { return bundle.curvature().size() > 0; });
  }

  // Cuts from nearby points blur the step. Without them it is Newton's, which gives the point all its digits.
  void polish() {
    std::vector<Bundle> tangents;
    tangents.reserve(bundles_.size());
    for (const Bundle& bundle : bundles_) tangents.push_back(bundle.tangent_only());
    ConeProgram master = with_cuts(program_, tangents);
    add_proximal_terms(tangents, weights_, stiffness_, master);
    const ConeSolution trial = solve_continuous(master, task_, context_.quiet()).solution;
    if (trial.status == Status::optimal) advance(trial.x, merit_at(centre_).value, -infinity);
  }

  bool step() {
    ConeProgram master = with_cuts(program_, bundles_);
    add_proximal_terms(bundles_, weights_, stiffness_, master);
    ContinuousSolver solver(master, task_);
    ConeSolution trial;
    solver.solve(task_, context_.quiet(), trial);
    if (!has_solution(trial.status)) return conclude_from(trial);
    // Without an objective, the merit is made of penalties alone, and the proximal terms set its unit.
    objective_floor_ = has_objective(program_) ? solver.checker().objective().negligible / task_.tolerance : 1;
    for (int k = 0; k < length(bundles_); ++k)
      level_floors_[k] = solver.checker().variable_floor(bundles_[k].first() + bundles_[k].size());
    for (int k = 0, row = program_.rows(); k < length(bundles_); ++k) {
      weights_[k] = bundles_[k].weigh(trial.z.data() + std::exchange(row, row + length(bundles_[k].cuts())));
      const double needed = penalty_over_multiplier * weights_[k];
      penalties_[k] = std::max(needed, (penalties_[k] + needed) / 2);
    }
    const double predicted = objective_at(program_, trial.x);
    const bool is_in_domain = merit_at(trial.x).value < infinity;
    for (Bundle& bundle : bundles_) {
      const Eigen::VectorXd reached = bundle.learn(bundle.argument(trial.x));
      if (centre_.empty()) bundle.move_centre(reached);
    }
    if (centre_.empty()) {
      if (is_in_domain) centre_ = trial.x;
      return true;
    }
    const double scale = size_of(predicted);
    const double before = merit_at(centre_).value;
    promise_ = (before - predicted) / scale;
    const bool is_settled = promise_ <= task_.tolerance;
    advance(trial.x, before, is_settled ? -infinity : before - predicted);
    if (is_settled && is_smooth()) polish();
    return !is_settled || prove(scale);
  }

  // Both points meet the conic constraints, and so does each one between them.
  void advance(const Vector& trial, double before, double promised) {
    const bool smooth = is_smooth();
    Vector x(trial.size());
    for (int halvings = 0; halvings <= (smooth ? most_halvings : 0); ++halvings) {
      const double share = std::ldexp(1.0, -halvings);
      for (int j = 0; j < length(x); ++j) x[j] = centre_[j] + share * (trial[j] - centre_[j]);
      const double after = merit_at(x).value;
      const double slack = promised < 0 ? task_.tolerance * size_of(before) : -sufficient_decrease * share * promised;
      if (!(after <= before + slack)) continue;
      centre_ = x;
      for (Bundle& bundle : bundles_) bundle.move_centre(bundle.argument(centre_));
      if (halvings == 0)
        stiffness_ = std::max(stiffness_ / (smooth ? stiffness_change : nonsmooth_softening), least_stiffness);
      if (halvings > halvings_of_fair_step) stiffness_ *= stiffening_after_short_step;
      return;
    }
    stiffness_ = std::min(stiffness_ * (smooth ? stiffness_change : nonsmooth_stiffening), most_stiffness);
  }

  // The cuts alone bound the optimum from below. Where that bound is weak, its minimizer shows which cuts are missing.
  bool prove(double scale) {
    const Merit merit = merit_at(centre_);
    const double goal = gap_allowance * task_.tolerance;
    if (merit.violation > goal) return true;
    const double total_weight = std::accumulate(weights_.begin(), weights_.end(), least_total_weight);
    for (Bundle& bundle : bundles_) bundle.surround(task_.tolerance * scale / total_weight);
    ConeSolution relaxed = solve_continuous(with_cuts(program_, bundles_), task_, context_.quiet()).solution;
    const double gap = (merit.value - relaxed.objective) / scale;
    if (has_solution(relaxed.status) && !(gap > best_.residuals.gap && gap > goal)) {
      best_ = {Status::inaccurate, centre_, relaxed.z, objective_at(program_, centre_)};
      best_.z.resize(program_.rows());
      best_.bound = std::min(relaxed.objective, best_.objective);
      best_.residuals = {std::max(merit.violation, relaxed.residuals.primal), relaxed.residuals.dual,
                         std::max(gap, 0.0)};
      if (relaxed.status == Status::optimal && gap <= goal) {
        best_.iterations = result_.iterations;
        result_ = best_;
        result_.status = Status::optimal;
      }
    }
    stiffness_ = std::max(stiffness_ / stiffness_change, least_stiffness);
    if (!has_solution(relaxed.status) && relaxed.status != Status::unbounded) return false;
    for (Bundle& bundle : bundles_) {
      Eigen::VectorXd way = bundle.argument(relaxed.x);
      way = relaxed.status == Status::unbounded ? way.normalized() : Eigen::VectorXd(way - bundle.centre());
      for (const double share : shares_of_way_to_minimum) bundle.learn(bundle.centre() + share * way);
    }
    return ++attempts_ < most_proof_attempts;
  }

  bool conclude_from(ConeSolution& trial) {
    stiffness_ *= stiffness_change;
    // Proximal terms that are tiny beside the curvature can let a ray pass that they should have stopped.
    const auto is_moved = [&](const Bundle& bundle) { return !bundle.argument(trial.x).isZero(0); };
    if (trial.status == Status::failed ||
        (trial.status == Status::unbounded && std::ranges::any_of(bundles_, is_moved)))
      return false;
    result_.status = trial.status;
    if (trial.status == Status::infeasible) result_.z.assign(trial.z.begin(), trial.z.begin() + program_.rows());
    if (trial.status != Status::unbounded) return true;
    // The proximal terms hold every u still along the ray, so it is a ray of the whole problem, if that has a point.
    const ConeProgram constraints = without_objective(program_);
    ConeSolution point = Search(constraints, bundles_, task_, context_, most_rounds_).run();
    result_.x = std::move(trial.x);
    if (!has_solution(point.status)) result_ = std::move(point);
    return true;
  }

  const ConeProgram& program_;
  std::vector<Bundle>& bundles_;
  const Task& task_;
  const Context& context_;
  int most_rounds_;
  Vector weights_;  ///< The multiplier of each constraint.
  Vector penalties_;
  /// The sizes that stand in for the objective, and for each constraint's t, where those are near 0.
  double objective_floor_ = 0;
  Vector level_floors_;
  double stiffness_ = 1;
  double promise_ = infinity;
  int attempts_ = 0;
  Vector centre_;  ///< Empty until a step lands in all domains.
  ConeSolution best_;
  ConeSolution result_;
};

// Outer approximation (Duran and Grossmann, 1986): the cuts at the best point for some integers rule those out.
ConeSolution search_integers(const ConeProgram& program, std::vector<Bundle>& bundles, const Task& task,
                             const Context& context, int most_rounds) {
  ConeProgram fixed = with_explicit_bounds(program);
  fixed.integers.clear();
  ConeSolution best = Search(fixed, bundles, task, context, most_rounds).run();
  if (!has_solution(best.status)) return {.status = best.status == Status::unbounded ? Status::failed : best.status};
  best = {.status = Status::limit};
  const std::vector<Bundle> relaxed = bundles;
  std::map<Buffer<double>, int> visits;
  Status of_point = Status::failed;
  for (int round = 0; round < most_rounds && !context.deadline.has_passed(); ++round) {
    const ConeProgram outer = with_cuts(program, bundles);
    Task inner = fitted_to(outer, task);
    inner.mip_gap /= 2;
    auto [master, accuracy] = solve_once(outer, inner, context.quiet());
    if (!has_solution(master.status)) {
      if (best.x.empty()) best.status = master.status == Status::unbounded ? Status::failed : master.status;
      break;
    }
    for (const int j : program.integers) fixed.lower[j] = fixed.upper[j] = master.x[j];
    // A search that fails, as on the edge of a domain, still leaves cuts. They may rule those integers out.
    ConeSolution rest =
        Search(fixed, bundles, task, context, visits.contains(fixed.lower) ? most_rounds : rounds_of_first_visit).run();
    if (++visits[fixed.lower] > most_visits) {
      if (best.x.empty()) best.status = Status::failed;
      break;
    }
    for (int k = 0; k < length(bundles); ++k) bundles[k].temper(relaxed[k].centre(), bundles[k].argument(master.x));
    if (has_solution(rest.status) && !(rest.objective >= best.objective)) {
      best = std::move(rest);
      of_point = std::exchange(best.status, Status::limit);
    }
    best.z.clear();
    best.iterations = round + 1;
    best.bound = std::fmin(master.bound, best.objective);
    best.residuals.gap = relative_gap(best.objective, best.bound, gap_allowance * accuracy.negligible);
    if (best.residuals.gap > task.mip_gap + gap_allowance * task.tolerance) continue;
    best.status = of_point;
    break;
  }
  return best;
}

}  // namespace
}  // namespace oracles

void solve_with_oracles(const ConeProgram& program, std::vector<OracleConstraint> constraints, const Task& task,
                        const Context& context, Audit& audit, ConeSolution& solution) {
  const int most_rounds = context.iterations.left().value_or(oracles::default_rounds);
  int inner_iterations = 0;
  Context rounds = context;
  rounds.iterations = {inner_iterations, std::nullopt};
  Task inner = task;
  inner.first_reductions = {};
  inner.start = nullptr;
  inner.varying = nullptr;
  std::vector<oracles::Bundle> bundles;
  bundles.reserve(constraints.size());
  for (OracleConstraint& constraint : constraints) bundles.emplace_back(std::move(constraint));
  solution = program.integers.empty() ? oracles::Search(program, bundles, inner, rounds, most_rounds).run()
                                      : oracles::search_integers(program, bundles, inner, rounds, most_rounds);
  if (std::isnan(solution.objective)) return;
  // The cuts stand in for the constraints that the program leaves out, so that the checker finds the right sizes.
  const ConeProgram outer = oracles::with_cuts(program, bundles);
  Checker checker(outer);
  checker.residuals(outer, task.tolerance, solution.x, Vector(outer.rows(), 0.0));
  demote(audit.error(solution, task.tolerance, checker), task.tolerance, solution);
}

}  // namespace vexity
