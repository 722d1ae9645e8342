#pragma once

#include "search/integers/relaxations/dual_bound.hpp"
#include "search/integers/relaxations/relaxation.hpp"
#include "solve/continuous_solver.hpp"

namespace vexity::mip {

/// Gives the program, which has explicit bounds, those of the integers in the domain, and fixes the continuous
/// variables that the domain fixes. All others get their bounds in the form.
void impose(const Domain& domain, const RowForm& form, ConeProgram& program);

/// What a checked answer says about a node.
Relaxed relaxed_from(MeasuredSolution measured, const Context& context);

/// The program itself, without integrality. A node goes to the first of these that gives a checked answer:
///   1. the active-set method, for an LP or a QP, from the working set of the last node;
///   2. the interior-point method on one symbolic factorization, from the parent's solution, and up to the cutoff;
///   3. a solve from nothing, with presolve and all other remedies.
class ConicRelaxation final : public Relaxation {
 public:
  /// The form and the options of the task must outlive this. With `needs_reductions`, only the third way is used.
  ConicRelaxation(const RowForm& form, const Task& task, bool needs_reductions);
  ConicRelaxation(const ConicRelaxation&) = delete;
  ConicRelaxation& operator=(const ConicRelaxation&) = delete;

  Relaxed solve(const Domain& domain, const Request& request, const Context& context) override;
  double work() const override { return work_; }

 private:
  void set_up(const Context& context);
  void set_up_active_set(const Method& method, double work_to_beat, const Context& context);
  std::optional<Relaxed> solve_by_active_set(const Domain& domain, const Context& context);
  std::optional<Relaxed> solve_by_interior_point(const Domain& domain, const Request& request, const Context& context);
  double bound_from_duals(const Domain& domain, ConstSpan x, ConstSpan z, double noise);
  void add_slopes(const Domain& domain, Relaxed& relaxed);

  const RowForm& form_;
  std::vector<int> integers_;
  Task task_;
  bool needs_reductions_;
  ConeProgram program_;
  Checker checker_;
  Lagrangian lagrangian_;
  Sums slacks_;
  std::unique_ptr<Workspace> interior_point_;
  AttemptRecord interior_point_record_;
  /// The active-set method keeps its factorization while only b changes. So its program has two more rows for each
  /// integer, which hold the bounds.
  ConeProgram with_bound_rows_;
  std::shared_ptr<NaturalUnits> bound_rows_units_;
  VaryingEntries no_varying_entries_;
  std::unique_ptr<Workspace> active_set_;
  AttemptRecord active_set_record_;
  double work_of_solve_ = 0;  ///< As the interior-point method predicts it.
  double work_ = 0;
};

}  // namespace vexity::mip
