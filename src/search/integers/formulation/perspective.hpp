#pragma once

#include "search/integers/formulation/switches.hpp"

namespace vexity::mip {

/// The perspective reformulation (Frangioni and Gentile, 2006; Gunluk and Linderoth, 2010). Where a binary z = 0 forces
/// x = 0, the constraint f(x) <= p becomes z f(x / z) + (1 - z) f(0) <= p. That is the same for a whole z, and much
/// tighter for a fraction. For example, x^2 <= p becomes x^2 <= p z.
///
/// It applies to each cone with three entries of which one is constant, and one has only variables that z switches off.
/// The rows and variables keep their places. Returns the number of cones that have changed.
int take_perspectives(RowForm& form, const Switches& switches);

}  // namespace vexity::mip
