#include "expr/definiteness.hpp"

#include <cmath>

#include "expr/operand.hpp"

namespace vexity::detail {

double largest_entry(const Operand& matrix) {
  double largest = 0;
  for_each_stored(matrix,
                  [&](Index /*row*/, Index /*col*/, double value) { largest = std::max(largest, std::abs(value)); });
  return largest;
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

// Cholesky's method succeeds exactly on the positive definite matrices, and the shift admits the singular ones.
bool is_psd_in_place(Result matrix, double size) {
  const Index n = matrix.rows();
  for (Index j = 0; j < n && size > 0; ++j) {
    auto column = matrix.col(j).tail(n - j);
    column(0) += rounding_noise * size;
    column.noalias() -= matrix.bottomLeftCorner(n - j, j) * matrix.row(j).head(j).transpose();
    if (!(column(0) > 0)) return false;
    column /= std::sqrt(column(0));
  }
  return true;
}

}  // namespace vexity::detail
