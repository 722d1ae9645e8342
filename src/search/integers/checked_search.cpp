#include "search/integers/checked_search.hpp"

#include "cone/cones.hpp"
#include "search/integers/branch_and_bound.hpp"
#include "search/integers/fixed_integers.hpp"

namespace vexity {
namespace {

// A point that fails the check gets its continuous variables solved for again, to a tolerance this much smaller.
constexpr double tightening_of_repair = 100;

bool bounds_leave_no_point(const ConeProgram& program) {
  return has_crossed_bounds(program) || std::ranges::any_of(program.integers, [&](int j) {
           return whole_at_least(program.lower_bound(j)) > whole_at_most(program.upper_bound(j));
         });
}

// Reductions map no points forward, but they leave the integers as they are, and in their order.
std::optional<ConeSolution> guessed_integers(const ConeProgram& program, const ConeProgram& reduced,
                                             const ConeSolution* guess) {
  if (guess == nullptr || reduced.integers.size() != program.integers.size()) return std::nullopt;
  if (std::ranges::none_of(program.integers, [&](int j) { return std::isfinite(guess->x[j]); })) return std::nullopt;
  ConeSolution start{.x = Vector(reduced.variables(), not_a_number)};
  for (int k = 0; k < length(program.integers); ++k) start.x[reduced.integers[k]] = guess->x[program.integers[k]];
  return start;
}

// In x <= 1e9 z, the natural size of z comes out as 1e-9, and spreads to other variables. These are the units that the
// continuous variables have once the integers are constants.
std::shared_ptr<NaturalUnits> units_beside_integers(ConeProgram program, ConstSpan x) {
  for (const int j : program.integers) {
    for (int k = program.A.starts[j]; k < program.A.starts[j + 1]; ++k)
      program.b[program.A.indices[k]] -= std::exchange(program.A.values[k], 0) * x[j];
  }
  auto natural = std::make_shared<NaturalUnits>(program);
  natural->of(program);
  return natural;
}

// What an objective of 1 in the reduced program is in the given one.
double objective_unit(const recast::Stages& stages) {
  ConeSolution probe{.status = Status::limit, .bound = 1};
  stages.retrieve(probe);
  return probe.bound;
}

}  // namespace

void CheckedSearch::solve(const Task& task, const Context& context, ConeSolution& solution, Audit* audit) {
  outside_claim_.reset();
  // The last point may have brought units of its own.
  checker_ = Checker(program_);
  if (bounds_leave_no_point(program_)) {
    solution = {.status = Status::infeasible, .z = Vector(program_.rows(), 0.0)};
    return;
  }
  if (!reducer_.try_to_reduce(context.deadline)) {
    solution = {.status = Status::limit};
    return;
  }
  Task own = reducer_.derived_task(task);
  const std::optional<ConeSolution> start = guessed_integers(program_, reducer_.stages().last(), task.start);
  if (start) own.start = &*start;
  solution = search(own, context);
  const bool has_point = length(solution.x) == reducer_.stages().last().variables() &&
                         (has_solution(solution.status) || (solution.status == Status::limit && !solution.x.empty()));
  reducer_.stages().retrieve(solution);
  solution.z.clear();
  solution.objective = not_a_number;
  if (has_point) {
    judge_point(task, context, solution, audit);
  } else if (has_solution(solution.status)) {
    solution.status = Status::failed;
  }
}

ConeSolution CheckedSearch::search(const Task& task, const Context& context) {
  const ConeProgram& reduced = reducer_.stages().last();
  if (!reducer_.method().traits().abilities.integers) return branch_and_bound(reduced, task, context);
  // Few solvers take a program without variables, which a user's reduction may leave.
  if (reduced.variables() == 0) return branch_and_bound(reduced, for_fallback(task), context);
  // A workspace that has thrown is of no more use, so it is kept only after the solve.
  std::unique_ptr<Workspace> workspace = std::move(workspace_);
  if (!workspace) {
    // The program of a search never changes, so it is loaded only once.
    workspace = reducer_.method().make_workspace();
    workspace->load(reduced, Change::pattern, nullptr);
  }
  const double unit = context.progress != nullptr ? objective_unit(reducer_.stages()) : 1;
  const ProgressCallback in_given_units = [&](SolveProgress state) {
    state.objective *= unit;
    state.bound *= unit;
    context.report(state);
  };
  Context own = context;
  if (context.progress != nullptr) own.progress = &in_given_units;
  workspace->solve(task, own, outside_claim_.emplace());
  workspace_ = std::move(workspace);
  return *outside_claim_;
}

void CheckedSearch::judge_point(const Task& task, const Context& context, ConeSolution& solution, Audit* audit) {
  for (const int j : program_.integers) solution.x[j] = std::round(solution.x[j]) + 0.0;
  const Vector no_duals(program_.rows(), 0.0);
  const auto point_error = [&] {
    solution.residuals = {.primal = checker_.residuals(program_, task.tolerance, solution.x, no_duals).primal};
    solution.objective = checker_.objective().value;
    solution.residuals.gap = relative_gap(solution.objective, solution.bound, checker_.objective().negligible);
    if (std::isnan(solution.residuals.primal)) return infinity;
    return std::max(solution.residuals.primal, audit == nullptr ? 0 : audit->error(solution, task.tolerance, checker_));
  };
  double error = point_error();
  if (error > task.tolerance) {
    Checker first_guess = std::exchange(checker_, Checker(program_, units_beside_integers(program_, solution.x)));
    if (const double second_error = point_error(); second_error > error) checker_ = std::move(first_guess);
    error = point_error();
  }
  if (error > task.tolerance) {
    Task tighter = reducer_.derived_task(task);
    tighter.tolerance /= tightening_of_repair;
    const ConeSolution rest = solve_with_integers_fixed(program_, solution.x, tighter, context).solution;
    if (has_solution(rest.status)) solution.x = rest.x;
    error = point_error();
  }
  solution.bound = std::min(solution.bound, solution.objective);
  if (solution.status != Status::limit) {
    solution.status = Status::optimal;
    error = std::max(error, solution.residuals.gap - task.mip_gap);
  }
  demote(error, task.tolerance, solution);
}

}  // namespace vexity
