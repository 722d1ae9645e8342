#pragma once

#include "linalg/ldl.hpp"

namespace vexity::presolve {

struct Clique {
  std::vector<int> own;        ///< The vertices that no clique nearer the root has.
  std::vector<int> separator;  ///< Those that it shares with its parent.
  int parent = -1;             ///< Later in the list.

  /// The separator, then its own.
  std::vector<int> vertices() const;
};

/// The cliques of a chordal extension of a pattern, merged wherever that predicts a cheaper interior-point iteration.
/// `variables` is the number of those in the matrix. Empty where the whole matrix is cheaper.
std::vector<Clique> worthwhile_cliques(int order, std::span<const linalg::Place> places, int variables);

}  // namespace vexity::presolve
