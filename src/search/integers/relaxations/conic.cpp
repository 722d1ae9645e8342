#include "search/integers/relaxations/conic.hpp"

#include "base/serial_blas.hpp"
#include "cone/cones.hpp"

namespace vexity::mip {
namespace {

// A node is solved to this share of the gap at which the search ends, but to no more than `loosest_node_tolerance`.
constexpr double node_share_of_gap = 0.05;
constexpr double loosest_node_tolerance = 1e-6;
constexpr double probe_tolerance = 1e-4;
// A reduced cost counts as noise up to this many tolerances.
constexpr double tolerances_of_noise = 10;
// A solve from nothing costs about this many solves on the living workspace.
constexpr double work_share_of_fresh_solve = 4;
// The active-set method may take this multiple of the interior-point method's work on one node.
constexpr double most_active_set_share = 10;

}  // namespace

void impose(const Domain& domain, const RowForm& form, ConeProgram& program) {
  for (int j = 0; j < form.variables(); ++j) {
    const bool is_taken = form.is_integer[j] != 0 || domain.is_fixed(j);
    program.lower[j] = is_taken ? domain.lower(j) : form.lower[j];
    program.upper[j] = is_taken ? domain.upper(j) : form.upper[j];
  }
}

Relaxed relaxed_from(MeasuredSolution measured, const Context& context) {
  auto& [solution, objective] = measured;
  if (solution.status == Status::infeasible)
    return {.status = Status::infeasible, .bound = infinity, .value = infinity, .z = std::move(solution.z)};
  if (solution.status == Status::limit) return {.status = context.is_exhausted() ? Status::limit : Status::failed};
  if (!has_solution(solution.status)) return {.status = solution.status};
  Relaxed relaxed{.status = Status::optimal, .bound = objective.value - objective.gap, .value = objective.value};
  if (solution.status == Status::optimal) {
    relaxed.error = objective.gap;
  } else {
    relaxed.bound = std::min(relaxed.bound, objective.value - worst(solution.residuals) * std::abs(objective.value));
  }
  relaxed.x = std::move(solution.x);
  relaxed.z = std::move(solution.z);
  return relaxed;
}

ConicRelaxation::ConicRelaxation(const RowForm& form, const Task& task, bool needs_reductions)
    : form_(form),
      integers_(form.integers()),
      task_(task),
      needs_reductions_(needs_reductions),
      program_(form.relaxation()),
      checker_(program_),
      lagrangian_(program_.variables()),
      slacks_(program_.rows()) {
  task_.tolerance = std::max(task.tolerance, std::min(node_share_of_gap * task.mip_gap, loosest_node_tolerance));
  task_.wanted = Wanted::value;
  task_.presolve = task_.warm_start = true;
  // The units of the root serve all nodes.
  checker_.natural_units()->of(program_);
}

void ConicRelaxation::set_up(const Context& context) {
  if (needs_reductions_) {
    work_of_solve_ = CheckedMethod(program_, task_).prepare(task_, context).predicted_work();
    return;
  }
  interior_point_ = fallback_method().make_workspace();
  interior_point_->load(program_, Change::pattern, checker_.natural_units());
  interior_point_->prepare(context, {});
  work_of_solve_ = interior_point_->predicted_work();
  const Forerunner forerunner = fallback_method().forerunner(task_);
  if (forerunner.method != nullptr && form_.cones.empty())
    set_up_active_set(*forerunner.method, forerunner.is_demanded ? infinity : work_of_solve_, context);
}

void ConicRelaxation::set_up_active_set(const Method& method, double work_to_beat, const Context& context) {
  RowForm form = form_;
  for (const int j : integers_) {
    form.inequalities.push_back({{{j, 1}}, -std::exchange(form.lower[j], -infinity)});
    form.inequalities.push_back({{{j, -1}}, std::exchange(form.upper[j], infinity)});
  }
  with_bound_rows_ = form.relaxation();
  no_varying_entries_ = {std::vector<char>(form.variables(), 0), std::vector<char>(with_bound_rows_.A.nonzeros(), 0)};
  active_set_ = method.make_workspace();
  bound_rows_units_ = std::make_shared<NaturalUnits>(with_bound_rows_);
  active_set_->load(with_bound_rows_, Change::pattern, bound_rows_units_);
  active_set_->prepare(context, {Change::vectors, &no_varying_entries_, work_to_beat});
  if (!(active_set_->predicted_work() < work_to_beat)) active_set_.reset();
}

Relaxed ConicRelaxation::solve(const Domain& domain, const Request& request, const Context& context) {
  std::optional<SerialBlas> serial;
  if (program_.has(ConeKind::semidefinite)) serial.emplace();
  std::optional<Relaxed> relaxed;
  try {
    if (work_of_solve_ == 0) set_up(context);
    impose(domain, form_, program_);
    if (active_set_ && active_set_record_.allows_attempt()) relaxed = solve_by_active_set(domain, context);
    if (!relaxed && interior_point_ && interior_point_record_.allows_attempt())
      relaxed = solve_by_interior_point(domain, request, context);
  } catch (const Interrupted&) {
    interior_point_.reset();
    return {.status = Status::limit};
  }
  if (relaxed) return std::move(*relaxed);
  work_ += work_share_of_fresh_solve * work_of_solve_;
  relaxed = relaxed_from(solve_continuous(program_, task_, context), context);
  if (relaxed->status == Status::optimal) add_slopes(domain, *relaxed);
  return std::move(*relaxed);
}

std::optional<Relaxed> ConicRelaxation::solve_by_active_set(const Domain& domain, const Context& context) {
  int row = program_.rows();
  for (const int j : integers_) {
    with_bound_rows_.b[row++] = -domain.lower(j);
    with_bound_rows_.b[row++] = domain.upper(j);
  }
  Task task = task_;
  task.most_work = most_active_set_share * work_of_solve_;
  ConeSolution claim;
  active_set_->load(with_bound_rows_, Change::vectors, bound_rows_units_);
  active_set_->solve(task, context, claim);
  work_ += active_set_->last_work();
  std::optional<Relaxed> relaxed;
  if (claim.status == Status::optimal) {
    claim.z.resize(program_.rows());
    for (int k = length(form_.equalities); k < program_.rows(); ++k) claim.z[k] = std::max(claim.z[k], 0.0);
    relaxed = {.status = Status::optimal, .x = std::move(claim.x), .z = std::move(claim.z)};
    add_slopes(domain, *relaxed);
    relaxed->value = lagrangian_.value + linalg::dot(relaxed->z, slacks_.value);
    relaxed->error = std::abs(relaxed->value - relaxed->bound);
    if (!(relaxed->error <= task_.tolerance * lagrangian_.magnitude)) relaxed.reset();
  }
  active_set_record_.note(active_set_->last_work() / work_of_solve_ + (relaxed ? 0 : 1));
  return relaxed;
}

std::optional<Relaxed> ConicRelaxation::solve_by_interior_point(const Domain& domain, const Request& request,
                                                                const Context& context) {
  Task task = task_;
  if (request.effort == Effort::probe) task.tolerance = std::max(task.tolerance, probe_tolerance);
  task.warm_start = false;
  ConeSolution start;
  if (request.parent != nullptr && !request.parent->z.empty()) {
    start = {.x = request.parent->x, .z = request.parent->z};
    task.start = &start;
  }
  double proved = -infinity;
  const Cutoff cutoff{request.cutoff, [&](ConstSpan x, ConstSpan z) {
                        proved = bound_from_duals(domain, x, z, tolerances_of_noise * task_.tolerance);
                        return proved >= request.cutoff;
                      }};
  if (request.cutoff < infinity) task.cutoff = &cutoff;
  ConeSolution claim;
  interior_point_->load(program_, Change::bounds, checker_.natural_units());
  interior_point_->solve(task, context, claim);
  work_ += interior_point_->last_work();

  std::optional<Relaxed> relaxed;
  if (proved >= request.cutoff) {
    relaxed = {.status = Status::infeasible, .bound = proved, .value = proved, .z = std::move(claim.z)};
  } else if (checker_.judge(program_, task.tolerance, claim) <= task.tolerance && claim.status != Status::unbounded) {
    relaxed = relaxed_from({std::move(claim), checker_.objective()}, context);
    // So rough a solve proves only what its duals do.
    if (relaxed->status == Status::optimal && task.tolerance > task_.tolerance) {
      relaxed->bound = -infinity;
      relaxed->error = 0;
    }
    if (relaxed->status == Status::optimal) add_slopes(domain, *relaxed);
  }
  interior_point_record_.note(interior_point_->last_work() / (work_share_of_fresh_solve * work_of_solve_) +
                              (relaxed ? 0 : 1));
  return relaxed;
}

double ConicRelaxation::bound_from_duals(const Domain& domain, ConstSpan x, ConstSpan z, double noise) {
  lagrangian_.evaluate(program_, x, z, slacks_);
  return dual_bound(lagrangian_, x, domain, checker_.natural_units()->of(program_), noise);
}

void ConicRelaxation::add_slopes(const Domain& domain, Relaxed& relaxed) {
  relaxed.bound_of_slopes = bound_from_duals(domain, relaxed.x, relaxed.z, tolerances_of_noise * task_.tolerance);
  relaxed.slopes = lagrangian_.slopes.value;
  relaxed.bound = std::max(relaxed.bound, relaxed.bound_of_slopes);
}

}  // namespace vexity::mip
