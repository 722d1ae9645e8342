#pragma once

#include <vexity/expr/model.hpp>

namespace vexity::detail {

struct Optimized {
  Expr value;
  std::string fault;  ///< Why the model is not DCP; empty if it is.
};

/// The optimum of a model over some of its variables, given by their leaves, as a function of its other leaves.
Optimized optimize_over(Model model, std::vector<Expr> own);

}  // namespace vexity::detail
