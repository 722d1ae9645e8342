#pragma once

#include "search/integers/tree/node_solver.hpp"

namespace vexity::mip {

/// Ways to find incumbents near the solution of a relaxation. Each leaves the solver's domain as it was.
class Heuristics {
 public:
  /// The solver must outlive this.
  explicit Heuristics(NodeSolver& solver);

  /// Rounds the integers of a user's guess, and dives for those whose entry is NaN.
  void complete(ConstSpan guess, const Context& context);
  /// Rounds one integer after the other, and propagates in between.
  void round(ConstSpan x, const Context& context);
  /// Rounds a few integers, solves the relaxation again, and so on, until the solution is whole or too dear.
  void dive(Relaxed relaxed, const Context& context);
  /// The feasibility pump (Fischetti, Glover and Lodi, 2005). It alternates between rounding, and finding the point of
  /// the relaxation that is nearest to the rounded one. It ends at the first incumbent.
  void pump(Vector x, const Context& context);

 private:
  /// What a dive rounds first.
  enum class Lead : std::uint8_t { nearest, upwards, incumbent };

  bool fix_near(int j, double value);
  bool fix_all_near(ConstSpan x, bool prefers_harmless);
  bool take_dive_step(ConstSpan x, Lead lead, bool is_retry);
  void try_fixed_integers(const Context& context);

  NodeSolver& solver_;
  /// For each variable, the direction in which moving it takes slack from no row: 1, -1, or 0 if there is none.
  std::vector<int> harmless_step_;
  int dives_ = 0;
};

}  // namespace vexity::mip
