#pragma once

#include "lower/columns.hpp"
#include "lower/tape.hpp"

namespace vexity::lower {

/// Sets P, q and r from an objective that is affine but for the quadratic terms that expansion leaves.
void lower_objective(const Expr& objective, const Columns& columns, Tape& tape, ConeProgram& program);

}  // namespace vexity::lower
