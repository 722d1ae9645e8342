#pragma once

#include <vexity/expr/model.hpp>

#include "binding.hpp"

namespace vexity::python {

/// A constraint, with the solution that last had it. In Python the dual belongs to the constraint.
struct Statement {
  Constraint constraint;
  nb::object solution = nb::none();
};

using Statements = std::vector<Statement*>;

std::vector<Constraint> constraints_of(const Statements& statements);

}  // namespace vexity::python
