#pragma once

#include "pipeline/constraint_gauge.hpp"
#include "pipeline/outcome.hpp"
#include "solvers/checked_solver.hpp"

namespace vexity::detail {

/// Evaluates the user's own constraints and objective at a solution. Where the reductions keep the values of variables,
/// it allocates only when constructed.
class Verifier final : public Audit {
 public:
  /// Both must outlive this.
  Verifier(const Compilation& compilation, const ConeProgram& program);

  /// The solves that follow write their findings there, and read the parameter values from it.
  void report_to(Outcome& outcome) { outcome_ = &outcome; }
  double error(const ConeSolution& solution, double tolerance) override;

 private:
  void load(const ConeSolution& solution);
  /// Evaluates, and calls visit(piece's number, constraint or none, entry, measure) for each piece and the objective.
  template <class Visit>
  void measure(double objective, Visit visit);
  /// Finds how much each violation changes when the variables move by about `step` relative to their size.
  void find_sensitivities(double objective, double step);
  double widest_edge() const;

  const Compilation& compilation_;
  const ConeProgram& program_;
  Outcome* outcome_ = nullptr;
  std::vector<Constraint> constraints_;  ///< In real numbers.
  ConstraintGauge gauge_;
  Evaluator evaluator_;
  std::vector<std::pair<int, int>> sides_;
  int objective_slot_;
  Evaluator::State state_;
  Vector point_;
  Vector violations_;
  Vector sensitivities_;
};

}  // namespace vexity::detail
