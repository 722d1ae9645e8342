#include "linalg/stages.hpp"

#include <numeric>

#include "linalg/small_kernels.hpp"

namespace vexity::linalg {
namespace {

// Beyond these sizes, BLAS and threads do better.
constexpr int tallest_stage = 80;
constexpr std::int64_t most_staged_entries = 2'000'000;
constexpr int most_staged_columns = 50'000;
// Stages take longer to set up, so they must save a good part of the time.
constexpr double most_share_of_time = 0.88;
constexpr int widest_stage = 32;
// The thresholds that are tried for the length of a short column.
constexpr int lengths_of_short_columns[] = {4, 8, 16};

// Times in nanoseconds, as measured with AVX2, for a factorization and the solves of one interior-point iteration.
// Only their ratios matter.
constexpr double solves_per_factorization = 4.5;
constexpr double time_per_dense_product = 0.07;

double time_of_stage(int width, int reach, bool is_diagonal) {
  const double rows = small::padded(reach);
  const double columns = is_diagonal ? width : small::padded(width);
  const double entries = columns * (is_diagonal ? rows : rows + columns / 2);
  const double pivots = is_diagonal ? 0 : columns;
  const double factoring = 40 + 8 * pivots + 0.3 * entries + reach * (3 + 0.15 * reach) +
                           time_per_dense_product * (entries * pivots + columns * rows * (reach + lanes)) / 2;
  const double solving = 20 + 5 * pivots + 0.8 * reach + 2 * time_per_dense_product * entries;
  return factoring + solves_per_factorization * solving;
}

double time_of_short_column(double below) {
  return 3 + below * (1 + 0.2 * (below + 1) + 0.7 * solves_per_factorization);
}

double time_of_level() { return 10 * solves_per_factorization; }

double time_by_columns(const Elimination& elimination) {
  const auto entries = static_cast<double>(elimination.nonzeros);
  return 0.45 * elimination.work + (2.5 + 0.7 * solves_per_factorization) * entries +
         (3 + solves_per_factorization) * length(elimination.parent);
}

using Rows = std::vector<int>;

// Row i of L is the union of the tree's paths from the entries of row i of the matrix up to i.
std::vector<Rows> rows_of_columns(const Graph& graph, const Elimination& elimination) {
  std::vector<Rows> rows(graph.size());
  for (int col = 0; col < graph.size(); ++col) rows[col].reserve(elimination.below[col]);
  for (int row = 0; row < graph.size(); ++row) {
    for (const int neighbour : graph.around(elimination.vertex[row])) {
      int col = elimination.position[neighbour];
      for (; col < row && (rows[col].empty() || rows[col].back() != row); col = elimination.parent[col])
        rows[col].push_back(row);
    }
  }
  return rows;
}

/// The columns sorted into levels and stages, still in the numbering of the given elimination.
class Grouping {
 public:
  struct Group {
    std::vector<int> columns;
    Rows reach;
    bool is_diagonal;

    double time() const { return time_of_stage(length(columns), length(reach), is_diagonal); }
  };

  Grouping(const Elimination& elimination, const std::vector<Rows>& rows, int longest_short)
      : elimination_(elimination), rows_(rows) {
    sort_by_kind(longest_short);
    join_chains();
    join_leaves();
  }

  double time() const {
    double total = time_of_level() * length(levels);
    for (const std::vector<int>& level : levels) {
      for (const int col : level) total += time_of_short_column(elimination_.below[col]);
    }
    for (const Group& group : groups) total += group.time();
    return total;
  }

  std::vector<std::vector<int>> levels;
  std::vector<Group> groups;

 private:
  void sort_by_kind(int longest_short) {
    const int size = length(rows_);
    std::vector<int> level(size, 0);
    std::vector<char> has_long_child(size, 0);
    for (int col = 0; col < size; ++col) {
      const int parent = elimination_.parent[col];
      if (has_long_child[col] == 0 && elimination_.below[col] <= longest_short) {
        levels.resize(std::max(length(levels), level[col] + 1));
        levels[level[col]].push_back(col);
        if (parent >= 0) level[parent] = std::max(level[parent], level[col] + 1);
        continue;
      }
      (has_long_child[col] != 0 ? inner_ : leaves_).push_back(col);
      if (parent >= 0) has_long_child[parent] = 1;
    }
  }

  // The rows of a column are its parent and some of the parent's rows, so a chain reaches what its last column does.
  // The best cuts of a chain are found by dynamic programming.
  void join_chains() {
    const int count = length(inner_);
    Vector least_time(count + 1, infinity);
    std::vector<int> last_width(count + 1, 0);
    least_time[0] = 0;
    for (int end = 1; end <= count; ++end) {
      for (int width = 1; width <= std::min(end, widest_stage); ++width) {
        if (width > 1 && elimination_.parent[inner_[end - width]] != inner_[end - width + 1]) break;
        const double time = least_time[end - width] + time_of_stage(width, elimination_.below[inner_[end - 1]], false);
        if (time < least_time[end]) std::tie(least_time[end], last_width[end]) = std::pair(time, width);
      }
    }
    for (int end = count; end > 0; end -= last_width[end])
      chains_.push_back(
          {{inner_.begin() + end - last_width[end], inner_.begin() + end}, rows_[inner_[end - 1]], false});
    std::ranges::reverse(chains_);
  }

  // Leaves can be joined if their parents are in one stage, whose rows then hold all of theirs.
  void join_leaves() {
    std::vector<int> chain_of(rows_.size());
    for (int k = 0; k < length(chains_); ++k) {
      for (const int col : chains_[k].columns) chain_of[col] = k;
    }
    std::vector<std::vector<Group>> below_chain(chains_.size());
    for (const int leaf : leaves_) join_or_append(leaf, below_chain[chain_of[elimination_.parent[leaf]]]);
    for (int k = 0; k < length(chains_); ++k) {
      std::ranges::move(below_chain[k], std::back_inserter(groups));
      groups.push_back(std::move(chains_[k]));
    }
  }

  void join_or_append(int leaf, std::vector<Group>& siblings) const {
    constexpr int most_tried = 4;
    Group alone{{leaf}, rows_[leaf], true};
    Rows both;
    for (int k = length(siblings) - 1; k >= std::max(length(siblings) - most_tried, 0); --k) {
      Group& group = siblings[k];
      both.clear();
      std::ranges::set_union(group.reach, alone.reach, std::back_inserter(both));
      const int width = length(group.columns) + 1;
      if (width > widest_stage || time_of_stage(width, length(both), true) > group.time() + alone.time()) continue;
      group.columns.push_back(leaf);
      group.reach = both;
      return;
    }
    siblings.push_back(std::move(alone));
  }

  const Elimination& elimination_;
  const std::vector<Rows>& rows_;
  std::vector<int> leaves_;
  std::vector<int> inner_;
  std::vector<Group> chains_;
};

StagedPattern renumbered(const Elimination& elimination, const std::vector<Rows>& rows, const Grouping& grouping) {
  std::vector<int> order;
  StagedPattern result{elimination, {0}, {0}, {}, {}};
  for (const std::vector<int>& level : grouping.levels) {
    order.insert(order.end(), level.begin(), level.end());
    result.level_starts.push_back(length(order));
  }
  for (const Grouping::Group& group : grouping.groups) {
    result.stages.push_back({length(order), length(group.columns), group.is_diagonal, group.reach});
    order.insert(order.end(), group.columns.begin(), group.columns.end());
  }
  std::vector<int> new_number(order.size());
  for (int col = 0; col < length(order); ++col) new_number[order[col]] = col;
  for (int col = 0; col < length(order); ++col) {
    const int old = order[col];
    result.elimination.vertex[col] = elimination.vertex[old];
    result.elimination.position[elimination.vertex[old]] = col;
    result.elimination.parent[col] = elimination.parent[old] < 0 ? -1 : new_number[elimination.parent[old]];
    result.elimination.below[col] = elimination.below[old];
  }
  // The rows of a column lie on one path up the tree, so they still ascend.
  for (int col = 0; col < result.level_starts.back(); ++col) {
    for (const int row : rows[order[col]]) result.short_rows.push_back(new_number[row]);
    result.short_starts.push_back(length(result.short_rows));
  }
  for (Stage& stage : result.stages) {
    for (int& row : stage.reach) row = new_number[row];
  }
  return result;
}

}  // namespace

std::optional<StagedPattern> find_stages(const Graph& graph, const Elimination& elimination, bool at_any_cost) {
  const auto is_too_tall = [](int below) { return below > tallest_stage; };
  if (!at_any_cost && (graph.size() > most_staged_columns || elimination.nonzeros > most_staged_entries ||
                       std::ranges::any_of(elimination.below, is_too_tall)))
    return std::nullopt;
  const std::vector<Rows> rows = rows_of_columns(graph, elimination);
  std::unique_ptr<Grouping> best;
  for (const int longest_short : lengths_of_short_columns) {
    auto grouping = std::make_unique<Grouping>(elimination, rows, longest_short);
    if (!best || grouping->time() < best->time()) best = std::move(grouping);
  }
  if (!at_any_cost && best->time() >= most_share_of_time * time_by_columns(elimination)) return std::nullopt;
  return renumbered(elimination, rows, *best);
}

}  // namespace vexity::linalg
