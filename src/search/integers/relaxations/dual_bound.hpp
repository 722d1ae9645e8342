#pragma once

#include "cone/sums.hpp"
#include "cone/units/units.hpp"
#include "search/integers/formulation/domain.hpp"

// Bounds from duals that need not be exact (Neumaier and Shcherbina, 2004).
//
// With any multipliers from the dual cone, the Lagrangian L is convex and lies below the objective at every feasible
// point y. So at any x, with the reduced costs d as the gradient of L,
//
//     objective(y)  >=  L(x) + d'(y - x),
//
// and the least of the right side over the ranges of the variables is a bound. It takes nothing on trust from the
// solver that gave x and the multipliers, and holds at an iterate as well as at an optimum.

namespace vexity::mip {

struct Lagrangian {
  explicit Lagrangian(int variables) : slopes(variables) {}

  void clear();
  /// Adds weight * row.
  void add(double weight, const Affine& row, ConstSpan x);
  /// Sets all members, for a cone program.
  void evaluate(const ConeProgram& program, ConstSpan x, ConstSpan z, Sums& slacks);

  double value = 0;
  double magnitude = 0;  ///< Of the terms of the value.
  Sums slopes;
};

/// The bound above. A variable without a finite range would spoil it by the least error in its reduced cost. So a
/// reduced cost below `noise`, relative to its terms or to its natural size, is charged only for a move of the
/// variable's own size. That is the standard to which the continuous optima are checked.
double dual_bound(const Lagrangian& lagrangian, ConstSpan x, const Domain& domain, const Units& units, double noise);

/// For a Lagrangian without the objective: whether it is positive throughout the domain, so that no point is feasible.
bool proves_infeasible(const Lagrangian& lagrangian, ConstSpan x, const Domain& domain);

}  // namespace vexity::mip
