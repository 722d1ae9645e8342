#pragma once

#include "solve/continuous_solver.hpp"

namespace vexity {

/// Solves a continuous program in which a search has fixed many variables. Where that falls short, as it can on cones
/// that have lost their interior, it solves the program without those cones and variables. That answer has no duals.
MeasuredSolution solve_remainder(const ConeProgram& fixed, const Task& task, const Context& context);

/// The best continuous variables for the integers nearest to those of x. The fallback method finds them.
MeasuredSolution solve_with_integers_fixed(const ConeProgram& program, ConstSpan x, const Task& task,
                                           const Context& context);

}  // namespace vexity
