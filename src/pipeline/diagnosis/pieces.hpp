#pragma once

#include <vexity/expr/constraint.hpp>

namespace vexity::detail {

/// Some pieces of a constraint, as ConstraintGauge counts them, without the domains of the functions in the others.
Constraint pieces_of(const Constraint& constraint, const std::vector<Index>& pieces);

}  // namespace vexity::detail
