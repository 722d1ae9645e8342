#pragma once

#include <memory>
#include <optional>
#include <string>

#include <vexity/cone/cone_program.hpp>
#include <vexity/cone/cone_solution.hpp>
#include <vexity/solvers/options.hpp>

namespace vexity {

/// A solver's state for one pattern of non-zeros, which it keeps from one solve to the next.
class Workspace {
 public:
  virtual ~Workspace() = default;

  /// Sets the status, x, z and the iteration count. The status is a claim, which the caller checks.
  /// `program` differs from the prepared one at most in the values of P, q, r, A and b.
  virtual void solve(const ConeProgram& program, const SolveOptions& options, ConeSolution& solution) = 0;
  /// Solves the same program as the last call, to a tighter tolerance. A solver may go on from where it stopped.
  virtual void resume(const ConeProgram& program, const SolveOptions& options, ConeSolution& solution) {
    solve(program, options, solution);
  }
};

class Solver {
 public:
  virtual ~Solver() = default;

  virtual std::string name() const = 0;
  /// Why this solver cannot take the program, if it cannot.
  virtual std::optional<std::string> objection(const ConeProgram& program) const = 0;
  virtual std::unique_ptr<Workspace> prepare(const ConeProgram& program) const = 0;
};

/// Solves a cone program and checks the answer against it.
/// Throws ValueError for malformed data or options, and SolverError where no solver fits.
ConeSolution solve(const ConeProgram& program, const SolveOptions& options = {});

}  // namespace vexity
