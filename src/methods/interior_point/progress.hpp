#pragma once

#include <vexity/cone/cone_solution.hpp>

#include "methods/interior_point/point.hpp"

namespace vexity::interior_point {

/// How near a point is to each way of ending, in the equilibrated form. These estimates are cheap; they decide when to
/// ask the Checker, which has the last word.
struct Progress {
  Progress(const StandardForm& form, const Point& point, const EmbeddingResiduals& embedding);

  double objective;  ///< This and the next are in the program's units.
  double dual_objective;
  Residuals residuals;
  double certificate_error = infinity;
  double ray_error = infinity;
};

}  // namespace vexity::interior_point
