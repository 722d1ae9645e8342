#pragma once

#include "cone/units/units.hpp"

// Two programs that always have a solution, and between them tell whether another is infeasible or unbounded. Their
// patterns depend only on the pattern of that program, so writing them a second time allocates nothing.

namespace vexity {

/// Minimizes the t >= 0 by which all slacks must move into their cones, each in its own unit. t is the last variable.
/// An equality becomes two inequalities, of which the second comes after all the program's rows.
void write_least_violation(const ConeProgram& program, const Units& units, ConeProgram& result);
/// Turns a solution of that into a point of the program, and duals which are a certificate if t > 0.
void retrieve_least_violation(const ConeProgram& program, Vector& x, Vector& z);

/// Finds the steepest direction of recession within a box of the variables' own sizes.
void write_steepest_ray(const ConeProgram& program, const Units& units, ConeProgram& result);

}  // namespace vexity
