#include "search/integers/formulation/domain.hpp"

#include <numbers>

namespace vexity::mip {
namespace {

// A row is taken to allow this share of the magnitudes of its terms more than it does, which covers rounding.
constexpr double row_margin = 1e-10;
// A bound on a continuous variable is replaced only by one that cuts this share off the range. Otherwise two rows could
// shave ever thinner slices off each other's variables.
constexpr double least_cut_share = 0.05;
// One propagation applies each rule at most so often on average, since whole steps can go on for ever too.
constexpr int most_visits_per_rule = 20;
// At a node without points, rows can chase the bounds of unbounded variables up to overflow. So one propagation moves
// such a bound only this often, and leaves the proof to the relaxation.
constexpr int most_moves_towards_infinity = 3;
// A range that shrinks towards 0 in steps stops here. Near underflow, the margin would no longer cover the rounding.
constexpr double smallest_limit = 1e-100;
// An entry that must be above 0 is taken to be at least this.
constexpr double least_positive = 1e-80;
constexpr int rule_of_objective = 0;

// The most that y log(z / y) can be. It is concave in y, with its peak at z / e.
double largest_logarithm(Interval y, double most_z) {
  if (std::isinf(most_z)) return y.upper <= 0 ? 0 : infinity;
  const double best = std::min(std::max(most_z / std::numbers::e, y.lower), y.upper);
  if (best <= 0) return 0;
  return most_z > 0 ? best * (std::log(most_z / best) + row_margin) : infinity;
}

}  // namespace

Domain::Domain(const RowForm& form)
    : form_(&form),
      rules_(std::make_shared<const Rules>(rules_of(form))),
      lower_(form.lower),
      upper_(form.upper),
      is_queued_(rules_->list.size(), 0),
      moves_(form.variables(), 0) {
  for (int rule = 0; rule < length(rules_->list); ++rule) wake(rule);
}

Domain::Rules Domain::rules_of(const RowForm& form) {
  Rules rules{{}, std::vector<std::vector<int>>(2 * form.lower.size())};
  const auto watch = [&](const Affine& row, double sign) {
    for (const auto [j, coefficient] : row.terms)
      rules.watchers[2 * j + (sign * coefficient < 0 ? 1 : 0)].push_back(length(rules.list) - 1);
  };
  const auto add_row = [&](const Affine& row, double sign) {
    if (row.is_constant()) return;
    rules.list.push_back({&row, sign});
    watch(row, sign);
  };
  rules.list.emplace_back();
  watch(form.objective, -1);
  for (const Affine& row : form.equalities) {
    for (const double sign : {1, -1}) add_row(row, sign);
  }
  for (const Affine& row : form.inequalities) add_row(row, 1);
  for (const CurvedCone& curved : form.cones) {
    if (curved.cone.kind == ConeKind::semidefinite) {
      for (int k = 0; k < curved.cone.dimension; ++k) add_row(curved.entries[triangle_index(k, k)], 1);
      continue;
    }
    const int first_head = curved.cone.kind == ConeKind::exponential ? 1 : 0;
    for (int k = 0; k < curved.heads(); ++k) add_row(curved.entries[first_head + k], 1);
    rules.list.push_back({.cone = &curved});
    for (const Affine& entry : curved.entries) {
      for (const double sign : {1, -1}) watch(entry, sign);
    }
  }
  return rules;
}

Interval Domain::range_of(const Affine& row) const {
  Interval range{row.constant, row.constant};
  Interval magnitudes{std::abs(row.constant) + row.absorbed, std::abs(row.constant) + row.absorbed};
  for (const auto [j, coefficient] : row.terms) {
    const double least = coefficient * (coefficient > 0 ? lower_[j] : upper_[j]);
    const double most = coefficient * (coefficient > 0 ? upper_[j] : lower_[j]);
    range = {range.lower + least, range.upper + most};
    magnitudes = {magnitudes.lower + std::abs(least), magnitudes.upper + std::abs(most)};
  }
  return {range.lower - row_margin * magnitudes.lower, range.upper + row_margin * magnitudes.upper};
}

void Domain::wake(int rule) {
  if (std::exchange(is_queued_[rule], 1) == 0) queue_.push_back(rule);
}

bool Domain::tighten(NewBound bound) {
  const auto [j, up, limit] = bound;
  double& own = (up ? lower_ : upper_)[j];
  if (up ? limit <= own : limit >= own) return true;
  trail_.push_back({j, up, std::exchange(own, limit)});
  for (const int rule : rules_->watchers[2 * j + (up ? 1 : 0)]) wake(rule);
  return lower_[j] <= upper_[j];
}

void Domain::limit_objective(double most) {
  most_objective_ = most;
  wake(rule_of_objective);
}

void Domain::undo(int mark) {
  for (; length(trail_) > mark; trail_.pop_back()) {
    const auto [j, up, old] = trail_.back();
    (up ? lower_ : upper_)[j] = old;
  }
  for (const int rule : queue_) is_queued_[rule] = 0;
  queue_.clear();
}

bool Domain::propagate() {
  const std::size_t most_visits = most_visits_per_rule * rules_->list.size();
  const int start = mark();
  bool has_point = true;
  for (std::size_t next = 0; has_point && next < std::min(queue_.size(), most_visits); ++next) {
    is_queued_[queue_[next]] = 0;
    has_point = apply(rules_->list[queue_[next]]);
  }
  for (int k = start; k < mark(); ++k) moves_[trail_[k].variable] = 0;
  undo(mark());
  return has_point;
}

// The quadratic part of an objective is not negative, so the limit holds for the linear part alone.
bool Domain::apply(const Rule& rule) {
  if (rule.cone != nullptr) return apply_cone(*rule.cone);
  return rule.row != nullptr ? apply_row(*rule.row, rule.sign, 0) : apply_row(form_->objective, -1, most_objective_);
}

bool Domain::apply_row(const Affine& row, double sign, double shift) {
  if (std::isinf(shift)) return true;
  work_ += length(row.terms);
  const auto best_end = [&](Term term) { return (sign * term.coefficient > 0 ? upper_ : lower_)[term.variable]; };
  // The most that the row can be, without a term that is unbounded.
  double room = sign * row.constant + shift;
  double magnitude = std::abs(row.constant) + row.absorbed + std::abs(shift);
  int nonzero_parts = magnitude > 0 ? 1 : 0;
  const Term* unbounded = nullptr;
  for (const Term& term : row.terms) {
    const double most = sign * term.coefficient * best_end(term);
    if (std::isinf(most)) {
      if (std::exchange(unbounded, &term) != nullptr) return true;
      continue;
    }
    room += most;
    magnitude += std::abs(most);
    nonzero_parts += most != 0 ? 1 : 0;
  }
  room += row_margin * magnitude;
  if (unbounded == nullptr && room < 0) return false;
  for (const Term& term : unbounded != nullptr ? std::span(unbounded, 1) : std::span(row.terms)) {
    const int j = term.variable;
    const double slope = sign * term.coefficient;
    if (room >= std::abs(slope) * (upper_[j] - lower_[j]) && unbounded == nullptr) continue;
    NewBound bound{j, slope > 0, (unbounded != nullptr ? 0 : best_end(term)) - room / slope};
    // Where all the rest is 0, nothing is rounded. That is how a switch fixes its variable exactly.
    if (unbounded == nullptr && nonzero_parts == 1 && best_end(term) != 0) bound.limit = 0;
    if (form_->is_integer[j] != 0) bound.limit = bound.up ? std::ceil(bound.limit) : std::floor(bound.limit);
    if (!is_worthwhile(bound)) continue;
    ++moves_[j];
    if (!tighten(bound)) return false;
  }
  return true;
}

bool Domain::is_worthwhile(NewBound bound) const {
  const auto [j, up, limit] = bound;
  const double old = (up ? lower_ : upper_)[j];
  if (!std::isfinite(limit) || (limit != 0 && std::abs(limit) < smallest_limit)) return false;
  if (up ? limit <= old : limit >= old) return false;
  if (std::isinf(old)) return true;
  const double width = upper_[j] - lower_[j];
  if (std::isinf(width) && moves_[j] >= most_moves_towards_infinity) return false;
  if (form_->is_integer[j] != 0) return true;
  return std::abs(limit - old) > least_cut_share * (std::isinf(width) ? std::abs(old) : width);
}

// The largest values of the leading entries limit each of the others.
bool Domain::apply_cone(const CurvedCone& curved) {
  const std::vector<Affine>& entries = curved.entries;
  const Cone& cone = curved.cone;
  const auto most_of = [&](const Affine& entry) { return std::max(range_of(entry).upper, 0.0); };
  // In log(n) or 1 / n, the integer cannot be 0. No certificate shows that, since points come arbitrarily close.
  const auto keep_positive = [&](const Affine& entry) { return apply_row(entry, 1, -least_positive); };
  if (cone.kind == ConeKind::exponential) {
    const Interval y = range_of(entries[1]);
    return (y.lower <= 0 || keep_positive(entries[2])) &&
           apply_row(entries[0], -1, largest_logarithm(y, most_of(entries[2])));
  }
  const std::span<const Affine> tail = std::span(entries).subspan(curved.heads());
  double reach = most_of(entries[0]);
  if (curved.heads() == 2) {
    const auto excludes_zero = [&](const Affine& entry) { return !range_of(entry).contains(0.0); };
    if (std::ranges::any_of(tail, excludes_zero) && !(keep_positive(entries[0]) && keep_positive(entries[1])))
      return false;
    const double second = most_of(entries[1]);
    if (reach == 0 || second == 0) {
      reach = 0;
    } else {
      reach = cone.rotated ? std::sqrt(2 * reach * second)
                           : std::pow(reach, cone.exponent) * std::pow(second, 1 - cone.exponent);
    }
  }
  return std::ranges::all_of(tail, [&](const Affine& entry) {
    return entry.is_constant() || (apply_row(entry, 1, reach) && apply_row(entry, -1, reach));
  });
}

}  // namespace vexity::mip
