#pragma once

#include <vexity/expr/expr.hpp>

namespace vexity::detail {

/// Whether a real, symmetric constant is positive semidefinite, up to rounding noise.
bool is_psd_constant(const Expr& P);

/// F with F'F = P, for a positive semidefinite P that is free of variables. A sparse constant gives a sparse factor.
Expr gram_factor(const Expr& P);

}  // namespace vexity::detail
