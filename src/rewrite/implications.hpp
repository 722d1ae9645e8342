#pragma once

#include <vexity/expr/model.hpp>

namespace vexity::rewrite {

/// An implication takes its M from the ranges of its two sides. This gives each implication among the constraints the
/// ranges that follow from the declarations and the simple constraints of the model.
void bound_implications(Model& model);

}  // namespace vexity::rewrite
