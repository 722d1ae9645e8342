#pragma once

#include "linalg/update_map.hpp"
#include "methods/active_set/fronts.hpp"

namespace vexity::active_set {

/// Minimizes x'Px/2 + g'x subject to the definitions, with some of the free unknowns pinned at given values.
///
/// It is dynamic programming, one front at a time. Let H hold the quadratic terms of what is left of the objective,
/// with the index o for the front's own unknowns and r for those that it reaches.
///
///     A defined front has x_o = M x_r + c. Substituting that adds M'H_oo M + H_ro M + M'H_or to H_rr.
///     A free front is minimized over. That adds -H_ro H_oo^-1 H_or to H_rr, where o leaves out the pinned unknowns.
///
/// For a control problem this is the Riccati recursion. It eliminates the states as condensing does, but it never forms
/// the powers of A. So its work grows only linearly with the horizon, and an unstable plant does it no harm.
///
/// All vectors are indexed by position. Allocates only when constructed.
class Riccati {
 public:
  /// The roles and the fronts must outlive this.
  Riccati(const ConeProgram& program, const RowRoles& roles, const Fronts& fronts);

  /// Takes the values of P and A. A free unknown whose curvature turns out to be at most its entry of `flat`, or to be
  /// rounding noise, cannot be minimized over, and is added to the pinned ones.
  void factor(const ConeProgram& program, ConstSpan flat, std::span<char> is_pinned);

  enum class Slopes : std::uint8_t { of_pinned, of_all };
  /// `constants` holds c for a defined unknown, the value of a pinned one, and otherwise 0. `g` is overwritten by the
  /// slopes of the minimum with respect to those constants.
  void solve(Span g, ConstSpan constants, Span x, Slopes slopes);

  /// The numbers of one front, in the form that the kernels take.
  struct Block {
    int first;
    int reached;
    const int* reach;
    bool is_defined;
    bool is_coupled;
    /// H_oo, and below it H_ro if the front is coupled. For a free front these become the columns of L D, where L D L'
    /// is their factorization, with zeros on and above the diagonal.
    linalg::Panel H;
    linalg::Panel M_transposed;
  };

 private:
  void lay_out_blocks();
  /// The row of a position in the H of a block.
  int row_in(int front, int position) const;
  void map_entries(const ConeProgram& program);
  void map_updates();

  void load(const ConeProgram& program);

  const RowRoles& roles_;
  const Fronts& fronts_;
  std::vector<Block> blocks_;
  Vector H_;
  Vector M_;
  Vector pivots_;
  Vector inverse_pivots_;         ///< 0 for a pinned unknown.
  std::vector<int> places_in_H_;  ///< Of the entries of P.
  std::vector<int> places_in_M_;  ///< Of the entries of each definition, and then of its slack.
  linalg::UpdateMap update_map_;
  std::vector<int> updates_;  ///< The number in that map of each front's update of H_rr.
  Vector weighted_;
  Vector update_;
  Vector gathered_;
};

}  // namespace vexity::active_set
