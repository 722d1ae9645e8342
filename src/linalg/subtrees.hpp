#pragma once

#include "linalg/supernodes.hpp"

namespace vexity::linalg {

/// The supernodes, divided among threads: whole subtrees for each, which need nothing from one another, and the rest.
struct Subtrees {
  std::vector<std::vector<int>> of_member;  ///< Ascending, as `top` is.
  std::vector<int> top;

  Subtrees(const Supernodes& structure, int members);
};

}  // namespace vexity::linalg
