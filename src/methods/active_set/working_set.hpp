#pragma once

#include "linalg/updated_qr.hpp"
#include "methods/active_set/tableau.hpp"

namespace vexity::active_set {

/// `held` keeps an unknown that has no curvature where it is, for want of a limit. It is optimal only if its multiplier
/// is 0.
enum class Side : std::uint8_t { inactive, lower, upper, held };

/// The constraints that are taken as equalities, and the minimum subject to them.
///
/// The tableau's factorization has its pinned constraints active, and no others. A constraint that differs from that is
/// a "change": its input is unknown, and its output is prescribed. The changes give a small linear system, whose matrix
/// is their rows and columns of T. That is a Schur complement of the KKT matrix, and its factors are updated as
/// constraints come and go. Allocates only when constructed.
class WorkingSet {
 public:
  /// Both must outlive this.
  WorkingSet(const Limits& limits, Tableau& tableau);

  Side side(int i) const { return sides_[i]; }
  const std::vector<int>& active() const { return active_; }
  int changes() const { return length(changes_); }
  bool is_full() const { return changes() == schur_.capacity(); }
  bool is_singular() const;
  /// How many changes a factorization of the present set would save.
  int absorbable_changes() const;
  /// Whether the rounding errors of updates call for new factors of the Schur complement.
  bool is_worn() const;

  /// Starts anew from these sides, and factors the tableau with all active free unknowns pinned. If the other
  /// constraints do not fit or make the set singular, they are left out. `sides` may be this set's own.
  void factor(const ConeProgram& program, std::span<const Side> sides, std::span<const signed char> leaning,
              double objective_unit);
  void refactor_schur_complement();
  std::span<const Side> sides() const { return sides_; }
  /// False if an active limit has become infinite.
  bool has_finite_limits() const;
  /// To be called when the tableau's vectors or the limits have changed.
  void take_vectors();

  /// Activates an inactive constraint, or the reverse. The set must not be full, unless that removes a change.
  void activate(int i, Side side);
  void deactivate(int i);
  /// Where the two limits are the same, the side matters only for the values that come next.
  void relabel(int i, Side side) { sides_[i] = side; }
  bool is_change(int i) const { return (sides_[i] != Side::inactive) != tableau_.is_pinned(i); }

  /// These write the value of each inactive constraint, and minus the multiplier of each active one.
  /// The minimum subject to the working set, which must not be singular.
  void find_minimum(Span point);
  /// For a singular set, the direction in which that minimum is not unique.
  void find_ray(Span ray);
  /// The last minimum again, but through the tableau, which can then recover all unknowns. It is refined until the
  /// working set holds within `accuracy`, in natural units.
  void finish(double accuracy, Span point);

  /// The value at which an active constraint is.
  double limit_of(int i) const {
    if (sides_[i] == Side::held) return tableau_.pin_value(i);
    return sides_[i] == Side::lower ? limits_.lower[i] : limits_.upper[i];
  }
  /// The work of a change to the set, and of finding its minimum, with so many changes.
  static double update_work(double changes);
  double minimum_work(double changes) const;
  /// All work so far.
  double work() const { return work_ + tableau_.work(); }

 private:
  struct Change {
    const double* column;
    double scale;  ///< The unit of its input, in the Schur complement.
  };

  void toggle(int i);
  void add_change(int i);
  void drop_changes();
  double scale_of(int i, const double* column) const;
  /// Sets `unknowns_` to what the outputs of the changes lack, in the units of the Schur complement.
  void find_shortfall(ConstSpan outputs);
  void add_columns(Span outputs);

  const Limits& limits_;
  Tableau& tableau_;
  std::vector<Side> sides_;
  std::vector<int> active_;
  std::vector<int> place_among_active_;
  std::vector<char> is_flat_;  ///< Whether it is pinned for a lack of curvature.
  std::vector<int> wanted_;    ///< Scratch.
  /// These three and the Schur complement are in the same order.
  std::vector<Change> changes_;
  std::vector<Tableau::Input> inputs_;
  Vector unknowns_;
  std::vector<Tableau::Input> corrections_;
  linalg::UpdatedQr schur_;
  Vector base_outputs_;  ///< r0
  /// Whether the tableau holds the minimum for inputs of 0.
  bool is_at_base_ = false;
  double root_of_objective_ = 1;
  int updates_ = 0;
  double work_ = 0;
};

}  // namespace vexity::active_set
