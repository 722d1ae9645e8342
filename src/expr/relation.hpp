#pragma once

#include <vexity/expr/constraint.hpp>

namespace vexity {

/// Whether it has two sides, as no cone does.
inline bool compares(Relation relation) {
  return relation == Relation::equal || relation == Relation::less_equal || relation == Relation::greater_equal;
}

}  // namespace vexity
