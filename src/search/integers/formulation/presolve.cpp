#include "search/integers/formulation/presolve.hpp"

#include <functional>
#include <optional>

#include "search/integers/formulation/domain.hpp"

namespace vexity::mip {
namespace {

constexpr int most_presolve_passes = 12;
// Of a sum, as a share of the magnitudes of its terms.
constexpr double rounding_of_row = 1e-13;
// A coefficient is tightened only if it exceeds what is needed by this factor.
constexpr double least_excess = 1.01;
// It stays above this share of the magnitudes of its row, so that it is not lost in their rounding.
constexpr double least_tightened_share = 1e-2;

// Coefficient tightening (Savelsbergh, 1994). Let the row be violated by at most e within the ranges. If an integer's
// coefficient exceeds e in magnitude, one step of it away from its worst value makes the row hold, whatever the other
// variables are. A coefficient of magnitude e does that too. Returns whether the row has changed.
bool tighten_coefficients(const RowForm& form, const Domain& domain, Affine& row) {
  const double violation = -domain.range_of(row).lower;
  double magnitude = std::abs(row.constant) + row.absorbed;
  for (const auto [j, coefficient] : row.terms)
    magnitude += std::abs(coefficient * (coefficient > 0 ? domain.lower(j) : domain.upper(j)));
  const double needed = std::max(violation, least_tightened_share * magnitude);
  bool has_changed = false;
  for (auto& [j, coefficient] : row.terms) {
    if (form.is_integer[j] == 0 || domain.is_fixed(j) || !(needed > 0 && std::abs(coefficient) > least_excess * needed))
      continue;
    const double enough = std::copysign(needed, coefficient);
    const double worst = coefficient > 0 ? domain.lower(j) : domain.upper(j);
    row.constant = row.constant + coefficient * worst - enough * worst;
    row.absorbed += std::abs(coefficient * worst);
    coefficient = enough;
    has_changed = true;
  }
  return has_changed;
}

// The positive number r with v = r u, or else 0.
double ratio_of(const Affine& u, const Affine& v) {
  if (u.is_constant() || u.terms.size() != v.terms.size()) return 0;
  const double ratio = v.terms[0].coefficient / u.terms[0].coefficient;
  const Affine difference = combination(ratio, u, -1, v);
  const bool is_same =
      difference.is_constant() && std::abs(difference.constant) <= rounding_of_row * std::abs(v.constant);
  return is_same ? std::max(ratio, 0.0) : 0;
}

// An exponential cone (x, y, z) with a constant y, and a constant x or z, only limits the other entry.
std::optional<Affine> limit_on_last_entry(const CurvedCone& curved) {
  if (curved.cone.kind != ConeKind::exponential || !curved.entries[1].is_constant()) return std::nullopt;
  const Affine& x = curved.entries[0];
  const double y = curved.entries[1].constant;
  const Affine& z = curved.entries[2];
  std::optional<Affine> limit;
  if (z.is_constant() && z.constant > 0 && y >= 0) {
    limit = combination(1, {.constant = y == 0 ? 0 : y * std::log(z.constant / y)}, -1, x);
  } else if (x.is_constant() && y > 0) {
    limit = combination(1, z, -1, {.constant = y * std::exp(x.constant / y)});
  }
  return limit && !limit->is_constant() && std::isfinite(limit->constant) ? limit : std::nullopt;
}

// One entry for each place.
std::vector<Triplet> summed(const std::vector<Triplet>& entries, int order) {
  std::vector<Affine> columns(entries.empty() ? 0 : order);
  for (const auto [row, col, value] : entries) columns[col].terms.push_back({row, value});
  std::vector<Triplet> sums;
  for (int col = 0; col < length(columns); ++col) {
    columns[col].merge();
    for (const auto [row, value] : columns[col].terms) sums.push_back({row, col, value});
  }
  return sums;
}

}  // namespace

Presolved::Presolved(const ConeProgram& program, bool is_on, const Deadline& deadline) : form_(program) {
  for (int j = 0; j < form_.variables(); ++j) {
    originals_.push_back({j});
    kept_.push_back(j);
  }
  for (int pass = 0; is_on && pass < most_presolve_passes && !deadline.has_passed(); ++pass) {
    has_changed_ = false;
    run_pass();
    use_propagated_ranges();
    if (!has_changed_) break;
  }
}

Vector Presolved::original_point(ConstSpan x) const {
  Vector point;
  for (const auto [j, factor, shift] : originals_) point.push_back(j < 0 ? shift : factor * x[j] + shift);
  return point;
}

Vector Presolved::kept_entries(ConstSpan x) const {
  Vector entries;
  for (const int j : kept_) entries.push_back(x[j]);
  return entries;
}

void Presolved::run_pass() {
  images_.clear();
  for (int j = 0; j < form_.variables(); ++j)
    images_.push_back(form_.lower[j] == form_.upper[j] ? Image{-1, 0, form_.lower[j]} : Image{j});
  is_quadratic_.assign(form_.variables(), 0);
  for (const Triplet& entry : form_.quadratic) is_quadratic_[entry.row] = is_quadratic_[entry.col] = 1;
  const auto absorb_all = [&](auto& rows, auto absorb) {
    std::remove_reference_t<decltype(rows)> needed;
    for (auto& row : rows) {
      if (!(this->*absorb)(row)) needed.push_back(std::move(row));
    }
    has_changed_ = has_changed_ || needed.size() < rows.size();
    rows = std::move(needed);
  };
  absorb_all(form_.inequalities, &Presolved::absorb_inequality);
  absorb_all(form_.equalities, &Presolved::absorb_equality);
  absorb_all(form_.cones, &Presolved::absorb_cone);
  renumber();
}

Presolved::Image Presolved::resolved(Image image) const {
  while (image.variable >= 0 && images_[image.variable].variable != image.variable) {
    const Image& next = images_[image.variable];
    image = {next.variable, image.factor * next.factor, image.factor * next.shift + image.shift};
  }
  return image;
}

double Presolved::substitute(Affine& row) const {
  for (Term& term : row.terms) {
    const Image image = resolved({term.variable, term.coefficient});
    row.constant += image.shift;
    row.absorbed += std::abs(image.shift);
    term = {image.variable, image.factor};
  }
  const double magnitude = std::abs(row.constant) + row.absorbed;
  if (std::abs(row.constant) <= rounding_of_row * magnitude) row.constant = 0;
  row.merge();
  return magnitude;
}

bool Presolved::take_bound(Term term, double constant, double magnitude) {
  const auto [j, coefficient] = term;
  const bool up = coefficient > 0;
  double limit = -constant / coefficient;
  const double doubt = rounding_of_row * magnitude / std::abs(coefficient);
  if (form_.is_integer[j] != 0) limit = up ? whole_at_least(limit - doubt) : whole_at_most(limit + doubt);
  double& lower = form_.lower[j];
  double& upper = form_.upper[j];
  if (up ? limit > upper + doubt : limit < lower - doubt) return false;
  if (up) lower = std::max(lower, std::min(limit, upper));
  if (!up) upper = std::min(upper, std::max(limit, lower));
  return true;
}

bool Presolved::absorb_inequality(Affine& row) {
  const double magnitude = substitute(row);
  if (row.terms.size() == 1) return take_bound(row.terms[0], row.constant, magnitude);
  double least = row.constant;
  for (const auto [j, coefficient] : row.terms) least += coefficient * (coefficient > 0 ? form_.lower : form_.upper)[j];
  return least >= 0;
}

bool Presolved::absorb_equality(Affine& row) {
  const double magnitude = substitute(row);
  if (row.terms.size() == 2)
    return eliminate(row, row.terms[1], row.terms[0], magnitude) ||
           eliminate(row, row.terms[0], row.terms[1], magnitude);
  if (row.terms.size() != 1) return row.is_zero();
  const auto [j, coefficient] = row.terms[0];
  if (!take_bound({j, coefficient}, row.constant, magnitude) ||
      !take_bound({j, -coefficient}, -row.constant, magnitude))
    return false;
  if (form_.lower[j] == form_.upper[j]) images_[j] = {-1, 0, form_.lower[j]};
  return true;
}

bool Presolved::eliminate(const Affine& row, Term gone, Term kept, double magnitude) {
  const int j = gone.variable;
  // Writing out the square of x - 1e9 would lose its digits.
  if (form_.is_integer[j] != 0 || (is_quadratic_[j] != 0 && row.constant != 0)) return false;
  const Image image{kept.variable, -kept.coefficient / gone.coefficient, -row.constant / gone.coefficient};
  for (const double sign : {1, -1}) {
    const double bound = sign > 0 ? form_.lower[j] : form_.upper[j];
    if (std::isfinite(bound) && !take_bound({image.variable, sign * image.factor}, sign * (image.shift - bound),
                                            magnitude / std::abs(gone.coefficient) + std::abs(bound)))
      return false;
  }
  if (is_quadratic_[j] != 0) is_quadratic_[image.variable] = 1;
  images_[j] = image;
  return true;
}

bool Presolved::absorb_cone(CurvedCone& curved) {
  std::vector<Affine>& entries = curved.entries;
  for (Affine& entry : entries) substitute(entry);
  if (const std::optional<Affine> limit = limit_on_last_entry(curved)) {
    form_.inequalities.push_back(*limit);
    return true;
  }
  if (curved.cone.kind != ConeKind::second_order && curved.cone.kind != ConeKind::power) return false;
  if (const double ratio = curved.cone.rotated ? ratio_of(entries[0], entries[1]) : 0; ratio > 0) {
    entries[1] = entries[0].times(std::sqrt(2 * ratio));
    entries.erase(entries.begin());
    curved.cone.rotated = false;
  }
  const auto tail = entries.begin() + curved.heads();
  entries.erase(std::remove_if(tail, entries.end(), std::mem_fn(&Affine::is_zero)), entries.end());
  curved.cone.dimension = length(entries);
  const std::span<const Affine> heads = std::span(entries).first(curved.heads());
  if (entries.size() == heads.size() || std::ranges::any_of(heads, &Affine::is_zero)) {
    form_.inequalities.insert(form_.inequalities.end(), heads.begin(), heads.end());
    form_.equalities.insert(form_.equalities.end(), entries.begin() + curved.heads(), entries.end());
    return true;
  }
  if (curved.heads() == 2 || entries.size() > 2) return false;
  for (const double sign : {1, -1}) form_.inequalities.push_back(combination(1, entries[0], sign, entries[1]));
  return true;
}

void Presolved::renumber() {
  std::vector<Triplet> quadratic;
  for (const auto [row, col, value] : form_.quadratic) {
    // The entry stands for the term weight * x_row * x_col.
    const double weight = row == col ? value / 2 : value;
    const Image a = resolved({row});
    const Image b = resolved({col});
    form_.objective.constant += weight * a.shift * b.shift;
    if (a.variable >= 0) form_.objective.terms.push_back({a.variable, weight * a.factor * b.shift});
    if (b.variable >= 0) form_.objective.terms.push_back({b.variable, weight * b.factor * a.shift});
    if (a.variable < 0 || b.variable < 0) continue;
    quadratic.push_back({std::min(a.variable, b.variable), std::max(a.variable, b.variable),
                         (a.variable == b.variable ? 2 : 1) * weight * a.factor * b.factor});
  }
  std::vector<int> place(form_.variables(), -1);
  int count = 0;
  for (int j = 0; j < form_.variables(); ++j) {
    if (images_[j].variable != j) continue;
    place[j] = count;
    form_.lower[count] = form_.lower[j];
    form_.upper[count] = form_.upper[j];
    form_.is_integer[count] = form_.is_integer[j];
    kept_[count++] = kept_[j];
  }
  has_changed_ = has_changed_ || count < form_.variables();
  form_.lower.resize(count);
  form_.upper.resize(count);
  form_.is_integer.resize(count);
  kept_.resize(count);
  const auto rewrite = [&](Affine& row) {
    substitute(row);
    for (Term& term : row.terms) term.variable = place[term.variable];
  };
  form_.for_each_row(rewrite);
  rewrite(form_.objective);
  for (Triplet& entry : quadratic) entry = {place[entry.row], place[entry.col], entry.value};
  form_.quadratic = summed(quadratic, count);
  for (Image& image : originals_) {
    image = resolved(image);
    if (image.variable >= 0) image.variable = place[image.variable];
  }
}

// The ranges of continuous variables serve the tightening, but become bounds only where they fix a variable. Others
// would add rows to the interior-point method.
void Presolved::use_propagated_ranges() {
  Domain domain(form_);
  if (!domain.propagate()) return;
  for (const NewBound& old : domain.trail()) {
    const int j = old.variable;
    if (form_.is_integer[j] == 0 && !domain.is_fixed(j)) continue;
    form_.lower[j] = domain.lower(j);
    form_.upper[j] = domain.upper(j);
    has_changed_ = true;
  }
  for (Affine& row : form_.inequalities) has_changed_ = tighten_coefficients(form_, domain, row) || has_changed_;
}

}  // namespace vexity::mip
