#pragma once

#include <vexity/cone/cone_program.hpp>
#include <vexity/expr/expr.hpp>

// psd(E) asks that E be symmetric. Most such E are so by construction, and equalities for them would be rounding noise.

namespace vexity::lower {

/// The entries (i, j) with i < j, counted by columns and ascending, at which an affine E may differ from its transpose.
std::vector<int> asymmetric_entries(const Expr& E);

/// The rows of one psd constraint: the triangle from `first`, then equalities from `equalities` to `end`.
struct SymmetryRows {
  int first;
  int equalities;
  int end;
};

/// Sets to 0 what is only rounding noise in those equalities, judged column by column. Does not allocate.
void remove_symmetry_noise(std::span<const SymmetryRows> constraints, ConeProgram& program);

}  // namespace vexity::lower
