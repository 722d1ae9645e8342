#pragma once

#include "search/integers/relaxations/cuts.hpp"
#include "search/integers/relaxations/scaled_lp.hpp"

namespace vexity::mip {

/// The units in which the simplex solver sees a program: 1 for the integers, and for the others their natural size
/// or their value at the root, whichever is larger. The objective is measured by its terms at the root.
Units simplex_units(const RowForm& form, ConstSpan root);

/// An outer approximation: the LP that has cuts in the place of the curved cones. A solve alternates between the
/// simplex method and cutting off its solution, for as long as that raises the bound enough.
class PolyhedralRelaxation final : public Relaxation {
 public:
  /// The form, which must be extended, and the units must outlive this.
  PolyhedralRelaxation(const RowForm& form, const Units& units, std::unique_ptr<LinearModel> model);

  Relaxed solve(const Domain& domain, const Request& request, const Context& context) override;
  bool learn(ConstSpan z) override;
  double work() const override { return lp_.work(); }

  /// Adds cuts that x violates. Returns whether there are any.
  bool separate(ConstSpan x);
  ScaledLp& lp() { return lp_; }

 private:
  const RowForm& form_;
  const Units& units_;
  std::vector<int> integers_;
  std::vector<ConeCutter> cutters_;
  ScaledLp lp_;
};

}  // namespace vexity::mip
