#include "expr/definiteness.hpp"

#include <array>
#include <cmath>

#include "base/definiteness.hpp"
#include "base/numbers.hpp"
#include "expr/operand.hpp"

namespace vexity::detail {
namespace {

// Left-looking, on the lower triangle. Returns false at a pivot that is not positive. A parameter that is declared psd
// passes through here in each step of a loop.
VEXITY_WIDE_VECTORS bool factor_by_cholesky(double* L, Index n) {
  for (Index j = 0; j < n; ++j) {
    double* const column = L + j * n;
    // In a banded or block-diagonal matrix, most of the row is 0.
    Index k = 0;
    while (k < j && L[j + k * n] == 0) ++k;
    for (; k + 4 <= j; k += 4) {
      const double* a = L + k * n;
      const std::array<double, 4> w = {a[j], a[j + n], a[j + 2 * n], a[j + 3 * n]};
#pragma omp simd
      for (Index i = j; i < n; ++i)
        column[i] -= (w[0] * a[i] + w[1] * a[i + n]) + (w[2] * a[i + 2 * n] + w[3] * a[i + 3 * n]);
    }
    for (; k < j; ++k) {
      const double* a = L + k * n;
#pragma omp simd
      for (Index i = j; i < n; ++i) column[i] -= a[j] * a[i];
    }
    if (!(column[j] > 0)) return false;
    const double inverse_root = 1 / std::sqrt(column[j]);
    for (Index i = j; i < n; ++i) column[i] *= inverse_root;
  }
  return true;
}

}  // namespace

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
  return size == 0 || factor_by_cholesky(matrix.data(), n);
}

}  // namespace vexity::detail
