#pragma once

#include "solve/checked_method.hpp"

namespace vexity {

/// For a solve that has failed: sets `infeasible` or `unbounded`, with the certificate or the ray, if two auxiliary
/// programs find one. Both of those always have a solution, so even a method that gives no proofs can solve them.
class ProofSearch {
 public:
  /// Both must outlive this, and the checker must be the program's.
  ProofSearch(const ConeProgram& program, Checker& checker) : program_(program), checker_(checker) {}

  /// Sets the auxiliary programs up for a loop of solves, in which `find` then does not allocate.
  void prepare(const Task& task, const Context& context);
  /// To be called when the bounds of the program have changed.
  void forget();
  void find(const Task& task, const Context& context, ConeSolution& solution);

 private:
  struct Auxiliary {
    void prepare(const Task& task, const Context& context);
    /// Returns whether it has found a solution.
    bool solve(const Task& task, const Context& context);

    ConeProgram program;
    std::optional<CheckedMethod> prepared;
    ConeSolution solution;
  };

  const ConeProgram& program_;
  Checker& checker_;
  Auxiliary violation_;
  Auxiliary ray_;
};

}  // namespace vexity
