#pragma once

#include <string_view>

#include "atoms/library.hpp"

namespace vexity::detail {

/// Throws ValueError, naming the function, unless each entry of x can only be 0 or 1.
void require_boolean(std::string_view function, const Expr& x);

/// A solver's 1 may be 0.9999999.
inline bool is_true(double value) { return value > 0.5; }

}  // namespace vexity::detail
