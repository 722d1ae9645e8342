#pragma once

#include "base/numbers.hpp"
#include "linalg/blas.hpp"

namespace vexity::linalg {

/// Eliminating a block of unknowns gives a dense symmetric update on the later unknowns that it reaches. This says
/// where the entries of each such update go, in the panels of the later blocks.
class UpdateMap {
 public:
  /// Appends an update on these positions, which ascend. `block_at(position)` numbers the blocks, `column_of(position)`
  /// gives the offset of its column in the storage, and `row_in(block, position)` its row in that block's panel.
  /// Returns the number by which `add` knows the update.
  template <class BlockAt, class ColumnOf, class RowIn>
  int append(std::span<const int> reach, BlockAt block_at, ColumnOf column_of, RowIn row_in) {
    const int number = length(columns_);
    for (int j = 0, block = -1, rows_at = 0; j < length(reach); ++j) {
      if (std::exchange(block, block_at(reach[j])) != block_at(reach[j])) {
        rows_at = length(rows_) - j;
        for (int i = j; i < length(reach); ++i) rows_.push_back(row_in(block, reach[i]));
      }
      columns_.push_back({column_of(reach[j]), rows_at});
    }
    return number;
  }

  /// Adds the lower triangle of that update to the storage.
  void add(int number, Panel update, double* storage) const;

  /// Entry i of a column goes to the row `rows_[rows_at + i]`.
  struct Column {
    std::int64_t offset;
    int rows_at;
  };

 private:
  std::vector<Column> columns_;
  std::vector<int> rows_;
};

}  // namespace vexity::linalg
