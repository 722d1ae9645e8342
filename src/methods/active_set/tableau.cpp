#include "methods/active_set/tableau.hpp"

#include <memory>

#include "base/sparse.hpp"
#include "linalg/small_kernels.hpp"
#include "methods/active_set/tuning.hpp"

namespace vexity::active_set {
namespace {

int column_slots(int constraints) {
  const double rows = std::max(constraints, 1);
  const double numbers =
      std::clamp(tuning::wanted_columns * rows, tuning::usual_stored_numbers, tuning::most_stored_numbers);
  return static_cast<int>(std::min<double>(constraints, numbers / rows));
}

}  // namespace

Tableau::Tableau(const ConeProgram& program, const RowRoles& roles, const Fronts& fronts, const Limits& limits)
    : roles_(roles),
      fronts_(fronts),
      limits_(limits),
      riccati_(program, roles, fronts),
      can_pin_(limits.count(), 0),
      is_pinned_(limits.count(), 0),
      is_pinned_at_(roles.unknowns()),
      slot_of_(limits.count(), -1),
      owner_of_(column_slots(limits.count()), -1),
      is_held_(owner_of_.size(), 0) {
  for (int i = 0; i < limits.on_unknowns(); ++i)
    can_pin_[i] = static_cast<char>(!fronts.fronts[fronts.front_at[limits.position[i]]].is_defined);
  pinned_.reserve(limits.on_unknowns());
  for (Vector* v : {&flat_, &costs_, &constants_, &x_, &slopes_, &no_constants_, &step_, &step_slopes_})
    v->resize(fronts.front_at.size());
  columns_.resize(owner_of_.size() * linalg::small::padded(limits.count()) + lanes);
  // Reading the columns is most of an iteration, and a vector that straddles two cache lines takes twice as long.
  void* first = columns_.data();
  std::size_t space = sizeof(Lanes);
  first_column_ = static_cast<double*>(std::align(sizeof(Lanes), 0, first, space));
}

int Tableau::most_held(int constraints) { return std::min(column_slots(constraints), tuning::most_changes); }

void Tableau::factor(const ConeProgram& program, std::span<const int> pins, double objective_unit) {
  for (const int i : pinned_) pin_value(i) = 0;
  std::ranges::fill(is_pinned_at_, 0);
  for (const int i : pins) is_pinned_at_[limits_.position[i]] = 1;
  for (int i = 0; i < limits_.on_unknowns(); ++i) {
    if (can_pin(i))
      flat_[limits_.position[i]] = tuning::flat_share * objective_unit / (limits_.unit[i] * limits_.unit[i]);
  }
  riccati_.factor(program, flat_, is_pinned_at_);
  work_ += fronts_.factor_work;
  pinned_.clear();
  for (int i = 0; i < limits_.on_unknowns(); ++i) {
    is_pinned_[i] = is_pinned_at_[limits_.position[i]];
    if (is_pinned(i)) pinned_.push_back(i);
  }
  std::ranges::fill(slot_of_, -1);
  std::ranges::fill(owner_of_, -1);
  std::ranges::fill(is_held_, 0);
  next_slot_ = 0;
}

bool Tableau::load_vectors(const ConeProgram& program) {
  for (int j = 0; j < program.variables(); ++j) {
    if (const int at = fronts_.position[j]; at >= 0) costs_[at] = program.q[j];
  }
  bool is_finite = true;
  for (const Definition& definition : roles_.definitions) {
    const double b = program.b[definition.row];
    constants_[fronts_.position[definition.defined.variable]] =
        b == 0 ? 0 : b / program.A.values[definition.defined.place];
    is_finite = is_finite && b < infinity;
  }
  return is_finite;
}

void Tableau::solve(std::span<const Input> inputs, Span constants, Span x, Span g, Riccati::Slopes slopes) {
  for (const auto [i, value] : inputs) {
    is_pinned(i) ? void(constants[limits_.position[i]] += value) : limits_.add_coefficients(i, value, g);
  }
  riccati_.solve(g, constants, x, slopes);
  work_ += solve_work();
}

double Tableau::solve_work(const Fronts& fronts, const Limits& limits) {
  return fronts.sweep_work + tuning::work_per_scattered_entry * limits.entries();
}

void Tableau::read_outputs(ConstSpan x, ConstSpan slopes, Span outputs) const {
  limits_.find_values(x, outputs);
  for (const int i : pinned_) outputs[i] = slopes[limits_.position[i]];
}

const double* Tableau::hold(int i) {
  const auto column = [&] {
    return Span(first_column_ + std::ptrdiff_t{slot_of_[i]} * linalg::small::padded(limits_.count()), limits_.count());
  };
  if (slot_of_[i] < 0) {
    while (is_held_[next_slot_] != 0) next_slot_ = (next_slot_ + 1) % length(is_held_);
    if (const int earlier = std::exchange(owner_of_[next_slot_], i); earlier >= 0) slot_of_[earlier] = -1;
    slot_of_[i] = std::exchange(next_slot_, (next_slot_ + 1) % length(is_held_));
    const Input unit{i, 1};
    std::ranges::fill(step_slopes_, 0.0);
    solve({&unit, 1}, no_constants_, step_, step_slopes_, Riccati::Slopes::of_pinned);
    if (is_pinned(i)) no_constants_[limits_.position[i]] = 0;
    read_outputs(step_, step_slopes_, column());
  }
  is_held_[slot_of_[i]] = 1;
  return column().data();
}

void Tableau::minimize(std::span<const Input> inputs, Span outputs) {
  slopes_ = costs_;
  solve(inputs, constants_, x_, slopes_, Riccati::Slopes::of_all);
  read_outputs(x_, slopes_, outputs);
}

void Tableau::adjust(std::span<const Input> inputs, Span outputs) {
  std::ranges::fill(step_slopes_, 0.0);
  solve(inputs, no_constants_, step_, step_slopes_, Riccati::Slopes::of_all);
  take_step(outputs);
}

// The right-hand side is the residual of the optimality conditions, with the slopes as the multipliers of the
// definitions and of the pins.
void Tableau::refine(const ConeProgram& program, std::span<const Input> inputs, Span outputs) {
  const std::vector<int>& position = fronts_.position;
  Vector& residual = step_slopes_ = costs_;
  for_each_entry(program.P, [&](int row, int col, double value) {
    if (position[row] < 0) return;
    residual[position[row]] += value * x_[position[col]];
    if (row != col) residual[position[col]] += value * x_[position[row]];
  });
  for (const auto [i, value] : inputs) {
    if (!is_pinned(i)) limits_.add_coefficients(i, value, residual);
  }
  for (const int i : pinned_) residual[limits_.position[i]] -= slopes_[limits_.position[i]];
  for (const Definition& definition : roles_.definitions) {
    const int at = position[definition.defined.variable];
    const double pivot = program.A.values[definition.defined.place];
    const double dual = -slopes_[at] / pivot;
    double shortfall = program.b[definition.row];
    const auto add_term = [&](int unknown, double coefficient) {
      residual[position[unknown]] += dual * coefficient;
      shortfall -= coefficient * x_[position[unknown]];
    };
    for (const RowPattern::Entry entry : roles_.pattern.of(definition.row))
      add_term(entry.variable, program.A.values[entry.place]);
    if (definition.slack >= 0) add_term(definition.slack, 1);
    no_constants_[at] = shortfall / pivot;
  }
  solve({}, no_constants_, step_, residual, Riccati::Slopes::of_all);
  take_step(outputs);
}

void Tableau::take_step(Span outputs) {
  std::ranges::fill(no_constants_, 0.0);
  for (int at = 0; at < length(x_); ++at) {
    x_[at] += step_[at];
    slopes_[at] += step_slopes_[at];
  }
  read_outputs(x_, slopes_, outputs);
}

void Tableau::recover(const ConeProgram& program, Span x, Span z) const {
  for (int j = 0; j < program.variables(); ++j) {
    if (const int at = fronts_.position[j]; at >= 0) x[j] = x_[at];
  }
  for (const Definition& definition : roles_.definitions) {
    if (definition.slack >= 0) continue;
    const double dual =
        -slopes_[fronts_.position[definition.defined.variable]] / program.A.values[definition.defined.place];
    z[definition.row] = roles_.is_equality[definition.row] != 0 ? dual : std::max(dual, 0.0);
  }
}

}  // namespace vexity::active_set
