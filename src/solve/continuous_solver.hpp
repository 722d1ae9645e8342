#pragma once

#include "solve/first_attempt.hpp"
#include "solve/missing_proof.hpp"

namespace vexity {

/// One continuous program to one checked answer. This is the door of the folder. To the work of a CheckedMethod it adds
/// a first attempt by a quicker method, and what takes other programs: a proof that the method did not give, and the
/// feasible point that a ray needs.
class ContinuousSolver {
 public:
  /// `program` must outlive this. Throws SolverError where no method fits.
  ContinuousSolver(const ConeProgram& program, const Task& task, Numbers numbers = Numbers::fixed)
      : method_(program, task, numbers),
        first_attempt_(method_, numbers),
        proof_search_(program, method_.checker()),
        is_set_up_(numbers == Numbers::fixed) {}
  ContinuousSolver(const ContinuousSolver&) = delete;
  ContinuousSolver& operator=(const ContinuousSolver&) = delete;

  Reducer& reducer() { return method_.reducer(); }
  /// It has measured the last solution.
  const Checker& checker() const { return method_.checker(); }

  /// To be called when the program has changed. Its pattern must stay the same.
  void note_change(Change change);
  /// Applies the reductions first, with no deadline.
  Plan plan(const Task& task);
  /// The audit may be null.
  void solve(const Task& task, const Context& given, ConeSolution& solution, Audit* audit = nullptr);

 private:
  void set_up_loop(const Task& task, Context& context, ConeSolution& solution);
  void solve_by_chosen_method(const Task& task, const Context& context, ConeSolution& solution, Audit* audit);
  void solve_and_prove(const Task& task, const Context& context, ConeSolution& solution, Audit* audit);

  CheckedMethod method_;
  FirstAttempt first_attempt_;
  ProofSearch proof_search_;
  bool is_set_up_;
};

/// The same for a program that is solved only once.
MeasuredSolution solve_continuous(const ConeProgram& program, const Task& task, const Context& context);

/// A ray proves only that the dual is infeasible. Changes the status `unbounded`, unless `feasibility`, the answer to
/// the program without its objective, has found a point.
void require_feasible_point(ConeSolution feasibility, ConeSolution& solution);

}  // namespace vexity
