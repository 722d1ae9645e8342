#include "search/integers/relaxations/cuts.hpp"

#include <numbers>

#include "base/dense.hpp"
#include "search/integers/relaxations/hull_cuts.hpp"

namespace vexity::mip {
namespace {

// A tangent is taken only where the ratio of the leading entries is within this factor of their typical ratio.
constexpr double most_tangent_skew = 1e8;
// The same for the logarithm of z / y in an exponential cone.
constexpr double most_exponent_shift = 25;
// Eigenvalues below this share of the largest one give no cut.
constexpr double least_eigenvalue_share = 1e-7;
constexpr int most_eigenvector_cuts = 8;

// A rotated cone with three entries is the power cone with the exponent 1/2, but for a factor of sqrt 2 on w.
bool is_power_like(const Cone& cone) { return cone.kind == ConeKind::power || (cone.rotated && cone.dimension == 3); }
double exponent_of(const Cone& cone) { return cone.rotated ? 0.5 : cone.exponent; }
double factor_on_w(const Cone& cone) { return cone.rotated ? std::numbers::sqrt2 / 2 : 1; }

// The tangent z >= e^r (x + (1 - r) y), which touches the exponential cone where x = r y.
std::array<double, 3> exponential_tangent(double r) { return {-1, r - 1, std::exp(-r)}; }

}  // namespace

ConeCutter::ConeCutter(const CurvedCone& curved, const RowForm& form, ConstSpan sizes)
    : curved_(&curved), form_(&form) {
  for (const Affine& entry : curved.entries) {
    const double size = entry.magnitude_at(sizes);
    sizes_.push_back(size > 0 ? size : 1);
    reach_.push_back(size - std::abs(entry.constant));
  }
}

Affine ConeCutter::cut_of(ConstSpan weights) const {
  Affine cut;
  for (int k = 0; k < length(weights); ++k) cut.add(weights[k], curved_->entries[k]);
  cut.merge();
  return cut;
}

// By the inequality of the means, a t^(a-1) x + (1 - a) t^a y >= x^a y^(1-a), with equality where x / y is the ratio t.
ConeCutter::Weights ConeCutter::power_tangent(double ratio, double sign) const {
  const double a = exponent_of(curved_->cone);
  const double typical = sizes_[0] / sizes_[1];
  const double t = std::clamp(ratio, typical / most_tangent_skew, typical * most_tangent_skew);
  const double power = a == 0.5 ? std::sqrt(t) : std::pow(t, a);
  return {a * power / t, (1 - a) * power, -std::copysign(factor_on_w(curved_->cone), sign)};
}

void ConeCutter::add_first_cuts(std::vector<Affine>& cuts) const {
  const auto& [cone, entries] = *curved_;
  if (cone.kind == ConeKind::semidefinite) {
    for (int k = 0; k < cone.dimension; ++k) cuts.push_back(entries[triangle_index(k, k)]);
    return;
  }
  const auto heads = entries.begin() + (cone.kind == ConeKind::exponential ? 1 : 0);
  cuts.insert(cuts.end(), heads, heads + curved_->heads());
}

void ConeCutter::add_dual_cuts(ConstSpan dual, std::vector<Affine>& cuts) const {
  const Cone& cone = curved_->cone;
  if (cone.kind == ConeKind::semidefinite) {
    add_eigenvector_cuts(dual, true, cuts);
  } else if (cone.kind == ConeKind::exponential) {
    if (!(dual[0] < 0 && dual[2] > 0)) return;
    const double typical = std::log(sizes_[2] / sizes_[1]);
    const double r = std::log(-dual[0] / dual[2]);
    cuts.push_back(
        cut_of(exponential_tangent(std::clamp(r, typical - most_exponent_shift, typical + most_exponent_shift))));
  } else if (is_power_like(cone)) {
    if (!(dual[0] > 0 && dual[1] > 0) || dual[2] == 0) return;
    // The dual of a constant entry is the least accurate, since no equation of the dual program holds it.
    const double a = exponent_of(cone);
    const double w = std::abs(dual[2]) / factor_on_w(cone);
    const double ratio =
        reach_[0] > 0 ? std::pow(dual[0] / (a * w), 1 / (a - 1)) : std::pow(dual[1] / ((1 - a) * w), 1 / a);
    cuts.push_back(cut_of(power_tangent(ratio, -dual[2])));
  } else if (!cone.rotated) {
    add_norm_cut(dual, 1, cuts);
  }
}

void ConeCutter::separate(ConstSpan x, std::vector<Affine>& cuts) const {
  if (add_hull_cut(*curved_, *form_, x, cuts)) return;
  const Cone& cone = curved_->cone;
  Vector s;
  s.reserve(curved_->entries.size());
  for (const Affine& entry : curved_->entries) s.push_back(entry.at(x));
  if (cone.kind == ConeKind::semidefinite) {
    add_eigenvector_cuts(s, false, cuts);
  } else if (cone.kind == ConeKind::exponential) {
    separate_exponential(s, cuts);
  } else if (is_power_like(cone)) {
    separate_power(s, cuts);
  } else if (!cone.rotated) {
    add_norm_cut(s, -1, cuts);
  }
}

// Of the candidates that s violates, takes the one whose plane is farthest from it.
void ConeCutter::add_deepest(std::span<const Weights> candidates, ConstSpan s, std::vector<Affine>& cuts) const {
  const Weights* deepest = nullptr;
  double most_depth = 0;
  for (const Weights& weights : candidates) {
    double violation = 0;
    double squares = 0;
    for (int k = 0; k < 3; ++k) {
      violation -= weights[k] * s[k];
      squares += weights[k] * reach_[k] * weights[k] * reach_[k];
    }
    if (const double depth = violation / std::sqrt(squares); depth > most_depth) {
      most_depth = depth;
      deepest = &weights;
    }
  }
  if (deepest != nullptr) cuts.push_back(cut_of(*deepest));
}

// The candidates touch the cone at the three points that differ from s in one entry, and at its typical point.
void ConeCutter::separate_power(ConstSpan s, std::vector<Affine>& cuts) const {
  const double a = exponent_of(curved_->cone);
  const double x = std::max(s[0], 0.0);
  const double y = std::max(s[1], 0.0);
  const double w = std::abs(s[2]) * factor_on_w(curved_->cone);
  if (w == 0 || (a == 0.5 && x * y >= w * w)) return;
  const double typical = sizes_[0] / sizes_[1];
  const std::array candidates = {power_tangent(y > 0 ? std::pow(w / y, 1 / a) : typical, s[2]),
                                 power_tangent(x > 0 ? std::pow(x / w, 1 / (1 - a)) : typical, s[2]),
                                 power_tangent(x > 0 && y > 0 ? x / y : typical, s[2])};
  add_deepest(candidates, s, cuts);
}

void ConeCutter::separate_exponential(ConstSpan s, std::vector<Affine>& cuts) const {
  const double typical = std::log(sizes_[2] / sizes_[1]);
  const auto tangent = [&](double r) {
    return exponential_tangent(
        std::isnan(r) ? typical : std::clamp(r, typical - most_exponent_shift, typical + most_exponent_shift));
  };
  const double x = s[0];
  const double y = std::max(s[1], 0.0);
  const double z = std::max(s[2], 0.0);
  // Near y = 0 the first two run off to infinity. The third cuts a point with x > 0 off there.
  const std::array candidates = {tangent(x / y), tangent(std::log(z / y)), tangent(std::log(z / x) + 1),
                                 tangent((x / y + std::log(z / y)) / 2), tangent(typical)};
  add_deepest(candidates, s, cuts);
}

// t + d'w >= 0 for a unit vector d, which is `sign` times the direction of the given w.
void ConeCutter::add_norm_cut(ConstSpan direction, double sign, std::vector<Affine>& cuts) const {
  double norm = 0;
  for (const double entry : direction.subspan(1)) norm = std::hypot(norm, entry);
  if (!(norm > 0)) return;
  Vector weights = {1};
  for (const double entry : direction.subspan(1)) weights.push_back(sign * entry / norm);
  cuts.push_back(cut_of(weights));
}

// v'Sv >= 0, for the eigenvectors v of a dual's large eigenvalues, or of a point's negative ones. The matrix is first
// scaled to a typical diagonal of 1, so that the cuts do not depend on its units.
void ConeCutter::add_eigenvector_cuts(ConstSpan packed, bool is_dual, std::vector<Affine>& cuts) const {
  const int order = curved_->cone.dimension;
  const auto unit = [&](int i, int j) {
    return std::sqrt(sizes_[triangle_index(i, i)] * sizes_[triangle_index(j, j)]);
  };
  const auto packing = [](int i, int j) { return i == j ? 1 : std::numbers::sqrt2; };
  Eigen::MatrixXd matrix(order, order);
  for (int j = 0; j < order; ++j) {
    for (int i = 0; i <= j; ++i)
      matrix(i, j) = matrix(j, i) =
          packed[triangle_index(i, j)] / packing(i, j) * (is_dual ? -unit(i, j) : 1 / unit(i, j));
  }
  const dense::Spectrum spectrum = dense::spectrum(std::move(matrix));
  const int most = is_dual ? order : std::min(order, most_eigenvector_cuts);
  Vector weights(packed.size());
  for (int k = 0; k < most && spectrum.values(k) < least_eigenvalue_share * std::min(spectrum.values(0), 0.0); ++k) {
    for (int j = 0; j < order; ++j) {
      for (int i = 0; i <= j; ++i)
        weights[triangle_index(i, j)] = spectrum.vectors(i, k) * spectrum.vectors(j, k) * packing(i, j) / unit(i, j);
    }
    cuts.push_back(cut_of(weights));
  }
}

}  // namespace vexity::mip
