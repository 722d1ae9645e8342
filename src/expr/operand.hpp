#pragma once

#include <algorithm>

#include <vexity/expr/atom.hpp>

namespace vexity::detail {

using SparseView = Eigen::Map<const Eigen::SparseMatrix<double>>;

inline SparseView sparse_view(const Operand& operand) {
  const CscMatrix& pattern = *operand.pattern;
  return {pattern.rows, pattern.cols, pattern.nonzeros(), pattern.starts.data(), pattern.indices.data(), operand.data};
}

/// The place of (row, col) among the stored entries, or -1.
inline int find_entry(const CscMatrix& pattern, Index row, Index col) {
  const int* begin = pattern.indices.data() + pattern.starts[col];
  const int* end = pattern.indices.data() + pattern.starts[col + 1];
  const int* found = std::lower_bound(begin, end, row);
  return found != end && *found == row ? static_cast<int>(found - pattern.indices.data()) : -1;
}

/// Entry k by columns, dense or sparse.
inline double entry_of(const Operand& operand, Index k) {
  if (operand.pattern == nullptr) return operand.data[k];
  const int place = find_entry(*operand.pattern, k % operand.shape.rows, k / operand.shape.rows);
  return place < 0 ? 0 : operand.data[place];
}

/// Calls visit(row, col, value) for each stored entry.
template <class Visit>
void for_each_stored(const Operand& operand, Visit visit) {
  const CscMatrix* pattern = operand.pattern;
  for (Index col = 0; col < operand.shape.cols; ++col) {
    if (pattern == nullptr) {
      for (Index row = 0; row < operand.shape.rows; ++row)
        visit(row, col, operand.data[row + col * operand.shape.rows]);
    } else {
      for (int k = pattern->starts[col]; k < pattern->starts[col + 1]; ++k)
        visit(Index{pattern->indices[k]}, col, operand.data[k]);
    }
  }
}

inline void write_dense(const Operand& operand, double* result) {
  if (operand.pattern == nullptr) {
    std::copy_n(operand.data, operand.shape.size(), result);
    return;
  }
  std::fill_n(result, operand.shape.size(), 0.0);
  for_each_stored(operand, [&](Index row, Index col, double value) { result[row + col * operand.shape.rows] = value; });
}

}  // namespace vexity::detail
