#pragma once

#include "cone/cones.hpp"
#include "linalg/symmetric.hpp"

namespace vexity {

/// How far a point is from one cone: the least t >= 0 for which v + t e lies in it, with e the cone's central ray.
/// Where that has no formula, the result is an upper bound within a factor of 2. Allocates only when constructed.
class ConeGauge {
 public:
  explicit ConeGauge(const std::vector<Cone>& cones);

  double violation(const Cone& cone, ConstSpan v);

 private:
  linalg::Square matrix_;
};

}  // namespace vexity
