#pragma once

#include <string>

#include <Eigen/SparseCore>

#include "base/numbers.hpp"

// The one rule for when a matrix is semidefinite up to rounding: it must be positive definite once each diagonal entry
// has been raised by what rounding may have cost its row.
//
// Entry (i, j) of a semidefinite matrix is at most sqrt(P_ii P_jj). If each entry has the relative error e, then by
// Gershgorin's theorem a raise of k e P_ii makes up for the k entries of row i. That is the same in any units of the
// variables, so one huge entry cannot hide a negative eigenvalue elsewhere.

namespace vexity {

/// The relative error of an entry that was computed in single precision, or printed with seven or eight digits.
inline constexpr double single_precision_noise = 5e-7;
/// That of an entry in the fixed columns of a problem file, and the most that a whole row is allowed.
inline constexpr double coarsest_noise = 1e-4;

/// A diagonal entry after that raise, in a matrix of that order whose largest magnitude is `largest`.
inline double raised_diagonal(double entry, double entries_in_row, double order, double largest,
                              double noise = single_precision_noise) {
  // An entry that should be 0 may be the difference of larger ones, and has only their precision.
  const double cancellation = (1000 + order) * machine_epsilon * largest;
  return entry + std::min(entries_in_row * noise, coarsest_noise) * std::abs(entry) + cancellation;
}

/// To three digits, of a symmetric matrix that is not semidefinite. Reads the upper triangle.
double least_eigenvalue(const Eigen::SparseMatrix<double>& matrix);

/// For a message about such a matrix, which should have been `sign` times a semidefinite one: the eigenvalue that is
/// most at fault, and a remedy.
std::string describe_indefinite(const Eigen::SparseMatrix<double>& matrix, double sign = 1);

}  // namespace vexity
