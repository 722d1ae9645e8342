#pragma once

#include "base/numbers.hpp"

namespace vexity::linalg {

/// The nodes of a forest, divided among threads: whole subtrees for each, which need nothing from one another, and the
/// rest.
struct Subtrees {
  std::vector<std::vector<int>> of_member;  ///< Ascending, as `top` is.
  std::vector<int> top;

  /// A parent comes after its children, and is -1 at a root. `weight` is the work of each node alone.
  Subtrees(const std::vector<int>& parent, Vector weight, int members);
};

}  // namespace vexity::linalg
