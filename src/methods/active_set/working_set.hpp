#pragma once

#include "linalg/updated_qr.hpp"
#include "methods/active_set/tableau.hpp"

namespace vexity::active_set {

/// Where the value of a constraint is taken to be.
enum class Side : std::uint8_t {
  within,  ///< Between its limits, with the multiplier 0.
  lower,
  upper,
  /// Kept where it is, since its unknown has no curvature and no limit. That is optimal only with the multiplier 0.
  held,
  /// Beyond a soft limit. Without a curvature the multiplier is then the price, and the constraint is inactive. With
  /// one, it pulls like a spring, and counts as active.
  below,
  above
};

inline bool is_upwards(Side side) { return side == Side::upper || side == Side::above; }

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
  bool is_beyond(int i) const { return sides_[i] >= Side::below; }
  bool is_active(int i) const { return is_beyond(i) ? limits_.curvature(i) > 0 : sides_[i] != Side::within; }
  /// The multiplier of an inactive constraint.
  double force_of(int i) const { return is_beyond(i) && !is_active(i) ? signed_price(i) : 0; }
  const std::vector<int>& active() const { return active_; }
  int changes() const { return length(changes_); }
  bool is_full() const { return changes() == schur_.capacity(); }
  bool is_singular() const;
  /// How many changes a factorization of the present set would save.
  int absorbable_changes() const;
  /// Whether the rounding errors of updates call for new factors of the Schur complement.
  bool is_worn() const;

  /// Starts anew from these sides, and factors the tableau with all active free unknowns pinned. If the other
  /// constraints do not fit, take more than `most_work` or make the set singular, they are left out. `sides` may be
  /// this set's own.
  void factor(const ConeProgram& program, std::span<const Side> sides, std::span<const signed char> leaning,
              double objective_unit, double most_work);
  void refactor_schur_complement();
  std::span<const Side> sides() const { return sides_; }
  /// False if an active limit has become infinite, or a held value lies outside the new limits.
  bool suits_limits() const;
  /// To be called when the tableau's vectors or the limits have changed.
  void take_vectors();

  /// The set must not be full, unless the constraint is a change already.
  void move(int i, Side side);
  /// Where the two limits are the same, the side matters only for the values that come next.
  void relabel(int i, Side side) { sides_[i] = side; }
  bool is_change(int i) const { return is_active(i) != tableau_.is_pinned(i); }

  /// These write the value of each inactive constraint, and minus the multiplier of each active one.
  /// The minimum subject to the working set, which must not be singular.
  void find_minimum(Span point);
  /// For a singular set, the direction in which that minimum is not unique.
  void find_ray(Span ray);
  /// The last minimum again, but through the tableau, which can then recover all unknowns. It is refined until the
  /// working set holds within `accuracy`, in natural units.
  void finish(double accuracy, Span point);
  /// May follow that. It also removes the rounding errors of the factorization, which takes several times as long.
  void refine(const ConeProgram& program, double accuracy, Span point);

  /// The value at which an active constraint is.
  double limit_of(int i) const {
    if (sides_[i] == Side::held) return tableau_.pin_value(i);
    return is_upwards(sides_[i]) ? limits_.upper[i] : limits_.lower[i];
  }
  /// The work of a change to the set, and of finding its minimum, with so many changes.
  static double update_work(double changes);
  static double minimum_work(double changes, double constraints);
  /// All work so far.
  double work() const { return work_ + tableau_.work(); }

 private:
  struct Change {
    const double* column;
    double scale;  ///< The unit of its input, in the Schur complement.
  };

  double signed_price(int i) const { return is_upwards(sides_[i]) ? limits_.price(i) : -limits_.price(i); }
  /// How much the value of an active constraint moves with its multiplier.
  double compliance(int i) const { return is_beyond(i) ? 1 / limits_.curvature(i) : 0; }
  Side resting_side(int i, std::span<const signed char> leaning) const;
  void list_forces(std::vector<Tableau::Input>& inputs) const;
  void remove_change(int i);
  void add_change(int i);
  void drop_changes();
  double scale_of(int i, const double* column) const;
  /// Sets `unknowns_` to what the outputs of the changes lack, in the units of the Schur complement. The
  /// outputs are those for `inputs_`, or else for inputs of 0.
  void find_shortfall(ConstSpan outputs, bool has_inputs);
  void correct_inputs(double accuracy, Span point);
  void add_columns(ConstSpan from, Span outputs);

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
  std::vector<Tableau::Input> other_inputs_;  ///< Scratch.
  linalg::UpdatedQr schur_;
  Vector base_outputs_;  ///< r0, with the forces of the soft limits that have given way.
  /// Whether the tableau holds the minimum for inputs of 0.
  bool is_at_base_ = false;
  double root_of_objective_ = 1;
  int updates_ = 0;
  double work_ = 0;
};

}  // namespace vexity::active_set
