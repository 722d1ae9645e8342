#include "cone/violation.hpp"

#include <cmath>

#include "linalg/vectors.hpp"

namespace vexity {

double ConeGauge::primal_violation(const Cone& cone, ConstSpan v) {
  switch (cone.kind) {
    case ConeKind::zero:
      return std::abs(v[0]);
    case ConeKind::nonnegative:
      return std::max(0.0, -v[0]);
    case ConeKind::second_order:
      return std::max(0.0, std::sqrt(linalg::dot(v.subspan(1), v.subspan(1))) - v[0]);
    default:
      return infinity;
  }
}

double ConeGauge::dual_violation(const Cone& cone, ConstSpan v) {
  return cone.kind == ConeKind::zero ? 0 : primal_violation(cone, v);
}

}  // namespace vexity
