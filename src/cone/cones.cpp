#include "cone/cones.hpp"

namespace vexity {

std::string_view cone_name(ConeKind kind) {
  switch (kind) {
    case ConeKind::zero:
      return "zero";
    case ConeKind::nonnegative:
      return "non-negative";
    case ConeKind::second_order:
      return "second-order";
    case ConeKind::exponential:
      return "exponential";
    case ConeKind::power:
      return "power";
    case ConeKind::semidefinite:
      break;
  }
  return "semidefinite";
}

}  // namespace vexity
