#pragma once

#include "search/integers/relaxations/relaxation.hpp"

namespace vexity::mip {

/// The bounds that lead from the root to a node. Nodes share what they have in common.
class Path {
 public:
  /// This path, with more bounds at its end.
  Path then(std::vector<NewBound> bounds) const;
  /// Returns false if the domain becomes empty. It does not propagate.
  bool impose_on(Domain& domain) const;

 private:
  struct Link {
    std::shared_ptr<const Link> before;
    std::vector<NewBound> bounds;
    int links;
  };

  std::shared_ptr<const Link> last_;
};

/// A part of the search that is still open.
struct Node {
  double bound = -infinity;
  int depth = 0;
  Path path{};  ///< Of the parent.
  std::optional<NewBound> branch{};
  /// For the pseudo-costs: the parent's value, and how far the branch is from its solution.
  double parent_value = not_a_number;
  double distance = 0;
  std::shared_ptr<const Relaxed> parent{};  ///< A start for a conic solve. It may be null.
};

}  // namespace vexity::mip
