#pragma once

#include "methods/active_set/dual_method.hpp"
#include "methods/method.hpp"

namespace vexity::active_set {

/// What the pattern of a program is to the method. It is far smaller than a solver, and enough to predict its work.
struct Layout {
  Layout(const ConeProgram& program, RowRoles row_roles, Fronts found_fronts)
      : roles(std::move(row_roles)), fronts(std::move(found_fronts)), limits(program, roles, fronts) {}
  Layout(const Layout&) = delete;
  Layout& operator=(const Layout&) = delete;

  /// Of a solve in a loop that brings such a change each time. Infinite if the working set would not fit.
  double predicted_work(const ConeProgram& program, Change change) const;

  RowRoles roles;
  Fronts fronts;
  Limits limits;
};

/// Runs the method for one set of values after another, each from the working set of the last. Allocates only when
/// constructed.
class LoopSolver {
 public:
  /// The layout must outlive this.
  LoopSolver(const ConeProgram& program, Layout& layout);

  void note_new_matrices() { has_new_matrices_ = true; }
  /// As in Workspace.
  void solve(const ConeProgram& program, NaturalUnits& natural, const Task& task, const Context& context,
             ConeSolution& claim);
  /// Makes the last claim of `optimal` more accurate.
  void refine(const ConeProgram& program, ConeSolution& claim);
  double last_work() const { return set_.work() - earlier_work_; }

 private:
  /// Returns false if the values are of no use.
  bool start(const ConeProgram& program, NaturalUnits& natural, const Task& task);
  bool pays_to_absorb_changes() const;
  void guess_sides(const ConeProgram& program, const ConeSolution* start);
  Side side_at(int i, double value) const;
  Status iterate(double most_work, const Context& context, int& iterations);
  void recover(const ConeProgram& program, ConeSolution& claim);

  const RowRoles& roles_;
  const Fronts& fronts_;
  Limits& limits_;
  Tableau tableau_;
  WorkingSet set_;
  DualMethod method_;
  /// These three are for a start.
  std::vector<Side> first_sides_;
  Vector point_;
  Vector values_;
  double objective_unit_ = 1;
  double earlier_work_ = 0;
  bool has_new_matrices_ = true;
  bool has_working_set_ = false;
};

}  // namespace vexity::active_set
