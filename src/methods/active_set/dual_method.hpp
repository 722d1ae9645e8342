#pragma once

#include "methods/active_set/working_set.hpp"

namespace vexity::active_set {

/// The dual active-set method of Goldfarb and Idnani (1983), in the order of steps of Arnström, Bemporad and Axehill
/// (2022). It keeps multipliers of the right signs, and moves them towards those of the minimum subject to the working
/// set. If one reaches 0 on the way, its constraint leaves the set. If none does, the most violated constraint enters.
///
/// A soft limit differs only in that its multiplier also has a cap, the price. If it reaches that, the limit gives way.
///
/// A change can make the set singular. A second change then mends that, as in a step of the simplex method:
///
///     The new constraint depends on the others. The multipliers move along a ray until one reaches 0 or its cap.
///     The freed direction has no curvature. The point moves along it until it meets a constraint.
///
/// So the Hessian need only be semidefinite. Allocates only when constructed.
class DualMethod {
 public:
  /// Both must outlive this.
  DualMethod(Limits& limits, WorkingSet& set);

  /// Forgets the multipliers.
  void reset(double objective_unit);
  /// To be called before the first step for new values. The multipliers of the last solve are where it starts from.
  void begin();
  /// Finds the minimum subject to the working set, and returns whether that is the optimum.
  bool reaches_optimum();
  /// If it is not, this changes the set. Returns false if the program seems infeasible or unbounded, if the set is
  /// full, or if rounding has won. The set is then of no more use.
  bool change_set();
  /// May follow `reaches_optimum`. Makes the multipliers accurate, and the tableau ready to recover the point.
  void finish(double tolerance);
  /// May follow that, as in WorkingSet.
  void refine(const ConeProgram& program);

  /// Of an active constraint or a soft limit. It is positive at or above an upper limit.
  double multiplier(int i) const { return multipliers_[i]; }
  /// What counts as 0 in a value, in natural units.
  double primal_noise() const { return primal_noise_ * primal_level_; }
  /// The largest violation that has been seen last, relative to the largest value.
  double violation() const { return violation_; }

 private:
  /// The constraint that ends a move first.
  struct Blocking {
    int constraint = -1;
    double length = infinity;
    bool is_rising = false;  ///< Whether its multiplier, or along a primal ray its value, ends the move by rising.
  };

  void set_range(int i);
  void raise_units();
  void take_multipliers();
  /// In the units of the objective.
  double largest_multiplier(ConstSpan point) const;
  /// By how much a multiplier can move that way, in the units of the objective.
  double room_of_multiplier(int i, bool is_rising) const;
  Blocking first_multiplier_to_block() const;

  /// The side of an inactive constraint once its value has met the end of its range, and that of an active one once
  /// its multiplier has.
  Side side_after_value(int i, bool is_rising) const;
  Side side_after_multiplier(int i, bool is_rising) const;
  bool move(int i, Side side);
  bool admit(int i);
  bool release(Blocking blocking);
  bool follow_dual_ray(int entered, bool is_rising);
  bool follow_primal_ray(int left, bool is_rising);

  Limits& limits_;
  WorkingSet& set_;
  Vector point_;  ///< As WorkingSet::find_minimum writes it.
  Vector ray_;
  Vector multipliers_;
  /// The range of each constraint on its present side: of its multiplier if it is active, and otherwise of its value.
  Vector least_;
  Vector most_;
  Vector weights_;  ///< The inverse of the natural size for an inactive constraint, and 0 for an active one.
  double objective_unit_ = 1;
  double primal_level_ = 0;  ///< The largest value of `point_`, in natural units.
  double dual_level_ = 0;    ///< Its largest multiplier, in the units of the objective.
  /// The shares of those two that count as noise.
  double primal_noise_ = 0;
  double dual_noise_ = 0;
  double limit_level_ = 0;  ///< The largest limit that has been active in this solve.
  double violation_ = 0;
  int most_violated_ = -1;
  Blocking blocking_;
};

}  // namespace vexity::active_set
