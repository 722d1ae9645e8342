#include "search/integers/tree/incumbent.hpp"

namespace vexity::mip {
namespace {

// The search closes this share of the gap that it is allowed. The rest is for the last solve of the point.
constexpr double share_of_gap = 0.95;
// A gap is an estimate, so an optimum may be off by this many gaps.
constexpr double gaps_of_doubt = 10;
// An answer that is `optimal` may be off by this many tolerances.
constexpr double tolerances_of_error = 100;
// A common step of the costs is looked for down to this share of the largest, and must fit to the second share.
constexpr double finest_step_share = 1e-6;
constexpr double rounding_of_cost = 1e-12;

// By Euclid's algorithm, so that the costs may be in any unit.
double common_step(const RowForm& form) {
  if (!form.quadratic.empty()) return 0;
  double largest = 0;
  for (const auto [j, cost] : form.objective.terms) {
    if (form.is_integer[j] == 0) return 0;
    largest = std::max(largest, std::abs(cost));
  }
  double step = largest;
  for (const Term& term : form.objective.terms) {
    double rest = std::abs(term.coefficient);
    while (rest > finest_step_share * largest) rest = std::abs(std::remainder(std::exchange(step, rest), rest));
    step = largest / std::round(largest / step);
  }
  const auto fits = [&](Term term) {
    return std::abs(std::remainder(term.coefficient, step)) <= rounding_of_cost * std::abs(term.coefficient);
  };
  return std::ranges::all_of(form.objective.terms, fits) ? step : 0;
}

}  // namespace

Pruning::Pruning(const RowForm& form, const Task& task)
    : gap_(std::max(share_of_gap * task.mip_gap, task.tolerance / 2)),
      tolerance_(task.tolerance),
      step_(common_step(form)),
      constant_(form.objective.constant) {}

double Pruning::slack_at(double objective) const {
  return tolerances_of_error * tolerance_ * std::max({step_, std::abs(objective), std::abs(constant_)});
}

double Pruning::improving_limit(const Incumbent& incumbent) const {
  if (!incumbent.exists()) return infinity;
  return incumbent.objective - std::max(step_ - 2 * slack_at(incumbent.objective), 0.0);
}

double Pruning::cutoff(const Incumbent& incumbent) const {
  if (!incumbent.exists()) return infinity;
  return std::min(incumbent.objective - gap_ * std::abs(incumbent.objective), improving_limit(incumbent));
}

// No relative gap can close at an optimum of 0. So where the errors of two solves are more than the gap, values that
// differ by no more than those errors are taken as equal.
double Pruning::bound_from(const Relaxed& relaxed, const Incumbent& incumbent) const {
  const double doubt = gaps_of_doubt * (relaxed.error + incumbent.error);
  const double objective = incumbent.objective;
  if (relaxed.bound < objective && doubt > gap_ * std::abs(objective) && objective - relaxed.bound <= doubt)
    return objective;
  if (step_ == 0 || std::isinf(relaxed.bound)) return relaxed.bound;
  const double steps = std::ceil((relaxed.bound - constant_ - slack_at(relaxed.bound)) / step_);
  return std::max(relaxed.bound, constant_ + step_ * steps);
}

}  // namespace vexity::mip
