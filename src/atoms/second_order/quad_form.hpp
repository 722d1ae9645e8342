#pragma once

#include "expr/node.hpp"

namespace vexity::detail {

bool is_quad_form(const Node& node);

/// The atom of those arguments, with the curvature that a condition on its matrix gives it.
Expr quad_form_taken_as(Curvature curvature, Args args);

}  // namespace vexity::detail
