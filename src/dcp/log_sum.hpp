#pragma once

#include <optional>

#include <vexity/expr/expr.hpp>

namespace vexity::dcp {

/// The non-negative expression mask .* exp(log). The mask holds no variable, and is 0 for a term whose coefficient is.
struct Logged {
  Expr log;
  std::optional<Expr> mask{};  ///< Nothing stands for ones.

  Expr full_mask() const;
  /// With minus infinity where the mask is 0.
  Expr true_log() const;
};

/// Of an expression without variables, which is NaN where that is negative.
Logged logged_constant(const Expr& constant);
Logged logged_product(const Logged& a, const Logged& b);
/// Entry k of the result is the sum of the terms, a column, whose group is k.
Logged logged_sum(const Logged& terms, const std::vector<int>& groups, Shape shape);

}  // namespace vexity::dcp
