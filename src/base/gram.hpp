#pragma once

#include <Eigen/SparseCore>

#include "base/numbers.hpp"

// Factors of positive semidefinite matrices, singular ones included. A pivot counts as zero only where it is noise
// beside its own diagonal entry, so small but real eigenvalues stay.

namespace vexity {

/// Cholesky's method with pivoting. Writes L with LL' = P, and returns the rank: the columns after it are 0.
/// `scratch` holds one number for each row. Does not allocate.
Eigen::Index pivoted_cholesky(const Eigen::Map<const Eigen::MatrixXd>& P, Eigen::Map<Eigen::MatrixXd> L, Span scratch);

/// F with F'F = P and no empty row, from both triangles of P.
Eigen::SparseMatrix<double> sparse_gram_factor(const Eigen::SparseMatrix<double>& P);

}  // namespace vexity
