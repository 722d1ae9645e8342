#pragma once

#include <array>
#include <cmath>

#include <vexity/cone/cone_program.hpp>

// The interiors of the two cones that are not their own duals.

namespace vexity {

using Triple = std::array<double, 3>;

/// The point that is minus the gradient of the dual barrier at itself. It lies well inside the cone and its dual.
inline Triple centre_of(const Cone& cone) {
  if (cone.kind == ConeKind::exponential) return {-1.051383943750229, 0.5564096186043382, 1.2589678864644607};
  return {std::sqrt(1 + cone.exponent), std::sqrt(2 - cone.exponent), 0};
}

/// The linear map that takes the dual cone onto the cone.
inline Triple from_dual(const Cone& cone, const Triple& v) {
  if (cone.kind == ConeKind::exponential) return {v[0] - v[1], -v[0], v[2]};
  return {v[0] / cone.exponent, v[1] / (1 - cone.exponent), v[2]};
}

inline bool is_inside(const Cone& cone, const Triple& v) {
  if (cone.kind == ConeKind::exponential) return v[1] > 0 && v[2] > 0 && v[1] * std::log(v[2] / v[1]) > v[0];
  return v[0] > 0 && v[1] > 0 && v[1] * std::pow(v[0] / v[1], cone.exponent) > std::abs(v[2]);
}

}  // namespace vexity
