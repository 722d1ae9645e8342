#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <vexity/cone/cone_program.hpp>
#include <vexity/cone/cone_solution.hpp>
#include <vexity/solvers/options.hpp>

#pragma GCC visibility push(default)

namespace vexity {

/// What a solver takes besides linear inequalities. Where a program needs more, Vexity rewrites it to fit if it can:
/// for a solver without `quadratic_objective`, for example, the objective becomes a second-order cone.
struct Abilities {
  bool quadratic_objective = false;
  bool second_order = false;
  bool exponential = false;
  bool power = false;
  bool semidefinite = false;
  bool integers = false;
  bool bounds = false;  ///< Finite bounds on variables, and rows that an infinity switches off.
  bool equalities = true;
  bool free_variables = true;  ///< If false, each variable gets a finite bound. That needs `bounds`.
  bool scales_itself = true;   ///< If false, the program is equilibrated first.
  /// If true, a program that was written far from its natural units is rescaled to them first.
  bool absolute_tolerances = false;
};

/// A solver's state for one pattern of non-zeros, which it keeps from one solve to the next.
class SolverWorkspace {
 public:
  virtual ~SolverWorkspace() = default;
  /// Sets the status, x, z and the iteration count; with integers, `bound` in place of z, and x only if a point was
  /// found. The status is a claim, which Vexity checks. For `infeasible` or `unbounded` without a proof, Vexity
  /// asks for one through two auxiliary programs.
  /// `program` differs from the prepared one at most in the values of P, q, r, A and b. The limits on time and
  /// iterations in `options` are what is left of the user's. Where `options.verbose` is set, so is `options.log`.
  virtual void solve(const ConeProgram& program, const SolveOptions& options, ConeSolution& solution) = 0;
  /// Solves the same program as the last call, to a tighter tolerance. A solver may go on from where it stopped.
  virtual void resume(const ConeProgram& program, const SolveOptions& options, ConeSolution& solution) {
    solve(program, options, solution);
  }
  /// With integers, this comes before a solve for which the user has a starting point. An entry without a guess is NaN.
  virtual void set_start(const std::vector<double>& /*x*/) {}
};

/// All methods must be safe to call from several threads.
class Solver {
 public:
  virtual ~Solver() = default;
  virtual std::string name() const = 0;
  virtual std::string version() const { return ""; }
  virtual Abilities abilities() const = 0;
  /// A reason to refuse a program that the abilities would allow, or nothing. Error messages quote it.
  virtual std::optional<std::string> objection(const ConeProgram& /*program*/) const { return std::nullopt; }
  /// Where no solver is named, the one that fits and ranks highest is chosen. The built-in one has rank 0.
  virtual int rank(const ConeProgram& /*program*/) const { return -1; }
  virtual std::unique_ptr<SolverWorkspace> prepare(const ConeProgram& program) const = 0;
};

/// A solver that keeps nothing between solves.
class StatelessSolver : public Solver {
 public:
  /// As SolverWorkspace::solve. `solution` starts empty.
  virtual void solve(const ConeProgram& program, const SolveOptions& options, ConeSolution& solution) const = 0;
  std::unique_ptr<SolverWorkspace> prepare(const ConeProgram& program) const final;
};

/// Makes a solver known to the whole process. Throws ValueError if its name is taken. A solver named "highs"
/// replaces the one that comes with the library.
void add_solver(std::shared_ptr<const Solver> solver);
/// The built-in solver, HiGHS, the adapters that the program links, and those added.
std::vector<std::shared_ptr<const Solver>> installed_solvers();

/// What Vexity will do with a problem: its reductions, and the solver that gets the result.
struct Plan {
  std::string problem_class;
  std::vector<std::string> reductions;  ///< Their names, in the order applied.
  std::string solver;
  std::string reason;   ///< Why that solver.
  ConeProgram program;  ///< What the solver gets.
};

/// The plan in a few lines.
std::string to_string(const Plan& plan);

/// Solves a cone program and checks the answer against it.
/// Throws ValueError for malformed data or options, or a P that is clearly indefinite, and SolverError where no solver
/// fits.
ConeSolution solve(const ConeProgram& program, const SolveOptions& options = {});
/// What `solve` would do. Throws as it does.
Plan plan(const ConeProgram& program, const SolveOptions& options = {});

}  // namespace vexity

#pragma GCC visibility pop
