#pragma once

#include <mutex>

#include <vexity/pipeline/problem.hpp>

#include "interruption.hpp"
#include "models.hpp"

namespace vexity::python {

class Leaf;

/// A Program as Python uses it. Its long operations release the GIL and stop at Ctrl-C, and threads take turns in them.
class CompiledModel {
 public:
  CompiledModel(Problem problem, SolveOptions options);

  /// A parameter may drop out in compiling, as it does from `power(p, 0)`.
  bool uses(const Leaf& parameter) const;
  void set_options(SolveOptions options);
  void set(const Assignment& values);
  /// Takes the value of each parameter that has changed since the last call. Returns whether all have one.
  /// If they `are_needed`, it raises Python's ParameterError instead.
  bool take_parameters(bool are_needed);
  bool has_parameters() const { return !parameters_.empty(); }
  Solution solve();
  /// What `Problem.solve` does: takes the parameters, solves, and leaves the values in the variables and the solution
  /// in the statements.
  nb::object solve_in_place();
  void publish_to(const nb::tuple& statements);
  ConeProgram& cone_program();

  /// Calls work(program, options), where the options stop a batch at Ctrl-C and report to `progress` unless it is None.
  void run_batch(std::optional<int> threads, const nb::object& progress,
                 const std::function<void(const Program&, const BatchOptions&)>& work);
  Sensitivity sensitivity(const Solution& solution, bool fix_integers);

 private:
  struct Watched {
    Expr storage;
    std::optional<std::uint64_t> version{};
  };

  std::unique_lock<std::recursive_mutex> take_turn();
  void start_from_guesses();

  Problem problem_;
  SolveOptions options_;
  bool are_options_new_ = false;
  Program program_;
  std::recursive_mutex mutex_;
  std::atomic<bool> cancel_ = false;
  std::vector<Expr> variables_;
  std::vector<Watched> parameters_;
  nb::tuple owner_of_statements_;
  Statements statements_;
};

}  // namespace vexity::python
