#pragma once

#include <memory>

#include <vexity/base/interval.hpp>

#include "search/integers/formulation/row_form.hpp"

namespace vexity::mip {

/// A lower bound on a variable if `up`, and otherwise an upper one.
struct NewBound {
  int variable;
  bool up;
  double limit;
};

/// The ranges of all variables at a node, with bound propagation (Savelsbergh, 1994).
///
/// In the row 3x + 2y <= 12 with y >= 3, x can be at most 2. Each such step may allow another. The steps round
/// outwards, so no point that meets the constraints is lost. Changes are recorded, and can be taken back in the reverse
/// order.
class Domain {
 public:
  /// The form must outlive this and its copies. Nothing is propagated yet.
  explicit Domain(const RowForm& form);

  double lower(int j) const { return lower_[j]; }
  double upper(int j) const { return upper_[j]; }
  bool is_fixed(int j) const { return lower_[j] == upper_[j]; }
  Interval range_of(const Affine& row) const;

  /// These three return false if no point is left. The domain is then of no use until `undo`.
  [[nodiscard]] bool tighten(NewBound bound);
  [[nodiscard]] bool fix(int j, double value) { return tighten({j, true, value}) && tighten({j, false, value}); }
  [[nodiscard]] bool propagate();
  /// From now on, points with a higher objective may be lost.
  void limit_objective(double most);

  /// The old bounds, in the order in which they were replaced.
  const std::vector<NewBound>& trail() const { return trail_; }
  int mark() const { return length(trail_); }
  void undo(int mark);
  /// The number of terms that propagation has read.
  double work() const { return work_; }

 private:
  /// sign * row >= 0, or a curved cone, or with neither the limit on the objective.
  struct Rule {
    const Affine* row = nullptr;
    double sign = 1;
    const CurvedCone* cone = nullptr;
  };
  struct Rules {
    std::vector<Rule> list;
    /// At 2j + 1, those that may give more once the lower bound of j has risen. At 2j, the same for the upper bound.
    std::vector<std::vector<int>> watchers;
  };

  static Rules rules_of(const RowForm& form);
  void wake(int rule);
  bool apply(const Rule& rule);
  /// For sign * row + shift >= 0.
  bool apply_row(const Affine& row, double sign, double shift);
  bool apply_cone(const CurvedCone& curved);
  bool is_worthwhile(NewBound bound) const;

  const RowForm* form_;
  std::shared_ptr<const Rules> rules_;
  Vector lower_;
  Vector upper_;
  double most_objective_ = infinity;
  std::vector<NewBound> trail_;
  std::vector<int> queue_;
  std::vector<char> is_queued_;
  std::vector<int> moves_;  ///< How often this propagation has moved a bound of each variable.
  double work_ = 0;
};

}  // namespace vexity::mip
