#include "methods/active_set/intervals.hpp"

#include "methods/active_set/tuning.hpp"

namespace vexity::active_set {

Intervals::Intervals(const ConeProgram& program, const RowRoles& roles) : roles_(roles) {
  for (int j = 0; j < program.variables(); ++j) bounds_.push_back({program.lower_bound(j), program.upper_bound(j)});
  intervals_ = bounds_;
}

double Intervals::constant_of(const ConeProgram& program, int row, int limited) const {
  double constant = program.b[row];
  if (roles_.parked.empty()) return constant;
  for (const auto [j, place] : roles_.pattern.of(row)) {
    if (roles_.is_parked(j) && j != limited) constant -= program.A.values[place] * parked_value(j);
  }
  return constant;
}

// Returns whether the variable still has a feasible value.
bool Intervals::apply(const ConeProgram& program, const LimitingRow& limiting) {
  const bool is_equality = roles_.is_equality[limiting.row] != 0;
  const double coefficient = program.A.values[limiting.limited.place];
  const double constant = constant_of(program, limiting.row, limiting.limited.variable);
  if (coefficient == 0) return is_equality ? constant == 0 : constant >= 0;
  // Adding 0 turns -0 into 0.
  const double limit = constant / coefficient + 0.0;
  Interval& own = intervals_[limiting.limited.variable];
  if ((is_equality || coefficient > 0) && limit < own.upper) {
    own.upper = limit;
    own.upper_row = &limiting;
  }
  if ((is_equality || coefficient < 0) && limit > own.lower) {
    own.lower = limit;
    own.lower_row = &limiting;
  }
  if (own.lower <= own.upper) return true;
  // The newer limit gives way, so that the variable stays within its bounds.
  const double crossing = own.lower - own.upper;
  own.lower = own.upper = limit == own.lower ? own.upper : own.lower;
  return crossing <= tuning::crossing_noise * std::abs(own.lower);
}

bool Intervals::load(const ConeProgram& program) {
  for (const LimitingRow& limiting : roles_.limiting_rows) {
    const int j = limiting.limited.variable;
    intervals_[j] = bounds_[j];
  }
  return std::ranges::all_of(roles_.limiting_rows, [&](const LimitingRow& row) { return apply(program, row); });
}

void Intervals::write_dual(const ConeProgram& program, int j, double multiplier, Span z) const {
  const LimitingRow* limiting = multiplier > 0 ? intervals_[j].upper_row : intervals_[j].lower_row;
  if (limiting != nullptr) z[limiting->row] = multiplier / program.A.values[limiting->limited.place];
}

// Where the limit of a parked variable is switched off, the variable goes just as far as its rows ask.
double Intervals::nearest_feasible(const ConeProgram& program, int j, ConstSpan x) const {
  const CscMatrix& A = program.A;
  const double sign = roles_.leaning[j];
  double farthest = std::max(0.0, sign > 0 ? lower(j) : -upper(j));
  for (int k = A.starts[j]; k < A.starts[j + 1]; ++k) {
    if (sign * A.values[k] >= 0) continue;
    double slack = program.b[A.indices[k]];
    for (const auto [other, place] : roles_.pattern.of(A.indices[k]))
      slack -= other == j ? 0 : A.values[place] * x[other];
    farthest = std::max(farthest, sign * slack / A.values[k]);
  }
  return sign * farthest;
}

void Intervals::recover_parked(const ConeProgram& program, Span x, Span z) const {
  const CscMatrix& A = program.A;
  for (auto j = roles_.parked.rbegin(); j != roles_.parked.rend(); ++j) {
    x[*j] = std::isfinite(parked_value(*j)) ? parked_value(*j) : nearest_feasible(program, *j, x);
    double multiplier = 0;
    for (int k = A.starts[*j]; k < A.starts[*j + 1]; ++k) multiplier -= A.values[k] * z[A.indices[k]];
    if (multiplier != 0) write_dual(program, *j, multiplier, z);
  }
}

}  // namespace vexity::active_set
