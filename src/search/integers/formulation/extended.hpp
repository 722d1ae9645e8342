#pragma once

#include "search/integers/formulation/switches.hpp"

namespace vexity::mip {

/// The extended formulation (Vielma, Dunning, Huchette and Lubin, 2017), in which each square has a cone of its own:
///
///     |w|^2 <= 2uv    becomes    w_i^2 <= 2 p_i v for each i,  and  sum of p_i <= u.
///
/// A plain cone (t, w) is the case u = t/2 and v = t, and a quadratic objective the case v = 1. With k tangents to each
/// of n squares, an LP then has the strength of k^n tangents to the whole cone. The new variables come last.
///
/// The entries of a plain cone that each depend on one binary stay together, since they have stronger cuts that way.
///
/// A conic solver is faster on a whole cone than on its squares. So without `splits_all`, only the squares that will
/// have a perspective get a cone, and the others stay together.
void extend(RowForm& form, const Switches& switches, bool splits_all);

/// Whether the entry is a constant plus a multiple of one binary.
inline bool follows_one_binary(const RowForm& form, const Affine& entry) {
  return entry.terms.size() == 1 && form.is_binary(entry.terms[0].variable);
}

}  // namespace vexity::mip
