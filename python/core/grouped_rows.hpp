#pragma once

#include <vexity/cone/cone_program.hpp>

namespace vexity::python {

// The form that CVXPY gives to SCS and Clarabel. Bounds are rows, P has both triangles, and the cones come by kind:
// zero, non-negative, second-order, semidefinite, exponential, power. SCS wants the lower triangle of a semidefinite
// matrix, and Clarabel the upper.

bool has_grouped_rows(const ConeProgram& program, bool by_lower_triangles);
/// Only A, b and the cones are set.
ConeProgram with_grouped_rows(const ConeProgram& program, bool by_lower_triangles);
CscMatrix with_both_triangles(const CscMatrix& upper);

}  // namespace vexity::python
