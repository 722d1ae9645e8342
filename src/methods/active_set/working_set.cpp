#include "methods/active_set/working_set.hpp"

#include <array>

#include "base/lanes.hpp"
#include "linalg/vectors.hpp"
#include "methods/active_set/tuning.hpp"

namespace vexity::active_set {
namespace {

constexpr int columns_per_pass = 8;

// sum = from + a few weighted columns. The more there are in one pass, the less often the sum is loaded and stored.
VEXITY_WIDE_VECTORS void add_some_columns(const std::array<const double*, columns_per_pass> columns,
                                          const std::array<double, columns_per_pass> weights, int rows,
                                          const double* from, double* sum) {
  int i = 0;
  for (; i + lanes <= rows; i += lanes) {
    Lanes even = *lanes_at(from + i);
    Lanes odd{};
    for (int k = 0; k < columns_per_pass; k += 2) {
      even += weights[k] * *lanes_at(columns[k] + i);
      odd += weights[k + 1] * *lanes_at(columns[k + 1] + i);
    }
    *lanes_at(sum + i) = even + odd;
  }
  for (; i < rows; ++i) {
    double total = from[i];
    for (int k = 0; k < columns_per_pass; ++k) total += weights[k] * columns[k][i];
    sum[i] = total;
  }
}

}  // namespace

WorkingSet::WorkingSet(const Limits& limits, Tableau& tableau)
    : limits_(limits),
      tableau_(tableau),
      sides_(limits.count(), Side::within),
      place_among_active_(limits.count()),
      is_flat_(limits.count(), 0),
      schur_(Tableau::most_held(limits.count())),
      base_outputs_(limits.count()) {
  active_.reserve(limits.count());
  wanted_.reserve(limits.count());
  changes_.reserve(schur_.capacity());
  inputs_.reserve(schur_.capacity());
  other_inputs_.reserve(limits.count());
  unknowns_.reserve(schur_.capacity());
}

bool WorkingSet::is_singular() const { return !(schur_.least_pivot() > tuning::singular_pivot); }

bool WorkingSet::is_worn() const { return updates_ > tuning::updates_between_refactoring; }

int WorkingSet::absorbable_changes() const {
  return static_cast<int>(std::ranges::count_if(inputs_, [&](Tableau::Input input) {
    return tableau_.can_pin(input.constraint) && is_flat_[input.constraint] == 0;
  }));
}

double WorkingSet::update_work(double changes) {
  return changes * (tuning::work_per_rotated_row + tuning::work_per_rotated_entry * changes);
}

double WorkingSet::minimum_work(double changes, double constraints) {
  return constraints * (tuning::work_per_constraint + tuning::work_per_streamed_entry * changes);
}

void WorkingSet::factor(const ConeProgram& program, std::span<const Side> sides, std::span<const signed char> leaning,
                        double objective_unit, double most_work) {
  root_of_objective_ = std::sqrt(objective_unit);
  changes_.clear();
  inputs_.clear();
  schur_.clear();
  wanted_.clear();
  for (int i = 0; i < limits_.count(); ++i) {
    sides_[i] = sides[i];
    if (tableau_.can_pin(i) && sides_[i] != Side::within && sides_[i] != Side::held) wanted_.push_back(i);
  }
  tableau_.factor(program, wanted_, objective_unit);
  wanted_.clear();
  for (int i = 0; i < limits_.count(); ++i) {
    if (sides_[i] == Side::held && !tableau_.is_pinned(i)) sides_[i] = Side::within;
    is_flat_[i] = static_cast<char>(tableau_.is_pinned(i) && (sides_[i] == Side::within || sides_[i] == Side::held));
    if (is_change(i)) wanted_.push_back(i);
  }
  // Only another active constraint can make up for the curvature that an unknown lacks.
  const double count = length(wanted_);
  const bool fits = count < schur_.capacity() && count * (tableau_.solve_work() + update_work(count / 2)) < most_work &&
                    std::ranges::any_of(wanted_, [&](int i) { return !tableau_.is_pinned(i); });
  for (int k = 0; k < length(wanted_) && fits; ++k) add_change(wanted_[k]);
  if (!fits || is_singular()) {
    drop_changes();
    for (const int i : wanted_) sides_[i] = resting_side(i, leaning);
  }
  updates_ = 0;
  active_.clear();
  for (int i = 0; i < limits_.count(); ++i) {
    place_among_active_[i] = length(active_);
    if (is_active(i)) active_.push_back(i);
  }
}

// The side of a constraint when it is no change.
Side WorkingSet::resting_side(int i, std::span<const signed char> leaning) const {
  if (!tableau_.is_pinned(i)) return Side::within;
  const bool has_lower = limits_.lower[i] > -infinity;
  if (limits_.upper[i] < infinity && (leaning[limits_.unknown[i]] > 0 || !has_lower)) return Side::upper;
  return has_lower ? Side::lower : Side::held;
}

void WorkingSet::drop_changes() {
  for (const Tableau::Input input : inputs_) tableau_.release(input.constraint);
  changes_.clear();
  inputs_.clear();
  schur_.clear();
}

void WorkingSet::refactor_schur_complement() {
  wanted_.clear();
  for (const Tableau::Input input : inputs_) wanted_.push_back(input.constraint);
  drop_changes();
  for (const int i : wanted_) add_change(i);
  updates_ = 0;
}

bool WorkingSet::suits_limits() const {
  for (int i = limits_.first_soft(); i < limits_.count(); ++i) {
    if (is_beyond(i) && !std::isfinite(limit_of(i))) return false;
  }
  return std::ranges::all_of(active_, [&](int i) {
    const double limit = limit_of(i);
    return sides_[i] == Side::held ? limits_.lower[i] <= limit && limit <= limits_.upper[i] : std::isfinite(limit);
  });
}

void WorkingSet::list_forces(std::vector<Tableau::Input>& inputs) const {
  for (int i = limits_.first_soft(); i < limits_.count(); ++i) {
    if (force_of(i) != 0) inputs.push_back({i, force_of(i)});
  }
}

void WorkingSet::take_vectors() {
  for (const int i : active_) {
    if (tableau_.is_pinned(i)) tableau_.pin_value(i) = limit_of(i);
  }
  other_inputs_.clear();
  list_forces(other_inputs_);
  tableau_.minimize(other_inputs_, base_outputs_);
  is_at_base_ = true;
}

// The scale brings the largest entry that the row of an unpinned constraint can have to 1. Those with other unpinned
// ones are bounded by its diagonal entry, since that part of T is semidefinite.
double WorkingSet::scale_of(int i, const double* column) const {
  if (tableau_.is_pinned(i)) {
    const double natural = limits_.unit[i] / root_of_objective_;
    return natural / std::max(1.0, std::sqrt(std::abs(column[i])) * natural);
  }
  const double natural = root_of_objective_ / limits_.unit[i];
  double size = std::sqrt(std::abs(column[i]) + compliance(i)) * root_of_objective_;
  for (const int pin : tableau_.pinned()) {
    if (!limits_.is_fixed(pin)) size = std::max(size, std::abs(column[pin]) * limits_.unit[pin]);
  }
  return natural / std::max(size / limits_.unit[i], tuning::least_row_size);
}

void WorkingSet::add_change(int i) {
  const double* column = tableau_.hold(i);
  const double scale = scale_of(i, column);
  changes_.push_back({column, scale});
  inputs_.push_back({i, 0});
  unknowns_.resize(changes());
  for (int k = 0; k < changes(); ++k) unknowns_[k] = changes_[k].scale * column[inputs_[k].constraint] * scale;
  unknowns_.back() -= scale * compliance(i) * scale;
  schur_.append(unknowns_);
  work_ += update_work(changes());
}

void WorkingSet::remove_change(int i) {
  const auto index = std::ranges::find(inputs_, i, &Tableau::Input::constraint) - inputs_.begin();
  work_ += update_work(changes());
  tableau_.release(i);
  changes_.erase(changes_.begin() + index);
  inputs_.erase(inputs_.begin() + index);
  schur_.remove(static_cast<int>(index));
}

void WorkingSet::move(int i, Side side) {
  ++updates_;
  is_at_base_ = false;
  const bool was_active = is_active(i);
  const double force = force_of(i);
  if (is_change(i)) remove_change(i);
  sides_[i] = side;
  if (is_active(i) && !was_active) {
    place_among_active_[i] = length(active_);
    active_.push_back(i);
  } else if (was_active && !is_active(i)) {
    active_[place_among_active_[i]] = active_.back();
    place_among_active_[active_.back()] = place_among_active_[i];
    active_.pop_back();
  }
  // A known input goes into the base: a force, or the shift of a pin that was released from its other limit.
  double shift = force_of(i) - force;
  if (tableau_.is_pinned(i) && is_active(i)) {
    const double limit = limit_of(i);
    shift = limit - std::exchange(tableau_.pin_value(i), limit);
  }
  if (shift != 0) {
    linalg::add_scaled(shift, {tableau_.hold(i), base_outputs_.size()}, base_outputs_);
    tableau_.release(i);
  }
  if (is_change(i)) add_change(i);
}

void WorkingSet::find_shortfall(ConstSpan outputs, bool has_inputs) {
  unknowns_.resize(changes());
  for (int k = 0; k < changes(); ++k) {
    const int i = inputs_[k].constraint;
    double wanted = tableau_.is_pinned(i) ? 0 : limit_of(i);
    if (is_beyond(i)) wanted += ((has_inputs ? inputs_[k].value : 0) - signed_price(i)) * compliance(i);
    unknowns_[k] = changes_[k].scale * (wanted - outputs[i]);
  }
}

// Takes the inputs from `unknowns_`. The output of a change is known, so its input takes that place.
void WorkingSet::add_columns(ConstSpan from, Span outputs) {
  for (int k = 0; k < changes(); ++k) inputs_[k].value = changes_[k].scale * unknowns_[k];
  if (changes_.empty() && from.data() != outputs.data()) std::ranges::copy(from, outputs.begin());
  for (int first = 0; first < changes(); first += columns_per_pass, from = outputs) {
    std::array<const double*, columns_per_pass> columns{};
    std::array<double, columns_per_pass> weights{};
    for (int k = first; k < first + columns_per_pass; ++k) {
      columns[k - first] = changes_[k < changes() ? k : first].column;
      weights[k - first] = k < changes() ? inputs_[k].value : 0;
    }
    add_some_columns(columns, weights, limits_.count(), from.data(), outputs.data());
  }
  for (const auto [i, value] : inputs_) outputs[i] = tableau_.is_pinned(i) ? value : -value;
  work_ += minimum_work(changes(), limits_.count());
}

void WorkingSet::find_minimum(Span point) {
  find_shortfall(base_outputs_, false);
  schur_.solve(unknowns_);
  add_columns(base_outputs_, point);
  for (const Tableau::Input input : inputs_) {
    if (tableau_.is_pinned(input.constraint)) point[input.constraint] += tableau_.pin_value(input.constraint);
  }
}

void WorkingSet::find_ray(Span ray) {
  unknowns_.resize(changes());
  schur_.null_vector(unknowns_);
  std::ranges::fill(ray, 0.0);
  add_columns(ray, ray);
}

void WorkingSet::finish(double accuracy, Span point) {
  if (is_at_base_ && changes_.empty()) return;
  other_inputs_ = inputs_;
  list_forces(other_inputs_);
  tableau_.minimize(other_inputs_, point);
  correct_inputs(accuracy, point);
}

void WorkingSet::refine(const ConeProgram& program, double accuracy, Span point) {
  other_inputs_ = inputs_;
  list_forces(other_inputs_);
  tableau_.refine(program, other_inputs_, point);
  correct_inputs(accuracy, point);
}

void WorkingSet::correct_inputs(double accuracy, Span point) {
  for (int round = 0; round < tuning::most_refinements; ++round) {
    find_shortfall(point, true);
    if (std::ranges::all_of(unknowns_, [&](double lack) { return std::abs(lack) <= accuracy * root_of_objective_; }))
      break;
    schur_.solve(unknowns_);
    other_inputs_.clear();
    for (int k = 0; k < changes(); ++k) {
      other_inputs_.push_back({inputs_[k].constraint, changes_[k].scale * unknowns_[k]});
      inputs_[k].value += other_inputs_[k].value;
    }
    tableau_.adjust(other_inputs_, point);
  }
  for (const auto [i, value] : inputs_) point[i] = tableau_.is_pinned(i) ? tableau_.pin_value(i) : -value;
}

}  // namespace vexity::active_set
