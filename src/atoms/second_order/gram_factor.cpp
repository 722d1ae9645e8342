#include "atoms/second_order/gram_factor.hpp"

#include <Eigen/Cholesky>
#include <Eigen/SparseCholesky>

#include "atoms/library.hpp"
#include "expr/definiteness.hpp"
#include "expr/operand.hpp"

namespace vexity::detail {
namespace {

using SparseLdlt = Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>>;

// Cholesky's method with pivoting, one column of the result at a time; returns the rank. A pivot counts as zero only
// where it is noise beside its own diagonal entry, so small but real eigenvalues stay.
Index pivoted_cholesky(const Operand& matrix, Result factor, Span scratch) {
  const auto P = matrix.matrix();
  const Index n = P.rows();
  Eigen::Map<Eigen::VectorXd> remaining(scratch.data(), n);
  remaining = P.diagonal();
  factor.setZero();
  for (Index rank = 0; rank < n; ++rank) {
    Index pivot = -1;
    for (Index i = 0; i < n; ++i) {
      const bool real = remaining(i) > 4 * count(n) * machine_epsilon * std::abs(P(i, i));
      if (real && (pivot < 0 || remaining(i) > remaining(pivot))) pivot = i;
    }
    if (pivot < 0) return rank;
    const double root = std::sqrt(remaining(pivot));
    auto column = factor.col(rank);
    column = P.col(pivot);
    column.noalias() -= factor.leftCols(rank) * factor.row(pivot).head(rank).transpose();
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

/// L with LL' = P, computed whenever the parameters change.
class CholeskyFactor final : public LibraryAtom {
 public:
  CholeskyFactor() : LibraryAtom("cholesky", Curvature::unknown) {}

  Shape shape(Args args) const override { return args[0].shape(); }
  Interval range(Args /*args*/) const override { return {}; }
  Monotonicity monotonicity(std::size_t /*index*/, Args /*args*/) const override { return Monotonicity::none; }
  Index scratch_size(Args args) const override { return args[0].rows(); }
  void evaluate(const Operands& args, Result result) const override { pivoted_cholesky(args[0], result, args.scratch); }
  Expr expand(Args args, Expansion& /*expansion*/) const override { fail<DcpError>("{}", why_not_dcp(args)); }
};

// Without pivoting, a singular matrix needs a shift: the least that works, relative to each diagonal entry.
std::optional<Expr> sparse_factor(const Operand& matrix) {
  const Eigen::SparseMatrix<double> P = sparse_view(matrix);
  const Eigen::VectorXd diagonal = P.diagonal();
  const Eigen::VectorXd unit = (diagonal.array() > 0).select(diagonal, 1);
  for (const double shift : {0.0, 1e-15, 1e-13, 1e-11}) {
    const SparseLdlt ldlt(P + Eigen::SparseMatrix<double>((shift * unit).asDiagonal()));
    if (ldlt.info() != Eigen::Success) continue;
    const Eigen::ArrayXd pivots = ldlt.vectorD();
    const Eigen::VectorXd permuted_unit = ldlt.permutationP() * unit;
    const Eigen::ArrayXd noise = (100 * shift + machine_epsilon) * permuted_unit.array();
    if ((pivots <= (shift == 0 ? 1.0 : 0.0) * noise).any()) continue;
    const Eigen::VectorXd roots = (pivots > noise).select(pivots.sqrt(), 0);
    const Eigen::SparseMatrix<double> upper = ldlt.matrixU();
    Eigen::SparseMatrix<double> factor = roots.asDiagonal() * upper;
    factor = factor * ldlt.permutationP();
    factor.prune(0.0);
    return factor;
  }
  return std::nullopt;
}

bool is_diagonally_dominant(const Operand& P) {
  std::vector<double> margins(P.shape.cols, 0.0);
  for_each_stored(P, [&](Index i, Index j, double value) { margins[j] += i == j ? value : -std::abs(value); });
  return std::ranges::all_of(margins, [](double margin) { return margin >= 0; });
}

}  // namespace

bool is_psd_constant(const Expr& P) {
  const Operand matrix = as<ConstantNode>(P.node()).operand();
  if (is_diagonally_dominant(matrix)) return true;
  const double shift = rounding_noise * largest_entry(matrix);
  if (matrix.pattern == nullptr) {
    return (matrix.matrix() + shift * Eigen::MatrixXd::Identity(P.rows(), P.rows())).llt().info() == Eigen::Success;
  }
  SparseLdlt ldlt;
  ldlt.setShift(shift).compute(Eigen::SparseMatrix<double>(sparse_view(matrix)));
  return ldlt.info() == Eigen::Success && (ldlt.vectorD().array() > 0).all();
}

Expr gram_factor(const Expr& P) {
  const std::optional<Operand> value = constant_value(P);
  if (!value) return call_new<CholeskyFactor>({P}).transpose();
  if (value->pattern != nullptr) {
    if (const std::optional<Expr> factor = sparse_factor(*value)) return *factor;
  }
  const Index n = checked_shape(P.rows(), P.cols()).rows;
  Eigen::MatrixXd dense(n, n);
  write_dense(*value, dense.data());
  Eigen::MatrixXd factor(n, n);
  Vector scratch(n);
  const Index rank = pivoted_cholesky({dense.data(), P.shape()}, Result(factor.data(), n, n), scratch);
  return factor.leftCols(std::max<Index>(rank, 1)).transpose();
}

}  // namespace vexity::detail
