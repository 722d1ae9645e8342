#pragma once

#include "methods/context.hpp"
#include "methods/linear_model.hpp"
#include "search/integers/relaxations/dual_bound.hpp"
#include "search/integers/relaxations/relaxation.hpp"

namespace vexity::mip {

/// The linear part of a program and some cuts, in an outside simplex solver. The solver sees them in units that bring
/// them near 1. Its answers come back in the program's units, with the bound that their duals prove.
class ScaledLp {
 public:
  /// The form and the units must outlive this. Integers must have the unit 1.
  ScaledLp(const RowForm& form, const Units& units, std::unique_ptr<LinearModel> model);

  /// Each must be at least 0. One that is not `is_lasting` is removed once it has been idle for long.
  void add_cuts(std::vector<Affine> cuts, bool is_lasting = false);
  void remove_idle_cuts();
  /// How far x is beyond the cut, in the solver's units.
  double violation(const Affine& cut, ConstSpan x) const { return -cut.at(x) / unit_of(cut); }

  /// The status `infeasible` also means that the bound has reached the cutoff.
  Relaxed solve(const Domain& domain, double cutoff, int most_iterations, const Context& context);
  /// Whether the solver's own search, whose bound no check covers, can be trusted with these numbers.
  bool is_fit_for_search() const;
  /// The cutoff and the answer are in the program's units.
  LinearSearchAnswer search(const Domain& domain, LinearSearch search, const Deadline& deadline);
  double work() const { return work_; }
  int rows() const { return length(rows_); }

 private:
  struct Row {
    Affine affine;
    double unit;
    bool is_equality;
    bool is_lasting;
    int idle_solves = 0;
  };

  double unit_of(const Affine& row) const;
  void add_rows(std::vector<Affine> rows, bool is_equality, bool is_lasting);
  void impose(const Domain& domain);
  /// Subtracts the rows, times the answer's duals and this factor.
  void subtract_rows(double factor, ConstSpan x);
  void note_idle_cuts(ConstSpan x);
  double scaled_objective(double value) const { return (value - form_.objective.constant) / units_.objective; }

  const RowForm& form_;
  const Units& units_;
  std::unique_ptr<LinearModel> model_;
  std::vector<Row> rows_;
  /// The bounds that the solver has, in the program's units.
  Vector lower_;
  Vector upper_;
  LinearAnswer answer_;
  Lagrangian lagrangian_;
  double entries_ = 0;
  double work_ = 0;
};

}  // namespace vexity::mip
