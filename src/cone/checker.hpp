#pragma once

#include <vexity/cone/cone_solution.hpp>

#include "cone/violation.hpp"

namespace vexity {

/// The largest of the three; infinite if one is NaN.
double worst(const Residuals& residuals);

/// Of a minimization with a lower bound. Infinite where either is unknown.
inline double relative_gap(double objective, double bound) {
  const double gap = (objective - bound) / std::max(1.0, std::abs(objective));
  return std::isnan(gap) ? infinity : std::max(gap, 0.0);
}

/// Measures answers against a program as it was given: unscaled, and row by row, so that a large row cannot hide the
/// error of a small one. Allocates only when constructed.
class Checker {
 public:
  explicit Checker(const ConeProgram& program);

  Residuals residuals(const ConeProgram& program, ConstSpan x, ConstSpan z);
  /// At the x of the last call of `residuals`.
  double objective() const { return objective_; }
  /// The relative error of z as a proof that no x is feasible; infinite if it proves nothing.
  double certificate_error(const ConeProgram& program, ConstSpan z);
  /// The relative error of x as a feasible direction along which the objective falls without end.
  double ray_error(const ConeProgram& program, ConstSpan x);

  /// Replaces the status that a solver claims by the one that its answer earns, and sets objective and residuals.
  /// Returns the error of the solution or the proof.
  double judge(const ConeProgram& program, double tolerance, ConeSolution& solution);

 private:
  /// A sum, the magnitudes of its terms, and the largest coefficient in it.
  struct Sums {
    Vector value;
    Vector magnitude;
    Vector coefficient;

    explicit Sums(int size) : value(size), magnitude(size), coefficient(size) {}
    void clear();
    void add(int i, double entry, double factor);
    /// What an error in sum i is measured against.
    double scale(int i) const;
  };

  double dual_cone_error(const ConeProgram& program, ConstSpan z, double floor);

  Sums rows_;
  Sums cols_;
  ConeGauge gauge_;
  double objective_ = 0;
};

}  // namespace vexity
