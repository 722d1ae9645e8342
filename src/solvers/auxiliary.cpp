#include "solvers/auxiliary.hpp"

#include "cone/membership.hpp"
#include "presolve/recast.hpp"
#include "solvers/checked_solver.hpp"

namespace vexity {
namespace {

ConeSolution solve_inner(const ConeProgram& program, const SolveOptions& options, const std::string& solver) {
  const SolveOptions inner = inner_options(options, fitting_or_builtin(solver, program));
  ConeSolution solution;
  CheckedSolver(program, inner).solve(inner, solution);
  const bool fell_short = solution.status == Status::failed || solution.status == Status::inaccurate;
  return fell_short && inner.solver != "builtin" ? solve_inner(program, options, "builtin") : solution;
}

/// Minimizes the t >= 0 by which all slacks must move into their cones. Where t > 0, the duals are a certificate.
class LeastViolation final : public presolve::RecastReduction {
 public:
  LeastViolation() : RecastReduction("least_violation") {}
  bool accepts(const ConeProgram& /*program*/) const override { return true; }

 private:
  void build(const ConeProgram& source, presolve::Recast& recast) const override {
    const int t = recast.add_variable(1);
    recast.add(recast.add_cone({ConeKind::nonnegative, 1}), t);
    for_each_cone(source.cones, [&](const Cone& cone, int row, int rows) {
      if (source.b[row] == infinity) return;
      const int first = length(recast.result.b);
      recast.copy(cone.kind == ConeKind::zero ? Cone{ConeKind::nonnegative, 1} : single(cone), row);
      if (cone.kind == ConeKind::semidefinite) {
        for (int j = 0; j < cone.dimension; ++j) recast.add(first + static_cast<int>(triangle_index(j, j)), t);
      } else if (cone.kind == ConeKind::exponential || cone.kind == ConeKind::power) {
        for (int k = 0; k < rows; ++k) recast.add(first + k, t, centre_of(cone)[k]);
      } else {
        if (cone.rotated) recast.add(first + 1, t);
        recast.add(first, t);
      }
      if (cone.kind != ConeKind::zero) return;
      recast.take(recast.add_cone({ConeKind::nonnegative, 1}), row, -1);
      recast.add(first + 1, t);
    });
  }
};

// The steepest direction of recession within the unit box.
ConeProgram ray_program(const ConeProgram& program) {
  ConeProgram cone = with_explicit_bounds(program);
  for (double& limit : cone.b) limit = limit == infinity ? infinity : 0;
  for (double& bound : cone.lower) bound = bound == -infinity ? -1 : 0;
  for (double& bound : cone.upper) bound = bound == infinity ? 1 : 0;
  cone.P = {};
  cone.r = 0;
  presolve::Recast recast(cone);
  for_each_run(cone.cones, [&](const Cone& run, int row) { recast.copy(run, row); });
  const int first = recast.add_cone({ConeKind::zero, program.P.nonzeros() > 0 ? program.variables() : 0});
  for_each_entry(program.P, [&](int row, int col, double value) {
    recast.add(first + row, col, value);
    if (row != col) recast.add(first + col, row, value);
  });
  return std::move(recast).finish().program;
}

// Both auxiliary programs have a solution, so a failure on one is no reason for another search.
thread_local bool is_seeking_proof = false;

}  // namespace

SolveOptions inner_options(const SolveOptions& options, const std::string& solver) {
  SolveOptions inner = options;
  if (solver == "builtin") {
    inner.solver_options.clear();
    if (options.solver != solver && !options.solver.empty()) inner.max_iterations.reset();
  }
  inner.solver = solver;
  inner.time_limit = infinity;
  inner.cone_reductions.clear();
  inner.verbose = false;
  inner.progress = nullptr;
  return inner;
}

std::string fitting_or_builtin(const std::string& solver, const ConeProgram& program) {
  return !solver.empty() && objection_of(*solver_named(solver), program) ? "builtin" : solver;
}

ConeProgram without_objective(ConeProgram program) {
  program.P = {};
  program.r = 0;
  std::ranges::fill(program.q, 0.0);
  return program;
}

ConeProgram with_explicit_bounds(ConeProgram program) {
  program.lower.resize(program.variables(), -infinity);
  program.upper.resize(program.variables(), infinity);
  for (const int j : program.integers) {
    program.lower[j] = whole_at_least(program.lower[j]);
    program.upper[j] = whole_at_most(program.upper[j]);
  }
  return program;
}

void confirm_feasible(const ConeProgram& program, const SolveOptions& options, const std::string& solver,
                      ConeSolution& solution) {
  // Without an objective there is no ray, so this does not recur.
  ConeSolution point = solve_inner(without_objective(program), options, solver);
  if (has_solution(point.status)) return;
  solution.status = point.status;
  solution.z = std::move(point.z);
}

void find_missing_proof(const ConeProgram& program, const SolveOptions& options, const std::string& solver,
                        ConeSolution& solution) {
  if (std::exchange(is_seeking_proof, true)) return;
  const std::shared_ptr<void> done(nullptr, [](void* /*nothing*/) { is_seeking_proof = false; });
  Checker checker(program);
  const auto accept = [&](Status claim, ConeSolution& proof) {
    proof.status = claim;
    proof.iterations = solution.iterations;
    checker.judge(program, options.tolerance, proof);
    if (proof.status == claim) solution = proof;
    return proof.status == claim;
  };
  const ConeProgram constraints = without_objective(program);
  presolve::Stages stages(constraints);
  stages.apply(std::make_shared<LeastViolation>());
  ConeSolution nearest = solve_inner(stages.last(), options, solver);
  if (nearest.status == Status::limit) solution.status = Status::limit;
  if (!has_solution(nearest.status)) {
    if (solution.status == Status::unbounded) confirm_feasible(program, options, solver, solution);
    return;
  }
  stages.retrieve(nearest);
  const bool feasible = checker.residuals(program, nearest.x, nearest.z).primal <= 100 * options.tolerance;
  if (!feasible) {
    if (!accept(Status::infeasible, nearest) && solution.status == Status::unbounded) solution.status = Status::failed;
    return;
  }
  if (solution.status == Status::infeasible) solution.status = Status::failed;
  ConeSolution ray = solve_inner(ray_program(program), options, solver);
  const bool is_conclusive = ray.status == Status::optimal;
  if (has_solution(ray.status) && !accept(Status::unbounded, ray) && is_conclusive) solution.status = Status::failed;
}

void confirm_unbounded_integers(const ConeProgram& program, const SolveOptions& options, const std::string& solver,
                                ConeSolution& solution) {
  ConeProgram relaxed = with_explicit_bounds(program);
  relaxed.integers.clear();
  ConeSolution relaxation = solve_inner(relaxed, options, "builtin");
  solution.x = std::move(relaxation.x);
  if (relaxation.status == Status::infeasible || relaxation.status == Status::limit) {
    solution.status = relaxation.status;
    return;
  }
  // Some solvers cannot tell unbounded from infeasible.
  const bool has_objective = std::ranges::any_of(program.q, [](double cost) { return cost != 0; });
  if (has_objective) confirm_feasible(program, options, solver, solution);
  if (solution.status == Status::unbounded && relaxation.status != Status::unbounded) solution.status = Status::failed;
}

ConeSolution solve_with_integers_fixed(const ConeProgram& program, const std::vector<double>& x,
                                       const SolveOptions& options) {
  ConeProgram fixed = with_explicit_bounds(program);
  for (const int j : std::exchange(fixed.integers, {})) {
    fixed.lower[j] = fixed.upper[j] = std::min(std::max(std::round(x[j]), fixed.lower[j]), fixed.upper[j]);
  }
  SolveOptions plain = options;
  plain.presolve = true;
  return solve_inner(fixed, plain, "builtin");
}

}  // namespace vexity
