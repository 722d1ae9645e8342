#pragma once

#include "solve/checked_method.hpp"

namespace vexity {

/// Decides, from what the attempts so far have cost, whether the next one is made. It counts work and not time, so a
/// loop of solves gives the same results in every run.
class AttemptRecord {
 public:
  /// Counts a solve. False during a pause.
  bool allows_attempt();
  /// `cost` is the work of the whole solve, as a share of what it would have taken without the attempt.
  void note(double cost);

 private:
  double mean_cost_ = 0;
  int pause_ = 0;  ///< The length of the last pause.
  int solves_to_skip_ = 0;
};

/// In a loop of solves, tries the chosen method's forerunner on the program as it is, where that is predicted to take
/// less work. Its answer is checked like any other. If it falls short, the chosen method takes over.
class FirstAttempt {
 public:
  /// The method must outlive this.
  FirstAttempt(CheckedMethod& chosen, Numbers numbers) : chosen_(chosen), numbers_(numbers) {}

  void note_change(Change change) { change_ = std::max(change_, change); }
  /// Sets both methods up and predicts their work, once. Returns the forerunner if the task and the program leave a
  /// choice.
  Forerunner compare(const Task& task, const Context& context);
  /// Returns whether the solve is over: with the status `optimal`, or `limit` if the time is up. The audit may be null.
  bool solve(const Task& task, const Context& context, ConeSolution& solution, Audit* audit);
  /// Shows the chosen method's answer to the forerunner, if that has lost its way.
  void note_answer(const ConeSolution& solution);
  /// For a plan: which method goes first, and why. Empty if there is no choice.
  std::string describe(const Task& task);

 private:
  bool passes_check(double tolerance, ConeSolution& solution, Audit* audit);

  CheckedMethod& chosen_;
  Numbers numbers_;
  std::unique_ptr<Workspace> workspace_;
  Change change_ = Change::pattern;
  /// The predicted work of a solve by the forerunner and by the chosen method.
  double own_work_ = not_a_number;
  double chosen_work_ = not_a_number;
  double seen_chosen_work_ = not_a_number;  ///< The latter, corrected by the solves that the chosen method has done.
  AttemptRecord record_;
  bool has_run_ = false;
  bool needs_start_ = false;
  bool has_start_ = false;
  ConeSolution start_;
};

}  // namespace vexity
