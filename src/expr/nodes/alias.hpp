#pragma once

#include "expr/node.hpp"

namespace vexity::detail {

/// `body`, printed as `display` is.
Expr shown_as(const Expr& display, const Expr& body);
/// `body`, printed as name(args, suffix).
Expr named_call(std::string name, std::vector<Expr> args, std::string suffix, const Expr& body);
/// `body`, printed as `left symbol right`, binding like a product.
Expr named_infix(const Expr& left, std::string symbol, const Expr& right, const Expr& body);

/// Looks through aliases.
const Expr& body_of(const Expr& expr);
/// For an alias or a complex node, the operation as it is printed; for any other node, itself.
const Node& as_written(const Node& node);

}  // namespace vexity::detail
