#include "methods/active_set/dual_method.hpp"

#include "base/lanes.hpp"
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
  Lanes amounts{};
  Lanes places{};
  Lanes sizes{};
  Lanes index = {0, 1, 2, 3};
  int i = 0;
  for (; i + lanes <= count; i += lanes, index += lanes) {
    const Lanes value = *lanes_at(values + i);
    const Lanes below = *lanes_at(lower + i) - value;
    const Lanes above = value - *lanes_at(upper + i);
    const Lanes amount = (below > above ? below : above) * *lanes_at(weights + i);
    const Lanes size = (value > -value ? value : -value) * *lanes_at(weights + i);
    places = amount > amounts ? index : places;
    amounts = amount > amounts ? amount : amounts;
    sizes = size > sizes ? size : sizes;
  }
  Violated worst;
  const auto see = [&](int place, double amount, double size) {
    if (amount > worst.amount) worst = {place, amount, worst.largest_value};
    worst.largest_value = std::max(worst.largest_value, size);
  };
  for (int lane = 0; lane < lanes; ++lane) see(static_cast<int>(places[lane]), amounts[lane], sizes[lane]);
  for (; i < count; ++i)
    see(i, std::max(lower[i] - values[i], values[i] - upper[i]) * weights[i], std::abs(values[i]) * weights[i]);
  return worst;
}

}  // namespace

DualMethod::DualMethod(Limits& limits, WorkingSet& set) : limits_(limits), set_(set) {
  for (Vector* v : {&point_, &ray_, &multipliers_, &least_, &most_, &weights_}) v->resize(limits.count());
}

void DualMethod::reset(double objective_unit) {
  objective_unit_ = objective_unit;
  for (const int i : set_.active())
    multipliers_[i] = (is_upwards(set_.side(i)) ? 1 : -1) * objective_unit / limits_.unit[i];
}

void DualMethod::set_range(int i) {
  const Side side = set_.side(i);
  const auto set = [&](double least, double most) { std::tie(least_[i], most_[i]) = std::pair(least, most); };
  if (!set_.is_active(i)) {
    weights_[i] = 1 / limits_.unit[i];
    multipliers_[i] = set_.force_of(i);
    if (side == Side::within) set(limits_.lower[i], limits_.upper[i]);
    if (side == Side::below) set(-infinity, limits_.lower[i]);
    if (side == Side::above) set(limits_.upper[i], infinity);
    return;
  }
  const double price = limits_.price(i);
  if (side == Side::lower) set(-price, limits_.is_fixed(i) ? price : 0);
  if (side == Side::upper) set(limits_.is_fixed(i) ? -price : 0, price);
  if (side == Side::held) set(0, 0);
  if (side == Side::below) set(-infinity, -price);
  if (side == Side::above) set(price, infinity);
  weights_[i] = 0;
  multipliers_[i] = std::clamp(multipliers_[i], least_[i], most_[i]);
  limit_level_ = std::max(limit_level_, std::abs(set_.limit_of(i)) / limits_.unit[i]);
}

void DualMethod::begin() {
  primal_noise_ = dual_noise_ = tuning::usual_noise;
  violation_ = infinity;
  limit_level_ = 0;
  least_ = limits_.lower;
  most_ = limits_.upper;
  for (int i = 0, end = limits_.count(); i < end; ++i) weights_[i] = 1 / limits_.unit[i];
  for (const int i : set_.active()) set_range(i);
  for (int i = limits_.first_soft(); i < limits_.count(); ++i) set_range(i);
}

bool DualMethod::reaches_optimum() {
  set_.find_minimum(point_);
  const auto search = [&] {
    return most_violated(limits_.count(), point_.data(), least_.data(), most_.data(), weights_.data());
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
  blocking_ = first_multiplier_to_block();
  return blocking_.constraint < 0 && !(violation_ > primal_noise_);
}

bool DualMethod::change_set() {
  const double length = std::min(blocking_.length, 1.0);
  for (const int i : set_.active()) multipliers_[i] += length * (-point_[i] - multipliers_[i]);
  return blocking_.constraint >= 0 ? release(blocking_) : admit(most_violated_);
}

// A natural size that is far too small would make every other value look like noise beside this one.
void DualMethod::raise_units() {
  limit_level_ = 0;
  for (int i = 0; i < limits_.count(); ++i) {
    const double size = std::abs(set_.is_active(i) ? set_.limit_of(i) : point_[i]);
    if (size > limits_.unit[i] && size < infinity) limits_.unit[i] = size;
    set_range(i);
  }
}

double DualMethod::largest_multiplier(ConstSpan point) const {
  double largest = 0;
  for (const int i : set_.active()) largest = std::max(largest, std::abs(point[i]) * limits_.unit[i]);
  return largest;
}

// Adding the noise settles ties in favour of the multiplier that moves fastest (Harris, 1973).
double DualMethod::room_of_multiplier(int i, bool is_rising) const {
  const double room = is_rising ? most_[i] - multipliers_[i] : multipliers_[i] - least_[i];
  return std::max(room, 0.0) * limits_.unit[i] + dual_noise_ * dual_level_;
}

DualMethod::Blocking DualMethod::first_multiplier_to_block() const {
  const double noise = dual_noise_ * dual_level_;
  Blocking first;
  for (const int i : set_.active()) {
    const double target = -point_[i];
    const double overshoot = std::max(target - most_[i], least_[i] - target) * limits_.unit[i];
    if (!(overshoot > noise)) continue;
    const bool is_rising = target > most_[i];
    const double room = room_of_multiplier(i, is_rising);
    if (const double length = room / (room + overshoot); length < first.length) first = {i, length, is_rising};
  }
  return first;
}

Side DualMethod::side_after_value(int i, bool is_rising) const {
  const Side side = set_.side(i);
  if (side != Side::within) return side == Side::above ? Side::upper : Side::lower;
  // With a price of 0, a limit that has a curvature would give way at once.
  if (limits_.price(i) == 0 && limits_.curvature(i) > 0) return is_rising ? Side::above : Side::below;
  return is_rising ? Side::upper : Side::lower;
}

Side DualMethod::side_after_multiplier(int i, bool is_rising) const {
  const Side side = set_.side(i);
  if (side == Side::held) return Side::within;
  if (side == Side::below || side == Side::above) {
    if (limits_.price(i) == 0) return Side::within;
    return side == Side::above ? Side::upper : Side::lower;
  }
  const bool gives_way = limits_.is_fixed(i) || is_rising == is_upwards(side);
  return !gives_way ? Side::within : is_rising ? Side::above : Side::below;
}

bool DualMethod::move(int i, Side side) {
  if (set_.is_full() && !set_.is_change(i)) return false;
  if (!set_.is_active(i)) multipliers_[i] = set_.force_of(i);
  set_.move(i, side);
  set_range(i);
  return true;
}

bool DualMethod::admit(int i) {
  const Side side = set_.side(i);
  const bool is_rising = point_[i] > most_[i];
  if (!move(i, side_after_value(i, is_rising))) return false;
  if (!set_.is_singular()) return true;
  if (violation_ > tuning::degenerate_noise) return follow_dual_ray(i, is_rising);
  primal_noise_ = 2 * violation_;
  return move(i, side);
}

bool DualMethod::release(Blocking blocking) {
  const int i = blocking.constraint;
  const Side side = set_.side(i);
  const double limit = set_.limit_of(i);
  const double end_of_range = blocking.is_rising ? most_[i] : least_[i];
  if (!move(i, side_after_multiplier(i, blocking.is_rising))) return false;
  if (!set_.is_singular()) return true;
  if (set_.is_active(i)) return follow_dual_ray(i, blocking.is_rising);
  const double overshoot = std::abs(-point_[i] - end_of_range) * limits_.unit[i] / dual_level_;
  if (overshoot <= tuning::degenerate_noise) {
    dual_noise_ = 2 * overshoot;
    return move(i, side);
  }
  // A multiplier above its range means that the objective falls as the value rises.
  point_[i] = limit;
  return follow_primal_ray(i, blocking.is_rising);
}

bool DualMethod::follow_dual_ray(int entered, bool is_rising) {
  set_.find_ray(ray_);
  // Along the ray, multiplier i changes at the rate `orientation * ray_[i]`.
  const double orientation = (ray_[entered] > 0) == is_rising ? 1 : -1;
  const double least_rate = tuning::least_rate * largest_multiplier(ray_);
  Blocking first;
  for (const int i : set_.active()) {
    const double rate = orientation * ray_[i] * limits_.unit[i];
    if (!(std::abs(rate) > least_rate)) continue;
    const double length = room_of_multiplier(i, rate > 0) / std::abs(rate);
    if (length < first.length) first = {i, length, rate > 0};
  }
  if (first.constraint < 0) return false;
  for (const int i : set_.active()) multipliers_[i] += first.length * orientation * ray_[i];
  return move(first.constraint, side_after_multiplier(first.constraint, first.is_rising)) && !set_.is_singular();
}

bool DualMethod::follow_primal_ray(int left, bool is_rising) {
  set_.find_ray(ray_);
  const double orientation = (ray_[left] > 0) == is_rising ? 1 : -1;
  double fastest = 0;
  for (int i = 0; i < limits_.count(); ++i) fastest = std::max(fastest, std::abs(ray_[i]) * weights_[i]);
  const double noise = std::max(primal_noise(), std::numeric_limits<double>::min());
  Blocking first;
  for (int i = 0; i < limits_.count(); ++i) {
    const double rate = orientation * ray_[i] * weights_[i];
    if (!(std::abs(rate) > tuning::least_rate * fastest)) continue;
    const double room = rate > 0 ? most_[i] - point_[i] : point_[i] - least_[i];
    const double length = (std::max(room, 0.0) * weights_[i] + noise) / std::abs(rate);
    if (length < first.length) first = {i, length, rate > 0};
  }
  return first.constraint >= 0 && move(first.constraint, side_after_value(first.constraint, first.is_rising)) &&
         !set_.is_singular();
}

void DualMethod::finish(double tolerance) {
  set_.finish(tuning::refined_share * tolerance * primal_level_, point_);
  take_multipliers();
}

void DualMethod::refine(const ConeProgram& program) {
  set_.refine(program, 0, point_);
  take_multipliers();
}

void DualMethod::take_multipliers() {
  for (const int i : set_.active()) {
    double& multiplier = multipliers_[i] = std::clamp(-point_[i], least_[i], most_[i]);
    if (least_[i] < 0 && most_[i] > 0) {
      set_.relabel(i, multiplier > 0 ? Side::upper : Side::lower);
    } else if (std::abs(multiplier) * limits_.unit[i] < machine_epsilon * dual_level_ && limits_.price(i) == infinity) {
      multiplier = 0;
    }
  }
}

}  // namespace vexity::active_set
