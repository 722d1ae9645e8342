#pragma once

#include "cone/cones.hpp"

namespace vexity {

/// How far a point is from one cone: the least t >= 0 for which v + t e lies in it, with e the cone's central ray.
class ConeGauge {
 public:
  double primal_violation(const Cone& cone, ConstSpan v);
  double dual_violation(const Cone& cone, ConstSpan v);
};

}  // namespace vexity
