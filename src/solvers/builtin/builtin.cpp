#include "solvers/builtin/builtin.hpp"

#include <cmath>

#include "base/deadline.hpp"
#include "cone/checker.hpp"
#include "linalg/blas.hpp"
#include "linalg/vectors.hpp"
#include "solvers/builtin/branch_and_bound.hpp"
#include "solvers/builtin/log.hpp"

namespace vexity {
namespace builtin {
namespace {

/// Decides when the iteration ends, and with what.
class InteriorPoint final : public SolverWorkspace {
 public:
  explicit InteriorPoint(const ConeProgram& program)
      : form_(program), path_(form_), checker_(program), x_(program.variables()), z_(program.rows()) {
    setup_seconds_ = clock_.seconds();
  }

  void solve(const ConeProgram& program, const SolveOptions& options, ConeSolution& solution) override {
    clock_ = {};
    solution.x.resize(x_.size());
    solution.z.resize(z_.size());
    solution.iterations = 0;
    if (options.verbose) log_heading(program, path_);
    if (!std::exchange(has_solution_, false) || !options.warm_start || !solve_warm(program, options, solution)) {
      form_.load_as_written(program);
      path_.start();
      solution.status = optimize(program, options, solution);
      if (solution.status == Status::optimal) polish(program, options.tolerance, solution);
    }
    has_solution_ = solution.status == Status::optimal;
    if (has_solution_) path_.remember();
    if (solution.status == Status::unbounded) solution.status = confirm_feasible(program, options, solution);
    setup_seconds_ = 0;
  }

  void resume(const ConeProgram& program, const SolveOptions& options, ConeSolution& solution) override {
    // The search for a feasible point has left the path.
    if (solution.status == Status::unbounded) {
      solve(program, options, solution);
      return;
    }
    solution.status = optimize(program, options, solution);
  }

 private:
  // Any outcome but these two is left to a cold start, so that a warm one never changes it.
  bool solve_warm(const ConeProgram& program, const SolveOptions& options, ConeSolution& solution) {
    form_.reload(program);
    if (!path_.start_warm()) return false;
    solution.status = optimize(program, options, solution);
    return solution.status == Status::optimal || solution.status == Status::limit;
  }

  // Calls `finished(progress)` at each point of the path. Returns false if a limit came first.
  template <class Finished>
  bool follow_path(const ConeProgram& program, const SolveOptions& options, int& iterations, Finished finished) {
    double step = 0;
    double least_mu = infinity;
    const int first_iteration = iterations;
    for (int stalled = 0;; ++iterations) {
      const Progress progress(form_, path_.point(), path_.infeasibility(), program.r);
      const double seconds = setup_seconds_ + clock_.seconds();
      if (options.verbose) log_iteration(iterations, progress, path_, step, seconds);
      if (options.progress) options.progress({iterations, worst(progress.residuals), seconds});
      if (finished(progress)) return true;
      if (iterations - first_iteration >= options.max_iterations.value_or(200) || Deadline::has_passed()) return false;
      // Without an interior, tau and kappa can both fall for ever, and mu with them.
      const double size = std::max(path_.point().tau, path_.point().kappa);
      const double relative_mu = path_.mu() / std::min(1.0, size * 1e3);
      stalled = relative_mu < 0.95 * least_mu && size > 1e-16 ? 0 : stalled + (step < 1e-3 ? 5 : 1);
      if (stalled == 0) least_mu = relative_mu;
      step = stalled < 10 ? path_.advance() : 0;
      if (step == 0) return true;
    }
  }

  double certificate_error(const ConeProgram& program, const Progress& progress) {
    form_.recover_z(program, path_.point().z(), 1 / linalg::largest(path_.point().z()), z_);
    return std::max(progress.certificate_error, checker_.certificate_error(program, z_));
  }

  void recover_point(const ConeProgram& program) {
    const Point& point = path_.point();
    form_.recover_x(point.x(), 1 / point.tau, x_);
    form_.recover_z(program, point.z(), 1 / point.tau, z_);
    // The iterates meet the bounds only in the limit. An answer meets them exactly.
    for (int j = 0; j < length(x_); ++j) {
      x_[j] = std::min(std::max(x_[j], program.lower_bound(j)), program.upper_bound(j));
    }
  }

  Residuals checked_residuals(const ConeProgram& program) {
    recover_point(program);
    return checker_.residuals(program, x_, z_);
  }

  Status optimize(const ConeProgram& program, const SolveOptions& options, ConeSolution& solution) {
    const double tolerance = options.tolerance;
    const double loose = std::sqrt(tolerance);
    Status status = Status::failed;
    double least_error = loose;
    int fruitless = 0;
    // Once a Schur complement has run out of digits, it seldom recovers.
    const int patience = form_.first_semidefinite_row < form_.rows() ? 4 : 8;
    bool checking = false;
    const auto offer = [&](Status claim, double error) {
      if (!(error < least_error)) return;
      if (error < 0.9 * least_error) fruitless = 0;
      least_error = error;
      status = claim;
      linalg::copy(x_, solution.x);
      linalg::copy(z_, solution.z);
    };
    const bool ended = follow_path(program, options, solution.iterations, [&](const Progress& progress) {
      // The check is dear, so the estimate stands in for it until the estimate is good enough.
      const double estimate = worst(progress.residuals);
      if (estimate <= tolerance && !std::exchange(checking, true)) least_error = loose;
      if (estimate < least_error) {
        recover_point(program);
        offer(Status::optimal, checking ? std::max(estimate, worst(checker_.residuals(program, x_, z_))) : estimate);
      }
      if (progress.certificate_error < least_error) offer(Status::infeasible, certificate_error(program, progress));
      if (progress.ray_error < least_error) {
        form_.recover_x(path_.point().x(), 1 / linalg::largest(path_.point().x()), x_);
        offer(Status::unbounded, std::max(progress.ray_error, checker_.ray_error(program, x_)));
      }
      return least_error <= tolerance || (status != Status::failed && ++fruitless > patience);
    });
    if (status == Status::optimal && least_error > tolerance) status = Status::inaccurate;
    return ended ? status : Status::limit;
  }

  // On a curved cone, a point off the central path is as far from the solution as the square root of its gap, and a
  // point on it only as far as the gap. Where steps are cheap, that is worth a few more.
  void polish(const ConeProgram& program, double tolerance, ConeSolution& solution) {
    constexpr double cheap = 1e5;
    if (form_.curved_cones.empty() || path_.factorization().work() + 100.0 * form_.rows() > cheap) return;
    double change = infinity;
    // The first step is damped, since a full one can overshoot to the other side.
    for (int round = 0; round < 5 && change > 1e2 * tolerance * linalg::largest(solution.x); ++round) {
      if (!path_.centre(1, round == 0 ? 0.5 : 1) || worst(checked_residuals(program)) > tolerance) return;
      linalg::add_scaled(-1, x_, solution.x);
      change = (round == 0 ? 10 : 1) * linalg::largest(solution.x);
      linalg::copy(x_, solution.x);
      linalg::copy(z_, solution.z);
    }
  }

  // An improving ray means unbounded only if there is a point to start from.
  Status confirm_feasible(const ConeProgram& program, const SolveOptions& options, ConeSolution& solution) {
    if (options.verbose) log_note("found an improving ray; looking for a feasible point");
    form_.drop_objective();
    path_.start();
    double primal_error = infinity;
    double proof_error = infinity;
    const bool ended = follow_path(program, options, solution.iterations, [&](const Progress& progress) {
      primal_error = std::min(primal_error, std::max(checked_residuals(program).primal, progress.residuals.primal));
      if (progress.certificate_error < proof_error) {
        const double error = certificate_error(program, progress);
        if (error < proof_error) linalg::copy(z_, solution.z);
        proof_error = std::min(proof_error, error);
      }
      return std::min(primal_error, proof_error) <= options.tolerance;
    });
    if (!ended) return Status::limit;
    if (std::min(primal_error, proof_error) > std::sqrt(options.tolerance)) return Status::failed;
    return primal_error < proof_error ? Status::unbounded : Status::infeasible;
  }

  Stopwatch clock_;
  double setup_seconds_ = 0;  ///< Shown as part of the first solve.
  bool has_solution_ = false;
  StandardForm form_;
  PathFollower path_;
  Checker checker_;
  Vector x_;
  Vector z_;
};

class BuiltinSolver final : public Solver {
 public:
  std::string name() const override { return "builtin"; }

  std::string version() const override { return VEXITY_VERSION; }
  Abilities abilities() const override {
    return {.quadratic_objective = true,
            .second_order = true,
            .exponential = true,
            .power = true,
            .semidefinite = true,
            .integers = true,
            .bounds = true};
  }
  int rank(const ConeProgram& /*program*/) const override { return 0; }
  std::unique_ptr<SolverWorkspace> prepare(const ConeProgram& program) const override {
    if (!program.integers.empty()) return branch_and_bound();
    return std::make_unique<InteriorPoint>(program);
  }
};

}  // namespace
}  // namespace builtin

const std::shared_ptr<const Solver>& builtin_solver() {
  static const std::shared_ptr<const Solver> solver = std::make_shared<builtin::BuiltinSolver>();
  return solver;
}

}  // namespace vexity
