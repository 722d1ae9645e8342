#include "cone/checker.hpp"

#include <cmath>

#include "base/sparse.hpp"
#include "cone/cones.hpp"
#include "linalg/vectors.hpp"

namespace vexity {

double worst(const Residuals& residuals) {
  if (std::isnan(residuals.primal + residuals.dual + residuals.gap)) return infinity;
  return std::max({residuals.primal, residuals.dual, residuals.gap});
}

void Checker::Sums::clear() {
  linalg::set_zero(value);
  linalg::set_zero(magnitude);
  linalg::set_zero(coefficient);
}

inline void Checker::Sums::add(int i, double entry, double factor) {
  value[i] += entry * factor;
  magnitude[i] += std::abs(entry * factor);
  coefficient[i] = std::max(coefficient[i], std::abs(entry));
}

inline double Checker::Sums::scale(int i) const {
  return magnitude[i] + (coefficient[i] > 0 ? std::min(1.0, coefficient[i]) : 1.0);
}

Checker::Checker(const ConeProgram& program)
    : rows_(program.rows()), cols_(program.variables()), gauge_(program.cones) {}

double Checker::dual_cone_error(const ConeProgram& program, ConstSpan z, double floor) {
  double error = 0;
  for_each_cone(program.cones, [&](const Cone& cone, int row, int size) {
    const ConstSpan part = z.subspan(row, size);
    const double violation = gauge_.dual_violation(cone, part);
    if (violation > 0) error = std::max(error, violation / (floor + linalg::largest(part)));
    if (program.b[row] == infinity && z[row] != 0) error = infinity;
  });
  return error;
}

Residuals Checker::residuals(const ConeProgram& program, ConstSpan x, ConstSpan z) {
  if (!linalg::all_finite(x) || !linalg::all_finite(z)) return {};
  rows_.clear();
  cols_.clear();
  for_each_entry(program.P, [&](int row, int col, double value) {
    cols_.add(row, value, x[col]);
    if (row != col) cols_.add(col, value, x[row]);
  });
  const double varying_part = 0.5 * linalg::dot(x, cols_.value) + linalg::dot(x, program.q);
  objective_ = varying_part + program.r;
  const double objective_scale = std::max(1.0, std::min(std::abs(objective_), std::abs(varying_part)));
  for_each_entry(program.A, [&](int row, int col, double value) {
    rows_.add(row, value, -x[col]);
    cols_.add(col, value, z[row]);
  });

  Residuals result{.primal = 0, .dual = dual_cone_error(program, z, 1), .gap = 0};
  double complementarity = 0;
  for_each_cone(program.cones, [&](const Cone& cone, int first, int size) {
    if (program.b[first] == infinity) return;
    double scale = 0;
    for (int row = first; row < first + size; ++row) {
      rows_.value[row] += program.b[row];
      scale = std::max(scale, rows_.scale(row) + std::abs(program.b[row]));
      complementarity += z[row] * rows_.value[row];
    }
    const double violation = gauge_.primal_violation(cone, ConstSpan(rows_.value).subspan(first, size));
    result.primal = std::max(result.primal, violation / scale);
  });

  double effect_of_dual_residual = 0;
  for (int j = 0; j < program.variables(); ++j) {
    const double outside = std::max(program.lower_bound(j) - x[j], x[j] - program.upper_bound(j));
    result.primal = std::max(result.primal, outside / (1 + std::abs(x[j])));
    // A reduced cost is the multiplier of a bound or else an error, whichever reading does less harm.
    cols_.add(j, program.q[j], 1);
    const double reduced_cost = cols_.value[j];
    const double distance = x[j] - pressed_bound(program, j, reduced_cost);
    if (std::abs(distance) < std::max(objective_scale / cols_.scale(j), std::abs(x[j]))) {
      complementarity += reduced_cost * distance;
    } else {
      result.dual = std::max(result.dual, std::abs(reduced_cost) / cols_.scale(j));
      effect_of_dual_residual += reduced_cost * x[j];
    }
  }
  result.gap = (std::abs(complementarity) + std::abs(effect_of_dual_residual)) / objective_scale;
  return result;
}

// Every feasible x has (A'z)'x <= b'z. The certificate holds if no x within the bounds has.
double Checker::certificate_error(const ConeProgram& program, ConstSpan z) {
  if (has_crossed_bounds(program)) return 0;
  if (!linalg::all_finite(z)) return infinity;
  cols_.clear();
  for_each_entry(program.A, [&](int row, int col, double value) { cols_.add(col, value, z[row]); });
  double margin = 0;
  double magnitude = 0;
  const auto add_term = [&](double term) {
    margin += term;
    magnitude += std::abs(term);
  };
  for (int row = 0; row < program.rows(); ++row) {
    if (z[row] != 0) add_term(-program.b[row] * z[row]);
  }
  const double size = linalg::largest(z);
  double leftover = 0;
  double error = dual_cone_error(program, z, size);
  for (int j = 0; j < program.variables(); ++j) {
    const double weight = cols_.value[j];
    if (weight == 0) continue;
    const double bound = pressed_bound(program, j, weight);
    const double relative = std::abs(weight) / (cols_.coefficient[j] * size);
    const bool rounding_noise = relative < 10 * machine_epsilon && weight * bound < 0;
    if (std::isfinite(bound) && !rounding_noise) {
      add_term(weight * bound);
    } else {
      leftover = std::max(leftover, std::abs(weight));
      error = std::max(error, relative);
    }
  }
  if (!(margin > 100 * machine_epsilon * magnitude)) return infinity;
  return std::max(error, leftover / margin);
}

double Checker::ray_error(const ConeProgram& program, ConstSpan x) {
  const double descent = -linalg::dot(program.q, x);
  if (!linalg::all_finite(x) || !(descent > 0)) return infinity;
  rows_.clear();
  cols_.clear();
  for_each_entry(program.A, [&](int row, int col, double value) { rows_.add(row, value, -x[col]); });
  for_each_entry(program.P, [&](int row, int col, double value) {
    cols_.add(row, value, x[col]);
    if (row != col) cols_.add(col, value, x[row]);
  });
  const double size = linalg::largest(x);
  double error = 0;
  const auto count = [&](double violation, double coefficient) {
    if (violation > 0) error = std::max(error, violation / std::min(descent, coefficient * size));
  };
  for_each_cone(program.cones, [&](const Cone& cone, int row, int rows) {
    if (program.b[row] == infinity) return;
    count(gauge_.primal_violation(cone, ConstSpan(rows_.value).subspan(row, rows)),
          linalg::largest(ConstSpan(rows_.coefficient).subspan(row, rows)));
  });
  for (int j = 0; j < program.variables(); ++j) {
    count(std::abs(cols_.value[j]), cols_.coefficient[j]);
    if (std::isfinite(pressed_bound(program, j, -x[j]))) count(std::abs(x[j]), 1);
  }
  return error;
}

double Checker::judge(const ConeProgram& program, double tolerance, ConeSolution& solution) {
  solution.objective = not_a_number;
  solution.residuals = {};
  const Status claim = solution.status;
  const bool has_x = length(solution.x) == program.variables();
  const bool has_z = length(solution.z) == program.rows();
  if (claim == Status::limit) return infinity;
  double error = infinity;
  if (claim == Status::infeasible && has_z) error = certificate_error(program, solution.z);
  if (claim == Status::unbounded && has_x) error = ray_error(program, solution.x);
  if (has_solution(claim) && has_x && has_z) {
    solution.residuals = residuals(program, solution.x, solution.z);
    error = worst(solution.residuals);
    solution.status = error <= tolerance ? Status::optimal : Status::inaccurate;
  }
  if (!(error <= std::sqrt(tolerance))) solution.status = Status::failed;
  if (has_solution(solution.status)) solution.objective = objective_;
  return error;
}

}  // namespace vexity
