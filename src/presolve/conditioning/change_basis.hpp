#pragma once

#include <vexity/presolve/cone_reduction.hpp>

#include "base/numbers.hpp"

// Units mend a program whose entries differ in size. These reductions mend one whose columns, or whose matrices, are
// nearly dependent, which no diagonal scaling can. Both make the data dense.

namespace vexity::presolve {

/// Replaces a few long, nearly dependent columns of free variables, such as the raw powers of a year in a regression,
/// by orthogonal ones with the same span.
std::shared_ptr<const ConeReduction> orthogonalize_columns();

/// Turns each semidefinite slack S into L'SL, where LL' is its dual in `z`, and then makes all columns orthogonal with
/// the rows weighted by `z`. For a z near the central path, the Newton equations there become well conditioned.
/// The program must have no bounds and no integers.
std::shared_ptr<const ConeReduction> recentre_on(Vector z);

/// Multiply-adds of that reduction, and of each iteration after it.
double work_when_dense(const ConeProgram& program);

}  // namespace vexity::presolve
