#pragma once

#include <optional>

#include "linalg/elimination.hpp"

namespace vexity::linalg {

/// Consecutive columns of L that are factored as one small dense block.
struct Stage {
  int first;
  int width;
  bool is_diagonal;        ///< Whether its columns are independent of each other.
  std::vector<int> reach;  ///< The rows below the block that it has, ascending.
};

/// The structure of a factor with small dense blocks, such as the block-tridiagonal one of a control problem. It is
/// read from the elimination tree, so the rows of the matrix may come in any order.
///
///     The short columns at the bottom of the tree come first: slacks, epigraph variables and the like. They are
///     handled entry by entry, a level of the tree at a time, so that no operation waits for the one before it.
///     Long leaves of the tree with similar rows become diagonal stages: the states and inputs of one instant.
///     The chains that are left become triangular stages: the multipliers of one instant's dynamics.
struct StagedPattern {
  Elimination elimination;        ///< The same tree, in that order of columns.
  std::vector<int> level_starts;  ///< The first short column of each level, and then the number of short columns.
  /// The rows below the diagonal of the short columns, in compressed form.
  std::vector<int> short_starts;
  std::vector<int> short_rows;
  std::vector<Stage> stages;
};

/// Nothing unless the blocks are small, and are predicted to take less time than a factorization by columns.
std::optional<StagedPattern> find_stages(const Graph& graph, const Elimination& elimination, bool at_any_cost = false);

}  // namespace vexity::linalg
