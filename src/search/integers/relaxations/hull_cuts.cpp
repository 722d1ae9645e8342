#include "search/integers/relaxations/hull_cuts.hpp"

#include "search/integers/formulation/extended.hpp"

namespace vexity::mip {
namespace {

// Beyond this, the secant of a square loses too many digits, and hardly differs from the tangent.
constexpr double largest_secant_point = 1e6;
// An entry below this share of its constant has cancelled, as 0.1 n - 0.3 does at 3.
constexpr double rounding_of_entry = 1e-12;

// The variable, if these two entries have one integer between them and nothing else; otherwise -1.
int only_integer(const RowForm& form, const Affine& v, const Affine& w) {
  if (v.terms.size() > 1 || w.terms.size() > 1 || (v.is_constant() && w.is_constant())) return -1;
  const int j = (v.is_constant() ? w : v).terms[0].variable;
  return form.is_integer[j] != 0 && (w.is_constant() || w.terms[0].variable == j) ? j : -1;
}

double value_at(const Affine& entry, double n) {
  const double value = entry.constant + (entry.is_constant() ? 0 : entry.terms[0].coefficient * n);
  return std::abs(value) <= rounding_of_entry * std::abs(entry.constant) ? 0 : value;
}

// For p >= f(n) = w(n)^2 / 2v(n), which is convex where v is positive.
bool add_secant(const Affine& p, const Affine& v, const Affine& w, const RowForm& form, ConstSpan x,
                std::vector<Affine>& cuts) {
  const int j = only_integer(form, v, w);
  if (j < 0 || std::abs(x[j]) > largest_secant_point) return false;
  const double left = std::max(std::min(std::floor(x[j]), form.upper[j] - 1), form.lower[j]);
  const auto f = [&](double n) {
    if (value_at(v, n) > 0) return value_at(w, n) * value_at(w, n) / (2 * value_at(v, n));
    return value_at(w, n) == 0 ? 0 : infinity;
  };
  if (value_at(v, left) < 0 || value_at(v, left + 1) < 0) return false;
  const double at_left = f(left);
  const double at_right = f(left + 1);
  if (std::isinf(at_left) && std::isinf(at_right)) return false;
  if (std::isinf(at_left) || std::isinf(at_right)) {
    // v is 0 at that value, and negative beyond it.
    cuts.push_back(std::isinf(at_left) ? Affine{{{j, 1}}, -(left + 1)} : Affine{{{j, -1}}, left});
    return true;
  }
  const double slope = at_right - at_left;
  cuts.push_back(combination(1, p, -1, {{{j, slope}}, at_left - slope * left}));
  return true;
}

// Each square is its value at the binary's cheaper end, plus a rise if the binary is at the other. Taken in any order,
// each rise adds no more to the root than it would with fewer before it. The order of x gives the deepest cut.
bool add_polymatroid_cut(const CurvedCone& curved, const RowForm& form, ConstSpan x, std::vector<Affine>& cuts) {
  const std::span<const Affine> entries = std::span(curved.entries).subspan(1);
  if (!std::ranges::all_of(entries, [&](const Affine& w) { return w.is_constant() || follows_one_binary(form, w); }))
    return false;
  double sum = 0;
  Affine rises;
  for (const Affine& w : entries) {
    sum += w.constant * w.constant;
    for (const auto [j, a] : w.terms) rises.terms.push_back({j, a * (2 * w.constant + a)});
  }
  rises.merge();
  for (const Term& rise : rises.terms) sum += std::min(rise.coefficient, 0.0);
  const auto share_taken = [&](Term rise) { return rise.coefficient > 0 ? x[rise.variable] : 1 - x[rise.variable]; };
  std::ranges::stable_sort(rises.terms, std::greater(), share_taken);
  sum = std::max(sum, 0.0);
  Affine below_norm{.constant = std::sqrt(sum)};
  for (const auto [j, rise] : rises.terms) {
    const double gain = std::abs(rise) / (std::sqrt(sum + std::abs(rise)) + std::sqrt(sum));
    sum += std::abs(rise);
    below_norm.terms.push_back({j, std::copysign(gain, rise)});
    if (rise < 0) below_norm.constant += gain;
  }
  cuts.push_back(combination(1, curved.entries[0], -1, below_norm));
  return true;
}

}  // namespace

bool add_hull_cut(const CurvedCone& curved, const RowForm& form, ConstSpan x, std::vector<Affine>& cuts) {
  const auto& [cone, entries] = curved;
  if (cone.kind != ConeKind::second_order) return false;
  if (!cone.rotated) return add_polymatroid_cut(curved, form, x, cuts);
  return entries.size() == 3 && (add_secant(entries[0], entries[1], entries[2], form, x, cuts) ||
                                 add_secant(entries[1], entries[0], entries[2], form, x, cuts));
}

}  // namespace vexity::mip
