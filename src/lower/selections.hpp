#pragma once

#include <functional>

#include "expr/node.hpp"
#include "lower/terms.hpp"

namespace vexity::lower {

/// Carries terms on a selection over to its argument.
void through_select(Terms& terms, const detail::Node& select);

/// Deals the terms on a stack out to its parts, calling receive(part, terms) for each that gets some.
void through_stack(Terms terms, const detail::Node& stack, const std::function<void(const Expr&, Terms)>& receive);

}  // namespace vexity::lower
