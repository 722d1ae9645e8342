#pragma once

#include "support/support.hpp"

namespace vexity::testing {

/// The status is `optimal`, and the objective is within that share of the expected one, with no floor.
inline ::testing::AssertionResult has_optimum(const Solution& solution, double expected, double share = 1e-6) {
  if (solution.status() != Status::optimal)
    return ::testing::AssertionFailure() << "the status is " << solution.status();
  if (std::abs(solution.objective() - expected) <= share * std::abs(expected)) return ::testing::AssertionSuccess();
  return ::testing::AssertionFailure() << "the objective is " << solution.objective() << ", not " << expected;
}

/// The same for an optimum of 0, beside the size that the objective has elsewhere.
inline ::testing::AssertionResult has_zero_optimum(const Solution& solution, double size) {
  if (solution.status() != Status::optimal)
    return ::testing::AssertionFailure() << "the status is " << solution.status();
  if (std::abs(solution.objective()) <= 1e-8 * size) return ::testing::AssertionSuccess();
  return ::testing::AssertionFailure() << "the objective is " << solution.objective() << ", not 0";
}

inline constexpr std::array wide_units = {1e-8, 1e-3, 1.0, 1e4, 1e8};

/// An orthogonal matrix, as a product of reflections.
inline MatrixXd random_rotation(Index order, Random& random) {
  MatrixXd Q = MatrixXd::Identity(order, order);
  for (Index k = 0; k < order; ++k) {
    const VectorXd v = random.matrix(order, 1).normalized();
    Q -= 2 * v * (v.transpose() * Q);
  }
  return Q;
}

}  // namespace vexity::testing
