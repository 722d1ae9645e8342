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

// Mostly in proportion to the entry itself, so that one huge entry cannot hide a negative eigenvalue elsewhere.
double with_rounding_allowance(double entry, Index order, double size) {
  return entry + rounding_noise * std::abs(entry) + static_cast<double>(1000 + order) * machine_epsilon * size;
}

// Cholesky's method succeeds exactly on the positive definite matrices, and the shift admits the singular ones.
bool is_psd_in_place(AtomResult matrix, double size) {
  const Index n = matrix.rows();
  for (Index j = 0; j < n && size > 0; ++j) {
    auto column = matrix.col(j).tail(n - j);
    column(0) = with_rounding_allowance(column(0), n, size);
    column.noalias() -= matrix.bottomLeftCorner(n - j, j) * matrix.row(j).head(j).transpose();
    if (!(column(0) > 0)) return false;
    column /= std::sqrt(column(0));
  }
  return true;
}

}  // namespace vexity::detail
