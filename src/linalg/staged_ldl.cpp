#include "linalg/small_kernels.hpp"
#include "linalg/stage_kernels.hpp"
#include "linalg/stages.hpp"
#include "linalg/update_map.hpp"

namespace vexity::linalg {
namespace {

/// Right-looking, on one thread. The storage holds the diagonal of the short columns, then their entries, and then the
/// blocks of the stages.
class StagedLdl final : public PermutedLdl {
 public:
  StagedLdl(StagedPattern structure, std::span<const Place> places, ConstSpan signs)
      : PermutedLdl(structure.elimination, signs, {}),
        structure_(std::move(structure)),
        short_columns_(structure_.level_starts.back()),
        stage_at_(size_, -1) {
    lay_out_entries();
    lay_out_blocks();
    list_products();
    for (const Stage& stage : structure_.stages) {
      updates_.push_back(update_map_.append(
          stage.reach, [&](int position) { return stage_at_[position]; },
          [&](int position) { return column_of(position); },
          [&](int block, int position) { return row_in(block, position); }));
    }
    map_places(
        places, structure_.elimination.position, [](int /*col*/) {},
        [&](int row, int col) { return locate(row, col); });
  }

 private:
  struct Entry {
    int row;
    int col;
  };

  /// storage[target] -= multipliers[left] storage[right]
  struct Product {
    int target;
    int left;
    int right;
  };

  // Within a level, the first entries of all columns come first, then the second ones, and so on. Consecutive
  // operations then seldom touch the same number.
  void lay_out_entries() {
    const std::vector<int>& starts = structure_.short_starts;
    number_of_entry_.resize(starts.back());
    for (int level = 0; level + 1 < length(structure_.level_starts); ++level) {
      for (int depth = 0, before = -1; std::exchange(before, length(entries_)) < length(entries_); ++depth) {
        for (int col = structure_.level_starts[level]; col < structure_.level_starts[level + 1]; ++col) {
          if (starts[col] + depth >= starts[col + 1]) continue;
          number_of_entry_[starts[col] + depth] = length(entries_);
          entries_.push_back({structure_.short_rows[starts[col] + depth], col});
        }
      }
      entry_ends_.push_back(length(entries_));
    }
    multipliers_.resize(entries_.size());
  }

  void lay_out_blocks() {
    const auto size_of = [](const Stage& stage) {
      const std::int64_t top = small::padded(stage.width);
      const std::int64_t rows = small::padded(length(stage.reach));
      return stage.is_diagonal ? top + rows * stage.width : (top + rows) * top;
    };
    std::int64_t next = small::padded(short_columns_ + length(entries_));
    std::int64_t total = next;
    for (const Stage& stage : structure_.stages) total += size_of(stage);
    storage_.resize(checked_count(total, "non-zeros in the factor"));
    for (const Stage& stage : structure_.stages) {
      const int top = small::padded(stage.width);
      const int reach = length(stage.reach);
      const int stride = small::padded(reach) + (stage.is_diagonal ? 0 : top);
      double* const data = storage_.data() + std::exchange(next, next + size_of(stage));
      std::fill_n(stage_at_.begin() + stage.first, stage.width, length(blocks_));
      blocks_.push_back({stage.first,
                         stage.width,
                         stage.is_diagonal,
                         stage.reach.data(),
                         {data, top, stage.is_diagonal ? 1 : top, stride},
                         {data + top, reach, stage.width, stride}});
      scratch_.resize(std::max<std::size_t>(scratch_.size(), size_of(stage)));
      update_.resize(std::max(update_.size(), std::size_t{1} * small::padded(reach) * reach));
    }
  }

  void list_products() {
    const std::vector<int>& starts = structure_.short_starts;
    const std::vector<int>& rows = structure_.short_rows;
    for (int level = 0; level + 1 < length(structure_.level_starts); ++level) {
      for (int col = structure_.level_starts[level]; col < structure_.level_starts[level + 1]; ++col) {
        for (int a = starts[col]; a < starts[col + 1]; ++a) {
          for (int b = a; b < starts[col + 1]; ++b)
            products_.push_back({static_cast<int>(locate(rows[b], rows[a])), number_of_entry_[a],
                                 short_columns_ + number_of_entry_[b]});
        }
      }
      product_ends_.push_back(length(products_));
    }
  }

  // An update from a stage never reaches a diagonal one.
  std::int64_t column_of(int col) const {
    const StageBlock& block = blocks_[stage_at_[col]];
    return block.triangle.col(col - block.first) - storage_.data();
  }

  int row_in(int stage, int row) const {
    const StageBlock& block = blocks_[stage];
    if (row < block.first + block.width) return row - block.first;
    return block.triangle.rows +
           static_cast<int>(std::lower_bound(block.reach, block.reach + block.below.rows, row) - block.reach);
  }

  std::int64_t locate(int row, int col) const {
    if (col >= short_columns_) {
      const StageBlock& block = blocks_[stage_at_[col]];
      const bool is_pivot_of_diagonal = block.is_diagonal && row == col;
      return (is_pivot_of_diagonal ? column_of(block.first) : column_of(col)) + row_in(stage_at_[col], row);
    }
    if (row == col) return col;
    int k = structure_.short_starts[col];
    while (structure_.short_rows[k] != row) ++k;
    return short_columns_ + number_of_entry_[k];
  }

  void factor_in_place(const Deadline& /*deadline*/) override {
    double* const storage = storage_.data();
    double* const multipliers = multipliers_.data();
    for (int level = 0, col = 0, entry = 0, product = 0; level < length(entry_ends_); ++level) {
      for (const int end = structure_.level_starts[level + 1]; col < end; ++col) pivots_.accept(col, storage[col]);
      for (const int end = entry_ends_[level]; entry < end; ++entry)
        multipliers[entry] = storage[short_columns_ + entry] * pivots_.inverses[entries_[entry].col];
      for (const int end = product_ends_[level]; product < end; ++product) {
        const auto [target, left, right] = products_[product];
        storage[target] -= multipliers[left] * storage[right];
      }
    }
    for (int k = 0; k < length(blocks_); ++k) {
      const int reach = blocks_[k].below.rows;
      const Panel update{update_.data(), reach, reach, small::padded(reach)};
      factor_stage(blocks_[k], pivots_, scratch_.data(), update);
      update_map_.add(updates_[k], update, storage);
    }
  }

  void solve_permuted(double* x) override {
    const Entry* const entries = entries_.data();
    const double* const multipliers = multipliers_.data();
    const double* const inverses = pivots_.inverses.data();
    const int count = length(entries_);
#pragma GCC unroll 4
    for (int k = 0; k < count; ++k) x[entries[k].row] -= multipliers[k] * x[entries[k].col];
    substitute_forward(blocks_, x, scratch_.data());
    for (int k = 0; k < size_; ++k) x[k] *= inverses[k];
    substitute_backward(blocks_, x, scratch_.data());
#pragma GCC unroll 4
    for (int k = count - 1; k >= 0; --k) x[entries[k].col] -= multipliers[k] * x[entries[k].row];
  }

  StagedPattern structure_;
  int short_columns_;
  std::vector<int> stage_at_;         ///< For each column; -1 for a short one.
  std::vector<int> number_of_entry_;  ///< The place in `entries_` of each of `short_rows`.
  std::vector<Entry> entries_;
  Vector multipliers_;  ///< The values of those entries in L.
  std::vector<Product> products_;
  /// Where each level ends in those lists.
  std::vector<int> entry_ends_;
  std::vector<int> product_ends_;
  std::vector<StageBlock> blocks_;
  UpdateMap update_map_;
  std::vector<int> updates_;
  Vector scratch_;
  Vector update_;
};

}  // namespace

std::unique_ptr<Ldl> staged_ldl(StagedPattern stages, std::span<const Place> places, ConstSpan signs) {
  return std::make_unique<StagedLdl>(std::move(stages), places, signs);
}

}  // namespace vexity::linalg
