#include "expr/definiteness.hpp"

#include <cmath>

#include "base/definiteness.hpp"
#include "base/numbers.hpp"
#include "expr/operand.hpp"

namespace vexity::detail {

double largest_entry(const Operand& matrix) {
  const Index count = matrix.pattern != nullptr ? matrix.pattern->nonzeros() : matrix.shape.size();
  double largest = 0;
#pragma omp simd reduction(max : largest)
  for (Index k = 0; k < count; ++k) largest = std::abs(matrix.data[k]) > largest ? std::abs(matrix.data[k]) : largest;
  return largest;
}

bool is_exactly_symmetric(const Operand& matrix, double sign) {
  if (matrix.pattern != nullptr) return is_symmetric(matrix, sign, 0);
  const auto M = matrix.matrix();
  for (Index j = 0; j < M.cols(); ++j) {
    for (Index i = j; i < M.rows(); ++i) {
      if (M(i, j) != sign * M(j, i)) return false;
    }
  }
  return true;
}

bool is_symmetric(const Operand& matrix, double sign, double size) {
  bool symmetric = matrix.shape.is_square();
  if (!symmetric) return false;
  for_each_stored(matrix, [&](Index row, Index col, double value) {
    symmetric =
        symmetric && std::abs(value - sign * entry_of(matrix, col + row * matrix.shape.rows)) <= rounding_noise * size;
  });
  return symmetric;
}

bool is_nearly_symmetric(const Operand& matrix, double sign, const Operand& real) {
  if (is_exactly_symmetric(matrix, sign)) return true;
  constexpr double few_roundings = 16 * machine_epsilon;
  const Index n = matrix.shape.rows;
  const double size = std::max(largest_entry(real), largest_entry(matrix));
  const auto largest_in_column = [&](Index col) {
    double largest = 0;
    for (Index row = 0; row < n; ++row) largest = std::max(largest, std::abs(entry_of(real, row + col * n)));
    return largest;
  };
  bool symmetric = true;
  for_each_stored(matrix, [&](Index row, Index col, double value) {
    const double mirrored = sign * entry_of(matrix, col + row * n);
    const double difference = std::abs(value - mirrored);
    if (!symmetric || value == mirrored) return;
    const double diagonals = std::sqrt(std::abs(entry_of(real, row * (n + 1)) * entry_of(real, col * (n + 1))));
    const double own = std::hypot(value, entry_of(real, row + col * n));
    // The first test is relative to the entry and its two diagonal entries. The other two admit an entry that should be
    // 0, but holds the rounding error of larger terms that cancelled.
    symmetric = difference <= single_precision_noise * std::max(own, diagonals) ||
                difference <= rounding_noise * std::sqrt(largest_in_column(row) * largest_in_column(col)) ||
                difference <= few_roundings * size;
  });
  return symmetric;
}

void symmetrize(const Operand& matrix, double sign, double* numbers) {
  if (is_exactly_symmetric(matrix, sign)) return;
  const auto place_of = [&](Index row, Index col) {
    return matrix.pattern != nullptr ? find_entry(*matrix.pattern, row, col) : row + col * matrix.shape.rows;
  };
  for_each_stored(matrix, [&](Index row, Index col, double value) {
    const Index mirror = place_of(col, row);
    if (mirror >= 0 && value == sign * numbers[mirror]) return;
    const double mean = mirror < 0 ? 0 : value / 2 + sign * numbers[mirror] / 2;
    if (mirror >= 0) numbers[mirror] = sign * mean;
    numbers[place_of(row, col)] = mean;
  });
}

std::string why_indefinite(const Operand& matrix, double sign) {
  using Sparse = Eigen::SparseMatrix<double>;
  return describe_indefinite(
      matrix.pattern != nullptr ? Sparse(sparse_view(matrix)) : Sparse(matrix.matrix().sparseView()), sign);
}

bool has_dominant_diagonal(const Operand& matrix, double sign) {
  for (Index col = 0; col < matrix.shape.cols; ++col) {
    double margin = 0;
    const Index first = matrix.pattern != nullptr ? matrix.pattern->starts[col] : col * matrix.shape.rows;
    const Index end = matrix.pattern != nullptr ? matrix.pattern->starts[col + 1] : first + matrix.shape.rows;
    for (Index k = first; k < end; ++k) {
      const Index row = matrix.pattern != nullptr ? matrix.pattern->indices[k] : k - first;
      margin += row == col ? sign * matrix.data[k] : -std::abs(matrix.data[k]);
    }
    if (!(margin >= 0 && margin < infinity)) return false;
  }
  return true;
}

// Cholesky's method succeeds exactly on the positive definite matrices, and the shift admits the singular ones.
bool is_psd_in_place(AtomResult matrix, double size) {
  const Index n = matrix.rows();
  for (Index j = 0; j < n; ++j) {
    const auto entries =
        (matrix.row(j).head(j).array() != 0).count() + (matrix.col(j).tail(n - j).array() != 0).count();
    matrix(j, j) = raised_diagonal(matrix(j, j), static_cast<double>(entries), static_cast<double>(n), size);
  }
  for (Index j = 0; j < n && size > 0; ++j) {
    auto column = matrix.col(j).tail(n - j);
    // In a banded or block-diagonal matrix, most of the row is 0.
    Index first = 0;
    while (first < j && matrix(j, first) == 0) ++first;
    column.noalias() -= matrix.block(j, first, n - j, j - first) * matrix.row(j).segment(first, j - first).transpose();
    if (!(column(0) > 0)) return false;
    column /= std::sqrt(column(0));
  }
  return true;
}

}  // namespace vexity::detail
