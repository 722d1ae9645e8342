#pragma once

#include "atoms/function_table.hpp"

namespace vexity::testing {

/// A model around one function of the library, whose answer follows from convexity: the tangent at a point x0 lies
/// below the function. With g its slope, the least f(x) under g'x >= g'x0 is f(x0), and so on for the other roles.
struct PlantedModel {
  enum class Role : std::uint8_t { objective, constraint, infeasible, unbounded, integer };

  /// The seed chooses the function, its role, the size of x0, and units from 1e-8 to 1e8 for the variables, the
  /// constraints and the objective: all alike, or each on its own.
  static PlantedModel from_seed(int seed);

  Problem problem;
  Status status;
  double optimum;
  /// What an error is relative to: the optimum, unless that is 0 or nearly so.
  double size;
  std::string description;
};

}  // namespace vexity::testing
