#pragma once

#include "search/integers/tree/node_solver.hpp"

namespace vexity::mip {

/// The mean rise of the bound for each unit by which a branch moved a variable, down and up.
class PseudoCosts {
 public:
  struct Observation {
    int variable;
    bool up;
    double rise_per_unit;
  };

  explicit PseudoCosts(int variables) : of_variable_(2 * static_cast<std::size_t>(variables)) {}

  /// `distance` is from the parent's solution to the new bound.
  void record(NewBound branch, double distance, double rise);
  /// The observations since the last call, for the other threads.
  std::vector<Observation> take_news() { return std::exchange(news_, {}); }
  void add(const Observation& observation);

  /// The fewer of the two directions'.
  int observations(int variable) const;
  double estimate(int variable, bool up) const;
  /// How good a branch is whose children rise by these amounts.
  double score(double down_rise, double up_rise) const;

 private:
  struct Mean {
    double sum = 0;
    int count = 0;
  };

  std::vector<Mean> of_variable_;
  Mean of_all_;
  std::vector<Observation> news_;
};

/// Two children: variable <= below, and variable >= below + 1.
struct Split {
  NewBound child(bool up) const { return {variable, up, up ? below + 1 : below}; }

  int variable = -1;
  double below = 0;
  /// What strong branching has proved of the lower child and of the upper.
  std::array<double, 2> bounds = {-infinity, -infinity};
};

/// Reliability branching (Achterberg, Koch and Martin, 2005). Pseudo-costs rank the candidates. One whose costs rest on
/// few observations has both its children solved first, which is called strong branching.
class Brancher {
 public:
  /// The solver must outlive this.
  explicit Brancher(NodeSolver& solver) : solver_(solver), costs_(solver.model().form.variables()) {}

  PseudoCosts& costs() { return costs_; }
  /// Some integer must be free in the solver's domain. It returns at once a split of which one child can be dropped.
  Split choose(const Relaxed& relaxed, const Context& context);
  /// For a node whose relaxation has failed.
  Split choose_blindly() const;

 private:
  Split split_at(int variable, double value) const;
  Split split_nearly_whole(ConstSpan x) const;
  bool may_probe() const;
  /// Solves both children, and returns the score.
  double probe(Split& split, const Relaxed& parent, const Context& context);

  NodeSolver& solver_;
  PseudoCosts costs_;
  int choices_ = 0;
  int probes_ = 0;
};

}  // namespace vexity::mip
