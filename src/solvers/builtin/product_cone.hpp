#pragma once

#include "solvers/builtin/cones/nonnegative.hpp"
#include "solvers/builtin/cones/semidefinite.hpp"

namespace vexity::builtin {

/// The cone of a standard form, as blocks. Equalities have no block: there s = 0, H = 0 and z is free.
struct ProductCone {
  explicit ProductCone(const StandardForm& form);

  bool update_scaling(ConePair point, double mu);
  void multiply_scaling(const double* v, double* out);
  double max_step(ConePair point, ConePair step, double limit);

  ConeBlocks blocks;
  const NonnegativeCone* orthant = nullptr;
  SemidefiniteCones* semidefinite = nullptr;  ///< Null if there are none.
  int degree = 0;
  bool is_symmetric = true;
};

}  // namespace vexity::builtin
