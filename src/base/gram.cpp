#include "base/gram.hpp"

#include <optional>

#include <Eigen/SparseCholesky>

namespace vexity {
namespace {

using Sparse = Eigen::SparseMatrix<double>;

// Without pivoting, a singular matrix needs a shift, relative to each diagonal entry.
std::optional<Sparse> shifted_factor(const Sparse& P, double shift) {
  const Eigen::VectorXd diagonal = P.diagonal();
  const Eigen::VectorXd unit = (diagonal.array() > 0).select(diagonal, 1);
  const Eigen::VectorXd added = shift * unit;
  const Eigen::SimplicialLDLT<Sparse> ldlt(P + Sparse(added.asDiagonal()));
  if (ldlt.info() != Eigen::Success) return std::nullopt;
  const Eigen::VectorXd pivots = ldlt.vectorD();
  const Eigen::VectorXd permuted_unit = ldlt.permutationP() * unit;
  std::vector<Eigen::Triplet<double>> roots;
  for (int k = 0; k < pivots.size(); ++k) {
    const bool real = pivots(k) > (100 * shift + machine_epsilon) * permuted_unit(k);
    if (!(pivots(k) > 0) || (!real && shift == 0)) return std::nullopt;
    if (real) roots.emplace_back(length(roots), k, std::sqrt(pivots(k)));
  }
  Sparse scaling(length(roots), P.rows());
  scaling.setFromTriplets(roots.begin(), roots.end());
  const Sparse upper = ldlt.matrixU();
  const Sparse factor = scaling * upper;
  return Sparse(factor * ldlt.permutationP());
}

}  // namespace

Eigen::Index pivoted_cholesky(const Eigen::Map<const Eigen::MatrixXd>& P, Eigen::Map<Eigen::MatrixXd> L, Span scratch) {
  using Eigen::Index;
  const Index n = P.rows();
  Eigen::Map<Eigen::VectorXd> remaining(scratch.data(), n);
  remaining = P.diagonal();
  L.setZero();
  for (Index rank = 0; rank < n; ++rank) {
    Index pivot = -1;
    for (Index i = 0; i < n; ++i) {
      const bool real = remaining(i) > 4 * static_cast<double>(n) * machine_epsilon * std::abs(P(i, i));
      if (real && (pivot < 0 || remaining(i) > remaining(pivot))) pivot = i;
    }
    if (pivot < 0) return rank;
    const double root = std::sqrt(remaining(pivot));
    auto column = L.col(rank);
    column = P.col(pivot);
    column.noalias() -= L.leftCols(rank) * L.row(pivot).head(rank).transpose();
    for (Index i = 0; i < n; ++i) {
      // No entry of a factor exceeds the root of what remains on its diagonal; noise must not either.
      const double limit = std::sqrt(std::max(remaining(i), 0.0));
      column(i) = std::clamp(column(i) / root, -limit, limit);
      remaining(i) -= column(i) * column(i);
    }
    remaining(pivot) = 0;
  }
  return n;
}

Sparse sparse_gram_factor(const Sparse& P) {
  for (const double shift : {0.0, 1e-15, 1e-13, 1e-11}) {
    if (std::optional<Sparse> factor = shifted_factor(P, shift)) return *factor;
  }
  const Eigen::Index n = P.rows();
  const Eigen::MatrixXd dense = P;
  Eigen::MatrixXd L(n, n);
  Vector scratch(n);
  const Eigen::Index rank = pivoted_cholesky({dense.data(), n, n}, {L.data(), n, n}, scratch);
  return L.leftCols(rank).transpose().sparseView();
}

}  // namespace vexity
