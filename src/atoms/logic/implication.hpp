#pragma once

#include "expr/nodes/call.hpp"

namespace vexity::detail {

inline constexpr std::string_view implication_name = "violation_if";

/// Whether the constraint was made by `implies`.
inline bool is_implication(const Constraint& constraint) {
  return calls_builtin(constraint.left().node(), implication_name);
}

}  // namespace vexity::detail
