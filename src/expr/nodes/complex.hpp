#pragma once

#include "expr/node.hpp"

namespace vexity::detail {

/// A complex expression is a pair of real ones, so only printing ever meets a complex operand. `display` is the
/// operation as the user wrote it, and is never evaluated.
Expr complex_of(Expr real, Expr imaginary, std::optional<Expr> display = std::nullopt);

Expr real_part(const Expr& expr);
/// Zeros for a real expression.
Expr imaginary_part(const Expr& expr);

const std::optional<Expr>& complex_display(const Node& node);

/// A linear operation on a complex argument, given as `display`.
Expr on_both_parts(Expr display);
/// A bilinear operation with a complex argument, given as `display`.
Expr on_four_products(Expr display);

}  // namespace vexity::detail
