#pragma once

#include "search/integers/formulation/switches.hpp"

namespace vexity::mip {

/// A variable that the form no longer needs, and its value.
struct Definition {
  int variable;
  Affine value;
};

/// Diagonal extraction (Frangioni and Gentile, 2007). A perspective needs a square whose variables share one switch,
/// and the risk x'Qx of a portfolio has none. But x'Qx = x'(Q - D)x + sum of d_i x_i^2, for a diagonal D that leaves Q
/// - D positive semidefinite, and the second part has such squares.
///
/// This restates so the quadratic objective, and each second-order cone with a constant leading entry, where D is a
/// good part of Q. The variables keep their places. One that only stood for an entry is fixed at 0, and its
/// definition is returned.
std::vector<Definition> extract_diagonals(RowForm& form, const Switches& switches);

}  // namespace vexity::mip
