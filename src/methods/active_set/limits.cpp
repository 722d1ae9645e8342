#include "methods/active_set/limits.hpp"

namespace vexity::active_set {

Limits::Limits(const ConeProgram& program, const RowRoles& roles, const Fronts& fronts)
    : roles_(roles), position_of_unknown_(fronts.position), term_starts_(roles.general_rows.size() + 1, 0) {
  for (int j = 0; j < program.variables(); ++j) bounds_.push_back({program.lower_bound(j), program.upper_bound(j)});
  intervals_ = bounds_;
  std::vector<char> has_limiting_row(roles.unknowns(), 0);
  for (const LimitingRow& limiting : roles.limiting_rows) has_limiting_row[limiting.limited.variable] = 1;
  for (int j = 0; j < roles.unknowns(); ++j) {
    if (roles.is_parked[j] != 0) continue;
    const bool is_defined = fronts.fronts[fronts.front_at[fronts.position[j]]].is_defined;
    if (is_defined && roles.has_lower[j] == 0 && roles.has_upper[j] == 0) continue;
    const bool is_slack = j >= program.variables();
    if (has_limiting_row[j] != 0) limited_by_rows_.push_back(on_unknowns());
    unknown.push_back(j);
    position.push_back(fronts.position[j]);
    lower.push_back(is_slack ? 0 : program.lower_bound(j));
    upper.push_back(is_slack ? infinity : program.upper_bound(j));
  }
  for (const Definition& definition : roles.definitions) {
    if (definition.slack >= 0) row_of_slack_.push_back(definition.row);
  }
  std::size_t terms = 0;
  for (const int row : roles.general_rows) terms += roles.pattern.of(row).size();
  terms_.resize(terms);
  for (Vector* v : {&lower, &upper, &unit}) v->resize(unknown.size() + roles.general_rows.size());
  load_matrix(program);
}

void Limits::set_units(const Units& units) {
  const int variables = length(units.variables);
  for (int i = 0; i < on_unknowns(); ++i)
    unit[i] = unknown[i] < variables ? units.variables[unknown[i]] : units.rows[row_of_slack_[unknown[i] - variables]];
  for (int i = on_unknowns(); i < count(); ++i) unit[i] = units.rows[roles_.general_rows[i - on_unknowns()]];
}

void Limits::load_matrix(const ConeProgram& program) {
  int next = 0;
  for (int general = 0; general < length(roles_.general_rows); ++general) {
    for (const auto [variable, place] : roles_.pattern.of(roles_.general_rows[general])) {
      if (program.A.values[place] != 0 && roles_.is_parked[variable] == 0)
        terms_[next++] = {position_of_unknown_[variable], program.A.values[place]};
    }
    term_starts_[general + 1] = next;
  }
}

double Limits::constant_of(const ConeProgram& program, int row, int limited) const {
  double constant = program.b[row];
  if (roles_.parked.empty()) return constant;
  for (const auto [j, place] : roles_.pattern.of(row)) {
    if (roles_.is_parked[j] != 0 && j != limited) constant -= program.A.values[place] * parked_value(j);
  }
  return constant;
}

// Returns whether the variable still has a feasible value.
bool Limits::apply(const ConeProgram& program, const LimitingRow& limiting) {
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
  return own.lower <= own.upper;
}

bool Limits::load_limits(const ConeProgram& program) {
  for (const LimitingRow& limiting : roles_.limiting_rows) {
    const int j = limiting.limited.variable;
    intervals_[j] = bounds_[j];
  }
  for (const LimitingRow& limiting : roles_.limiting_rows) {
    if (!apply(program, limiting)) return false;
  }
  for (const int i : limited_by_rows_) {
    lower[i] = intervals_[unknown[i]].lower;
    upper[i] = intervals_[unknown[i]].upper;
  }
  for (int i = on_unknowns(); i < count(); ++i) {
    const int row = roles_.general_rows[i - on_unknowns()];
    upper[i] = constant_of(program, row);
    lower[i] = roles_.is_equality[row] != 0 ? upper[i] : -infinity;
  }
  return std::ranges::all_of(roles_.parked, [&](int j) { return std::isfinite(parked_value(j)); });
}

void Limits::add_coefficients(int i, double weight, Span g) const {
  if (i < on_unknowns()) {
    g[position[i]] += weight;
    return;
  }
  for (const Term term : terms_of(i - on_unknowns())) g[term.position] += weight * term.coefficient;
}

void Limits::find_values(ConstSpan x, Span values) const {
  for (int i = 0; i < on_unknowns(); ++i) values[i] = x[position[i]];
  for (int i = on_unknowns(); i < count(); ++i) {
    double sum = 0;
    for (const Term term : terms_of(i - on_unknowns())) sum += term.coefficient * x[term.position];
    values[i] = sum;
  }
}

void Limits::clear_noise(int i, double noise, Span x) const {
  if (i < on_unknowns() || upper[i] != 0) return;
  const std::span<const Term> terms = terms_of(i - on_unknowns());
  const auto is_noise = [&](Term term) { return std::abs(term.coefficient * x[term.position]) <= noise * unit[i]; };
  if (!std::ranges::all_of(terms, is_noise)) return;
  for (const Term term : terms) x[term.position] = 0;
}

void Limits::write_dual(const ConeProgram& program, int i, double multiplier, Span z) const {
  if (i >= on_unknowns()) {
    z[roles_.general_rows[i - on_unknowns()]] = multiplier;
  } else if (unknown[i] >= program.variables()) {
    z[row_of_slack_[unknown[i] - program.variables()]] = -multiplier;
  } else {
    write_dual_of_variable(program, unknown[i], multiplier, z);
  }
}

void Limits::write_dual_of_variable(const ConeProgram& program, int j, double multiplier, Span z) const {
  const LimitingRow* limiting = multiplier > 0 ? intervals_[j].upper_row : intervals_[j].lower_row;
  if (limiting != nullptr) z[limiting->row] = multiplier / program.A.values[limiting->limited.place];
}

void Limits::recover_parked(const ConeProgram& program, Span x, Span z) const {
  const CscMatrix& A = program.A;
  for (auto j = roles_.parked.rbegin(); j != roles_.parked.rend(); ++j) {
    x[*j] = parked_value(*j);
    double multiplier = 0;
    for (int k = A.starts[*j]; k < A.starts[*j + 1]; ++k) multiplier -= A.values[k] * z[A.indices[k]];
    if (multiplier != 0) write_dual_of_variable(program, *j, multiplier, z);
  }
}

}  // namespace vexity::active_set
