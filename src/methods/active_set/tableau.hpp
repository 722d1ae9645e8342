#pragma once

#include "methods/active_set/limits.hpp"
#include "methods/active_set/riccati.hpp"

namespace vexity::active_set {

/// How the constraints of a QP answer one another, once its definitions are eliminated. Each constraint has an input y
/// and an output r:
///
///                     input                     output
///     pinned          a shift of its unknown    minus its multiplier
///     any other       its multiplier            its value
///
/// At the minimum for given inputs, r = r0 + T y with a symmetric T. Without pins, -T is the Hessian of the dual QP.
/// A column of T takes one solve with the factorization, and depends on P and A alone. So it is computed when it is
/// first needed, and kept for as long as they stay the same. Allocates only when constructed.
class Tableau {
 public:
  /// The arguments but the program must outlive this.
  Tableau(const ConeProgram& program, const RowRoles& roles, const Fronts& fronts, const Limits& limits);

  /// The most columns that can be held at one time.
  static int most_held(int constraints);

  bool is_pinned(int i) const { return is_pinned_[i] != 0; }
  /// Whether the constraint is on a free unknown.
  bool can_pin(int i) const { return can_pin_[i] != 0; }
  const std::vector<int>& pinned() const { return pinned_; }
  /// The value of a pinned unknown at the input 0.
  double& pin_value(int i) { return constants_[limits_.position[i]]; }

  /// Factors with the given constraints pinned, and with any more that a lack of curvature calls for. All columns are
  /// lost, and all pins have the value 0.
  void factor(const ConeProgram& program, std::span<const int> pins, double objective_unit);
  /// Takes q and the constants of the definitions. Returns false if one of those rows is switched off.
  bool load_vectors(const ConeProgram& program);

  /// Column i of T, which stays in place until it is released.
  const double* hold(int i);
  void release(int i) { is_held_[slot_of_[i]] = 0; }

  /// An input that is not 0.
  struct Input {
    int constraint;
    double value;
  };
  /// Finds the minimum for these inputs, and its outputs. The input of a pinned constraint moves its `pin_value` for
  /// good.
  void minimize(std::span<const Input> inputs, Span outputs);
  /// The same for the last inputs plus these. Only the difference is solved for, so this refines the last minimum.
  void adjust(std::span<const Input> inputs, Span outputs);
  /// One step of iterative refinement on the last minimum, whose inputs these must be.
  void refine(const ConeProgram& program, std::span<const Input> inputs, Span outputs);
  /// The unknowns at the last minimum.
  Span point() { return x_; }
  /// Writes the last minimum as the program's x, and the duals of the definitions into its z.
  void recover(const ConeProgram& program, Span x, Span z) const;

  static double solve_work(const Fronts& fronts, const Limits& limits);
  double solve_work() const { return solve_work(fronts_, limits_); }
  /// All work so far.
  double work() const { return work_; }

 private:
  void solve(std::span<const Input> inputs, Span constants, Span x, Span g, Riccati::Slopes slopes);
  void take_step(Span outputs);
  void read_outputs(ConstSpan x, ConstSpan slopes, Span outputs) const;

  const RowRoles& roles_;
  const Fronts& fronts_;
  const Limits& limits_;
  Riccati riccati_;
  std::vector<char> can_pin_;
  std::vector<char> is_pinned_;
  std::vector<int> pinned_;
  double work_ = 0;

  /// These are indexed by position.
  std::vector<char> is_pinned_at_;
  Vector flat_;
  Vector costs_;
  Vector constants_;
  Vector x_;
  Vector slopes_;
  Vector no_constants_;  ///< 0 between uses.
  Vector step_;
  Vector step_slopes_;

  /// Columns lie in slots, which are reused in turn.
  Vector columns_;
  double* first_column_;
  std::vector<int> slot_of_;  ///< For each constraint; -1 if it has none.
  std::vector<int> owner_of_;
  std::vector<char> is_held_;
  int next_slot_ = 0;
};

}  // namespace vexity::active_set
