#include "methods/active_set/limits.hpp"

namespace vexity::active_set {

Limits::Limits(const ConeProgram& program, const RowRoles& roles, const Fronts& fronts)
    : roles_(roles),
      position_of_unknown_(fronts.position),
      intervals_(program, roles),
      penalties_(roles.soft_limits.size()),
      term_starts_(roles.general_rows.size() + roles.soft_limits.size() + 1, 0) {
  std::vector<char> has_limiting_row(roles.unknowns(), 0);
  for (const LimitingRow& limiting : roles.limiting_rows) has_limiting_row[limiting.limited.variable] = 1;
  for (int j = 0; j < roles.unknowns(); ++j) {
    if (fronts.position[j] < 0) continue;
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
  for (Vector* v : {&lower, &upper, &unit}) v->resize(unknown.size() + term_starts_.size() - 1);
  std::size_t terms = 0;
  for (int i = on_unknowns(); i < count(); ++i) terms += roles.pattern.of(row_of(i)).size();
  terms_.resize(terms);
  load_matrix(program);
}

void Limits::set_units(const ConeProgram& program, const Units& units) {
  const int variables = program.variables();
  for (int i = 0; i < on_unknowns(); ++i)
    unit[i] = unknown[i] < variables ? units.variables[unknown[i]] : units.rows[row_of_slack_[unknown[i] - variables]];
  for (int i = on_unknowns(); i < count(); ++i) unit[i] = units.rows[row_of(i)] * std::abs(scale_of(program, i));
}

void Limits::load_matrix(const ConeProgram& program) {
  const double* const values = program.A.values.data();
  int next = 0;
  for (int i = on_unknowns(); i < count(); ++i) {
    const double scale = scale_of(program, i);
    for (const RowPattern::Entry& entry : roles_.pattern.of(row_of(i))) {
      if (values[entry.place] == 0) continue;
      if (const int at = position_of_unknown_[entry.variable]; at >= 0)
        terms_[next++] = {at, scale * values[entry.place]};
    }
    term_starts_[i - on_unknowns() + 1] = next;
  }
}

bool Limits::load_limits(const ConeProgram& program) {
  if (!intervals_.load(program)) return false;
  for (const int i : limited_by_rows_) {
    lower[i] = intervals_.lower(unknown[i]);
    upper[i] = intervals_.upper(unknown[i]);
  }
  for (int i = on_unknowns(); i < first_soft(); ++i) {
    upper[i] = intervals_.constant_of(program, row_of(i));
    lower[i] = roles_.is_equality[row_of(i)] != 0 ? upper[i] : -infinity;
  }
  for (int k = 0, i = first_soft(); i < count(); ++k, ++i) {
    if (!penalties_[k].load(program, roles_.soft_limits[k], intervals_)) return false;
    lower[i] = penalties_[k].lower;
    upper[i] = penalties_[k].upper;
  }
  return true;
}

void Limits::add_coefficients(int i, double weight, Span g) const {
  if (i < on_unknowns()) {
    g[position[i]] += weight;
    return;
  }
  for (const Term term : terms_of(i)) g[term.position] += weight * term.coefficient;
}

double Limits::value_of(int i, ConstSpan x) const {
  double sum = 0;
  for (const Term term : terms_of(i)) sum += term.coefficient * x[term.position];
  return sum;
}

void Limits::find_values(ConstSpan x, Span values) const {
  for (int i = 0, end = on_unknowns(); i < end; ++i) values[i] = x[position[i]];
  for (int i = on_unknowns(), end = count(); i < end; ++i) values[i] = value_of(i, x);
}

void Limits::clear_noise(int i, double noise, Span x) const {
  const auto is_noise = [&](Term term) { return std::abs(term.coefficient * x[term.position]) <= noise * unit[i]; };
  if (!std::ranges::all_of(terms_of(i), is_noise)) return;
  for (const Term term : terms_of(i)) x[term.position] = 0;
}

void Limits::write_dual(const ConeProgram& program, int i, double multiplier, Span z) const {
  if (i >= on_unknowns()) {
    z[row_of(i)] = multiplier;
  } else if (unknown[i] >= program.variables()) {
    z[row_of_slack_[unknown[i] - program.variables()]] = -multiplier;
  } else {
    intervals_.write_dual(program, unknown[i], multiplier, z);
  }
}

void Limits::recover_soft(const ConeProgram& program, int i, double violation, double multiplier, Span x,
                          Span z) const {
  penalties_[i - first_soft()].recover(program, roles_.soft_limits[i - first_soft()], intervals_, violation, multiplier,
                                       x, z);
}

}  // namespace vexity::active_set
