#pragma once

#include "solvers/builtin/cones/nonnegative.hpp"
#include "solvers/builtin/standard_form.hpp"

namespace vexity::builtin {

/// The cone of a standard form, as blocks. Equalities have no block: there s = 0, H = 0 and z is free.
struct ProductCone {
  explicit ProductCone(const StandardForm& form);

  bool update_scaling(ConePair point);
  void multiply_scaling(const double* v, double* out);
  double max_step(ConePair point, ConePair step, double limit);

  ConeBlocks blocks;
  const NonnegativeCone* orthant = nullptr;
  int degree = 0;
};

}  // namespace vexity::builtin
