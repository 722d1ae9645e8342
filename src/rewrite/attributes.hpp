#pragma once

#include <vector>

#include <vexity/expr/constraint.hpp>
#include <vexity/expr/variable.hpp>

namespace vexity::rewrite {

/// Appends what the attributes of a variable's leaf say beyond constant bounds and integrality.
void add_attribute_constraints(const Expr& leaf, std::vector<Constraint>& constraints);

/// A new leaf of that shape, with the constant bounds and the integrality only.
Variable plain_copy(const Expr& leaf);

}  // namespace vexity::rewrite
