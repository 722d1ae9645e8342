#pragma once

#include "expr/node.hpp"

namespace vexity::detail {

/// Whether the node is the left side of a constraint that `implies` has made.
bool is_implication(const Node& node);

/// The same implication, which remembers the ranges that its arguments have now. It takes its M from them, even if its
/// variables are later replaced by ones without bounds.
Expr with_remembered_ranges(const Expr& implication);

}  // namespace vexity::detail
