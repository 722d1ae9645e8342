#pragma once

#include "search/integers/formulation/row_form.hpp"

namespace vexity::mip {

/// For two kinds of second-order cone, the convex hull of the integer points is known, and is much smaller than the
/// cone. If this is one of them, adds the facet of the hull that x is nearest to violating, and returns true.
///
///   - A square or a reciprocal of one integer n, as in n^2 <= p or 1 <= p n. The facets are the secants between
///     neighbouring values of n.
///   - The norm of entries that each follow one binary. It is the root of a linear function of the binaries, which is
///     submodular, so the facets are the polymatroid inequalities (Atamturk and Narayanan, 2008).
bool add_hull_cut(const CurvedCone& curved, const RowForm& form, ConstSpan x, std::vector<Affine>& cuts);

}  // namespace vexity::mip
