#pragma once

#include <memory>

#include <vexity/cone/cone_solution.hpp>

#include "cone/proof_checker.hpp"
#include "cone/units/natural_units.hpp"

namespace vexity {

/// The largest of the three; infinite if one is NaN.
double worst(const Residuals& residuals);

/// An error in an objective, relative to that objective. An objective of 0 allows no relative error, so one that is at
/// most `negligible` counts as within the tolerance.
double relative_error(double error, double objective, double negligible, double tolerance);

/// Of a minimization with a lower bound, relative to the objective. It is 0 if they differ by at most `negligible`, and
/// infinite where either is unknown.
double relative_gap(double objective, double bound, double negligible);

/// What a check has found out about the objective, in its own units.
struct ObjectiveAccuracy {
  double value = not_a_number;
  double gap = infinity;  ///< How far the optimum may lie from the value.
  double negligible = 0;  ///< An error that is small enough however near to 0 the value is.
  /// Whether a smaller gap would tell nothing more: it is within the tolerance of the value, or as near to rounding as
  /// a solver can get. A gap may be negligible long before that.
  bool is_resolved = false;
  /// Whether the gap is negligible only beside the natural size of the objective, which is a guess, and only just.
  bool rests_on_guess = false;
};

/// Measures answers against a program as it was given, row by row, as docs/solver.md defines. No measure changes with
/// the units of a variable, a constraint or the objective. Allocates only when constructed.
class Checker {
 public:
  /// Checkers of one program can share its natural units. Whoever changes its values tells those to forget.
  explicit Checker(const ConeProgram& program, std::shared_ptr<NaturalUnits> natural = nullptr);

  const std::shared_ptr<NaturalUnits>& natural_units() const { return natural_; }

  Residuals residuals(const ConeProgram& program, double tolerance, ConstSpan x, ConstSpan z);
  /// These two are about the last call of `residuals`.
  const ObjectiveAccuracy& objective() const { return objective_; }
  /// The size beside which a variable counts as 0.
  double variable_floor(int j) const { return primal_stretch_ * units_->variables[j]; }

  /// As in ProofChecker.
  bool accepts_certificate(const ConeProgram& program, Span z);
  bool accepts_ray(const ConeProgram& program, Span x);

  /// Replaces the status that a solver claims by the one that its answer earns, and sets objective and residuals.
  /// Returns the error of a solution; for a proof, 0 if it stands and otherwise infinity.
  double judge(const ConeProgram& program, double tolerance, ConeSolution& solution);

  /// The same for an answer that `other` has judged, on an equivalent program. Only the point is
  /// measured again. That is for a program without an interior, whose own duals need not exist.
  double judge_point(const ConeProgram& program, double tolerance, const Checker& other, ConeSolution& solution);

 private:
  /// Sizes that the gap is compared with where the objective itself is near 0.
  struct Scales {
    double terms = 0;    ///< The magnitudes of all terms of the Lagrangian.
    double natural = 0;  ///< How much the objective would change if each slack and variable did by its natural size.
    double exponentials = 0;  ///< The part of that from the last slacks of exponential cones, kept apart.
  };

  void add_up(const ConeProgram& program, ConstSpan x, ConstSpan z);
  Scales find_floors(const ConeProgram& program, ConstSpan x, ConstSpan z);
  bool discount_huge_terms(const ConeProgram& program);
  double primal_error(const ConeProgram& program, double tolerance, ConstSpan x, bool has_duals);
  double dual_cone_error(const ConeProgram& program, ConstSpan z);
  bool hides_small_power(const ConeProgram& program) const;

  std::shared_ptr<NaturalUnits> natural_;
  const Units* units_ = nullptr;
  Sums rows_;
  Sums cols_;
  Vector scales_;
  std::vector<char> has_variables_;
  ComponentwiseGauge gauge_;
  ProofChecker proofs_;
  ObjectiveAccuracy objective_;
  double varying_part_ = 0;  ///< Of the objective, without its constant.
  double primal_stretch_ = 1;
  double dual_stretch_ = 1;
};

}  // namespace vexity
