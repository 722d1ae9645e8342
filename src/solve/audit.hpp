#pragma once

#include "cone/checker.hpp"

namespace vexity {

/// A further measure of a solution, by a caller who knows the model that the program came from.
class Audit {
 public:
  virtual ~Audit() = default;
  /// To be compared with the tolerance, as a residual is. `checker` has just measured this solution.
  virtual double error(const ConeSolution& solution, double tolerance, const Checker& checker) = 0;
  /// Whether it reads the natural size of the objective from the checker.
  virtual bool needs_units() const = 0;
};

/// Lowers the status of a solution to the one that its error earns.
inline void demote(double error, double tolerance, ConeSolution& solution) {
  if (error <= tolerance) return;
  if (error <= std::sqrt(tolerance)) {
    if (solution.status == Status::optimal) solution.status = Status::inaccurate;
    return;
  }
  if (solution.status != Status::limit) solution.status = Status::failed;
  solution.objective = not_a_number;
}

/// A solution, with what the check has found out about its objective.
struct MeasuredSolution {
  ConeSolution solution;
  ObjectiveAccuracy objective;
};

}  // namespace vexity
