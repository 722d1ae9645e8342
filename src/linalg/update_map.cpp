#include "linalg/update_map.hpp"

#include "base/lanes.hpp"

namespace vexity::linalg {
namespace {

VEXITY_WIDE_VECTORS void scatter_update(const UpdateMap::Column* columns, const int* all_rows, Panel update,
                                        double* storage) {
  for (int j = 0; j < update.cols; ++j) {
    double* const column = storage + columns[j].offset;
    const std::ptrdiff_t rows_at = columns[j].rows_at;
    const double* const from = update.col(j);
    int i = j;
    for (; i + lanes <= update.rows; i += lanes) {
      const int row = all_rows[rows_at + i];
      if (all_rows[rows_at + i + lanes - 1] == row + lanes - 1) {
        *lanes_at(column + row) += *lanes_at(from + i);
      } else {
        for (int k = i; k < i + lanes; ++k) column[all_rows[rows_at + k]] += from[k];
      }
    }
    for (; i < update.rows; ++i) column[all_rows[rows_at + i]] += from[i];
  }
}

}  // namespace

void UpdateMap::add(int number, Panel update, double* storage) const {
  scatter_update(columns_.data() + number, rows_.data(), update, storage);
}

}  // namespace vexity::linalg
