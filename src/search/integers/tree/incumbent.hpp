#pragma once

#include "methods/task.hpp"
#include "search/integers/relaxations/relaxation.hpp"

namespace vexity::mip {

/// The best point so far.
struct Incumbent {
  bool exists() const { return objective < infinity; }

  double objective = infinity;
  double error = 0;  ///< The gap of the solve that gave it.
  Vector x{};
};

/// Decides how high a bound must be for its node to be dropped.
class Pruning {
 public:
  Pruning(const RowForm& form, const Task& task);

  /// A node with a bound of this much can improve on the incumbent by no more than the gap.
  double cutoff(const Incumbent& incumbent) const;
  /// No point with a higher objective than this is better than the incumbent.
  double improving_limit(const Incumbent& incumbent) const;
  /// The bound that a relaxation gives its node.
  double bound_from(const Relaxed& relaxed, const Incumbent& incumbent) const;
  double gap() const { return gap_; }

 private:
  double slack_at(double objective) const;

  double gap_;
  double tolerance_;
  /// Where only integers have costs, the objective is the constant plus a multiple of the step. Otherwise that is 0.
  double step_ = 0;
  double constant_;
};

}  // namespace vexity::mip
