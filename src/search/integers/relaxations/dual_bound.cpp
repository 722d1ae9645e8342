#include "search/integers/relaxations/dual_bound.hpp"

#include "cone/proof_checker.hpp"

namespace vexity::mip {
namespace {

// Of the value of a Lagrangian, as a share of the magnitudes of its terms.
constexpr double rounding_of_lagrangian = 1e-15;

// The least of slope * (y - x) for y in the range of variable j.
double least_change(double slope, double x, const Domain& domain, int j) {
  return slope == 0 ? 0 : slope * ((slope > 0 ? domain.lower(j) : domain.upper(j)) - x);
}

}  // namespace

void Lagrangian::clear() {
  value = magnitude = 0;
  slopes.clear();
}

void Lagrangian::add(double weight, const Affine& row, ConstSpan x) {
  value += weight * row.constant;
  magnitude += std::abs(weight * row.constant);
  for (const auto [j, coefficient] : row.terms) {
    slopes.add(j, weight * coefficient);
    value += weight * coefficient * x[j];
    magnitude += std::abs(weight * coefficient * x[j]);
  }
}

void Lagrangian::evaluate(const ConeProgram& program, ConstSpan x, ConstSpan z, Sums& slacks) {
  value = program.r + add_up_terms(program, x, z, slacks, slopes);
  magnitude = std::abs(program.r);
  for (int j = 0; j < program.variables(); ++j) magnitude += slopes.magnitude[j] * std::abs(x[j]);
  for (int row = 0; row < program.rows(); ++row) {
    value -= z[row] * slacks.value[row];
    magnitude += std::abs(z[row]) * slacks.magnitude[row];
  }
}

double dual_bound(const Lagrangian& lagrangian, ConstSpan x, const Domain& domain, const Units& units, double noise) {
  double bound = lagrangian.value;
  double magnitude = lagrangian.magnitude;
  for (int j = 0; j < length(x); ++j) {
    const double slope = lagrangian.slopes.value[j];
    const double size = units.variables[j];
    double change = least_change(slope, x[j], domain, j);
    if (change < 0 && std::abs(slope) <= noise * (lagrangian.slopes.magnitude[j] + units.objective / size))
      change = std::max(change, -std::abs(slope) * (std::abs(x[j]) + size));
    bound += change;
    magnitude += std::abs(change);
  }
  bound -= rounding_of_lagrangian * magnitude;
  return std::isnan(bound) ? -infinity : bound;
}

bool proves_infeasible(const Lagrangian& lagrangian, ConstSpan x, const Domain& domain) {
  double least = lagrangian.value;
  double magnitude = lagrangian.magnitude;
  for (int j = 0; j < length(x); ++j) {
    const double slope = lagrangian.slopes.value[j];
    if (std::abs(slope) <= proof_tolerance * lagrangian.slopes.magnitude[j]) continue;
    const double change = least_change(slope, x[j], domain, j);
    least += change;
    magnitude += std::abs(change);
  }
  return least > proof_tolerance * magnitude;
}

}  // namespace vexity::mip
