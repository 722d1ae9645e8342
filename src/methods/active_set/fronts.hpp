#pragma once

#include <optional>

#include "methods/active_set/row_roles.hpp"

namespace vexity::active_set {

/// Unknowns that are eliminated together. They have the positions from `first` on, and are all defined or all free.
struct Front {
  int first;
  int width;
  bool is_defined;
  /// Whether the objective, with all earlier fronts eliminated, has quadratic terms in these unknowns.
  bool is_curved = false;
  /// Whether some of those terms are products with later unknowns.
  bool is_coupled = false;
  /// The positions of the later unknowns that it reaches, as inputs or through such products, in ascending order.
  std::vector<int> reach{};
};

/// The order in which the unknowns are eliminated, found from the pattern alone. An unknown goes only after all that it
/// is an input of. For a control problem the fronts are x(N), u(N - 1), x(N - 1), u(N - 2) and so on, however the
/// model was written.
struct Fronts {
  std::vector<Front> fronts;
  std::vector<int> position;  ///< Of each unknown; -1 unless it is an ordinary one.
  std::vector<int> front_at;  ///< The front of each position.
  double factor_work = 0;
  double sweep_work = 0;
};

/// Nothing if the factorization would take more than `most_work`.
std::optional<Fronts> find_fronts(const CscMatrix& P, const RowRoles& roles, double most_work);

}  // namespace vexity::active_set
