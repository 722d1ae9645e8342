#include "methods/active_set/dual_method.hpp"

#include "linalg/small_kernels.hpp"
#include "methods/active_set/tuning.hpp"

namespace vexity::active_set {
namespace {

struct Violated {
  int constraint = -1;
  double amount = 0;
  double largest_value = 0;
};

// Both amounts are weighted. An infinite limit times a weight of 0 is NaN, which loses each comparison.
VEXITY_WIDE_VECTORS Violated most_violated(int count, const double* values, const double* lower, const double* upper,
                                           const double* weights) {
  namespace small = linalg::small;
  small::Lanes amounts{};
  small::Lanes places{};
  small::Lanes sizes{};
  small::Lanes index = {0, 1, 2, 3};
  int i = 0;
  for (; i + small::lanes <= count; i += small::lanes, index += small::lanes) {
    const small::Lanes value = small::lanes_at(values + i);
    const small::Lanes below = small::lanes_at(lower + i) - value;
    const small::Lanes above = value - small::lanes_at(upper + i);
    const small::Lanes amount = (below > above ? below : above) * small::lanes_at(weights + i);
    const small::Lanes size = (value > -value ? value : -value) * small::lanes_at(weights + i);
    places = amount > amounts ? index : places;
    amounts = amount > amounts ? amount : amounts;
    sizes = size > sizes ? size : sizes;
  }
  Violated worst;
  const auto see = [&](int place, double amount, double size) {
    if (amount > worst.amount) worst = {place, amount, worst.largest_value};
    worst.largest_value = std::max(worst.largest_value, size);
  };
  for (int lane = 0; lane < small::lanes; ++lane) see(static_cast<int>(places[lane]), amounts[lane], sizes[lane]);
  for (; i < count; ++i)
    see(i, std::max(lower[i] - values[i], values[i] - upper[i]) * weights[i], std::abs(values[i]) * weights[i]);
  return worst;
}

}  // namespace

DualMethod::DualMethod(Limits& limits, WorkingSet& set)
    : limits_(limits),
      set_(set),
      point_(limits.count()),
      ray_(limits.count()),
      multipliers_(limits.count()),
      weights_(limits.count()) {}

void DualMethod::reset(double objective_unit) {
  objective_unit_ = objective_unit;
  for (const int i : set_.active()) multipliers_[i] = sign_of(i) * objective_unit / limits_.unit[i];
}

void DualMethod::begin() {
  primal_noise_ = dual_noise_ = tuning::usual_noise;
  violation_ = infinity;
  for (int i = 0; i < limits_.count(); ++i) weights_[i] = 1 / limits_.unit[i];
  limit_level_ = 0;
  for (const int i : set_.active()) {
    limit_level_ = std::max(limit_level_, std::abs(set_.limit_of(i)) * std::exchange(weights_[i], 0));
    if (sign_of(i) * multipliers_[i] < 0) multipliers_[i] = 0;
  }
}

bool DualMethod::reaches_optimum() {
  set_.find_minimum(point_);
  const auto search = [&] {
    return most_violated(limits_.count(), point_.data(), limits_.lower.data(), limits_.upper.data(), weights_.data());
  };
  Violated worst = search();
  if (std::max(worst.largest_value, limit_level_) > tuning::most_natural_sizes) {
    raise_units();
    worst = search();
  }
  primal_level_ = std::max(worst.largest_value, limit_level_);
  violation_ = worst.amount == 0 ? 0 : worst.amount / std::max(primal_level_, worst.amount);
  dual_level_ = std::max(largest_multiplier(point_), primal_level_ * objective_unit_);
  most_violated_ = worst.constraint;
  blocking_ = first_to_reach_zero();
  return blocking_.constraint < 0 && !(violation_ > primal_noise_);
}

bool DualMethod::change_set() {
  const double length = std::min(blocking_.length, 1.0);
  for (const int i : set_.active()) multipliers_[i] += length * (-point_[i] - multipliers_[i]);
  return blocking_.constraint >= 0 ? release(blocking_.constraint) : admit(most_violated_);
}

// A natural size that is far too small would make every other value look like noise beside this one.
void DualMethod::raise_units() {
  limit_level_ = 0;
  for (int i = 0; i < limits_.count(); ++i) {
    const bool is_active = set_.side(i) != Side::inactive;
    const double size = std::abs(is_active ? set_.limit_of(i) : point_[i]);
    if (size > limits_.unit[i] && size < infinity) limits_.unit[i] = size;
    if (is_active) limit_level_ = std::max(limit_level_, size / limits_.unit[i]);
    if (!is_active) weights_[i] = 1 / limits_.unit[i];
  }
}

double DualMethod::largest_multiplier(ConstSpan point) const {
  double largest = 0;
  for (const int i : set_.active()) largest = std::max(largest, std::abs(point[i]) * limits_.unit[i]);
  return largest;
}

// Adding the noise to each multiplier settles ties in favour of the one that falls fastest (Harris, 1973).
DualMethod::Blocking DualMethod::first_to_reach_zero() const {
  const double noise = dual_noise_ * dual_level_;
  Blocking first;
  for (const int i : set_.active()) {
    const bool is_held = set_.side(i) == Side::held;
    const double overshoot = (is_held ? std::abs(point_[i]) : sign_of(i) * point_[i]) * limits_.unit[i];
    if (!(overshoot > noise) || limits_.is_fixed(i)) continue;
    const double now = (is_held ? 0 : std::max(sign_of(i) * multipliers_[i], 0.0) * limits_.unit[i]) + noise;
    if (const double length = now / (now + overshoot); length < first.length) first = {i, length};
  }
  return first;
}

bool DualMethod::enter(int i, Side side) {
  if (set_.is_full() && !set_.is_change(i)) return false;
  set_.activate(i, side);
  multipliers_[i] = weights_[i] = 0;
  limit_level_ = std::max(limit_level_, std::abs(set_.limit_of(i)) / limits_.unit[i]);
  return true;
}

bool DualMethod::leave(int i) {
  if (set_.is_full() && !set_.is_change(i)) return false;
  set_.deactivate(i);
  weights_[i] = 1 / limits_.unit[i];
  return true;
}

bool DualMethod::admit(int i) {
  if (!enter(i, point_[i] > limits_.upper[i] ? Side::upper : Side::lower)) return false;
  if (!set_.is_singular()) return true;
  if (violation_ > tuning::degenerate_noise) return follow_dual_ray(i);
  primal_noise_ = 2 * violation_;
  return leave(i);
}

bool DualMethod::release(int i) {
  const Side side = set_.side(i);
  const double limit = set_.limit_of(i);
  if (!leave(i)) return false;
  if (!set_.is_singular()) return true;
  const double wrong_sign = std::abs(point_[i]) * limits_.unit[i] / dual_level_;
  if (wrong_sign > tuning::degenerate_noise) return follow_primal_ray(i, limit);
  dual_noise_ = 2 * wrong_sign;
  return enter(i, side);
}

bool DualMethod::follow_dual_ray(int entered) {
  set_.find_ray(ray_);
  // Along the ray, multiplier i changes at the rate `orientation * ray_[i]`, and that of the new constraint grows.
  const double orientation = std::copysign(1.0, sign_of(entered) * ray_[entered]);
  const double least_fall = tuning::least_rate * largest_multiplier(ray_);
  const double noise = dual_noise_ * dual_level_;
  Blocking first;
  for (const int i : set_.active()) {
    const bool is_held = set_.side(i) == Side::held;
    const double fall = (is_held ? std::abs(ray_[i]) : -sign_of(i) * orientation * ray_[i]) * limits_.unit[i];
    if (!(fall > least_fall) || limits_.is_fixed(i)) continue;
    const double now = (is_held ? 0 : std::max(sign_of(i) * multipliers_[i], 0.0) * limits_.unit[i]) + noise;
    if (now / fall < first.length) first = {i, now / fall};
  }
  if (first.constraint < 0) return false;
  for (const int i : set_.active()) multipliers_[i] += first.length * orientation * ray_[i];
  return leave(first.constraint) && !set_.is_singular();
}

bool DualMethod::follow_primal_ray(int left, double limit) {
  set_.find_ray(ray_);
  // `point_` still has the slope of the objective for the constraint that has left, and the objective must fall.
  const double orientation = std::copysign(1.0, -std::exchange(point_[left], limit) * ray_[left]);
  double fastest = 0;
  for (int i = 0; i < limits_.count(); ++i) fastest = std::max(fastest, std::abs(ray_[i]) * weights_[i]);
  const double noise = std::max(primal_noise_ * primal_level_, std::numeric_limits<double>::min());
  Blocking first;
  for (int i = 0; i < limits_.count(); ++i) {
    const double rate = std::abs(ray_[i]) * weights_[i];
    if (!(rate > tuning::least_rate * fastest)) continue;
    const double room = orientation * ray_[i] > 0 ? limits_.upper[i] - point_[i] : point_[i] - limits_.lower[i];
    const double length = (std::max(room, 0.0) * weights_[i] + noise) / rate;
    if (length < first.length) first = {i, length};
  }
  if (first.constraint < 0) return false;
  const Side side = orientation * ray_[first.constraint] > 0 ? Side::upper : Side::lower;
  return enter(first.constraint, side) && !set_.is_singular();
}

void DualMethod::finish(double tolerance) {
  set_.finish(tuning::refined_share * tolerance * primal_level_, point_);
  for (const int i : set_.active()) {
    double& multiplier = multipliers_[i] = -point_[i];
    if (limits_.is_fixed(i)) {
      set_.relabel(i, multiplier > 0 ? Side::upper : Side::lower);
    } else if (set_.side(i) == Side::held ||
               sign_of(i) * multiplier * limits_.unit[i] < machine_epsilon * dual_level_) {
      multiplier = 0;
    }
  }
}

}  // namespace vexity::active_set
