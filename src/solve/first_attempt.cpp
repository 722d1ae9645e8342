#include "solve/first_attempt.hpp"

#include "cone/cones.hpp"

namespace vexity {
namespace {

// An attempt may take this multiple of the chosen method's predicted work, which bounds the time of the worst step.
// The first solve of a loop is its set-up, and has no working set to start from, so it may take more.
constexpr double most_work_share = 2;
constexpr double most_first_work_share = 10;
// The weight of the last solve in a running mean of costs.
constexpr double weight_of_last_cost = 0.25;
constexpr int longest_pause = 256;

bool has_only_linear_cones(const ConeProgram& program) {
  return std::ranges::all_of(program.cones, is_linear, &Cone::kind);
}

}  // namespace

bool AttemptRecord::allows_attempt() {
  if (solves_to_skip_ == 0) return true;
  --solves_to_skip_;
  return false;
}

// While attempts cost more than they save, each is followed by a pause of twice the length of the last.
void AttemptRecord::note(double cost) {
  mean_cost_ += weight_of_last_cost * (cost - mean_cost_);
  if (mean_cost_ <= 1) {
    pause_ /= 2;
  } else if (cost > 1) {
    solves_to_skip_ = pause_ = std::clamp(2 * pause_, 1, longest_pause);
  }
}

Forerunner FirstAttempt::compare(const Task& task, const Context& context) {
  const ConeProgram& program = chosen_.reducer().program();
  const Forerunner forerunner = chosen_.reducer().method().forerunner(task);
  const bool is_loop = numbers_ != Numbers::fixed && task.warm_start;
  if (forerunner.method == nullptr || !(is_loop || forerunner.is_demanded) || !task.first_reductions.empty() ||
      !has_only_linear_cones(program) || program.variables() == 0)
    return {};
  if (!workspace_ && (std::isnan(own_work_) || forerunner.is_demanded)) {
    seen_chosen_work_ = chosen_work_ = chosen_.prepare(task, context).predicted_work();
    std::unique_ptr<Workspace> workspace = forerunner.method->make_workspace();
    workspace->load(program, Change::pattern, chosen_.checker().natural_units());
    workspace->prepare(context, {numbers_ == Numbers::varying_vectors ? Change::vectors : Change::values, task.varying,
                                 forerunner.is_demanded ? infinity : chosen_work_});
    own_work_ = workspace->predicted_work();
    start_.x.resize(program.variables());
    change_ = Change::none;
    if (own_work_ < chosen_work_ || forerunner.is_demanded) workspace_ = std::move(workspace);
  }
  return forerunner;
}

std::string FirstAttempt::describe(const Task& task) {
  int iterations = 0;
  const Forerunner forerunner = compare(task, {.deadline = {}, .iterations = {iterations, std::nullopt}});
  if (forerunner.method == nullptr) return "";
  const std::string& name = forerunner.method->name();
  if (forerunner.is_demanded) return fmt::format("its {} method goes first, as was asked for", name);
  if (own_work_ == infinity)
    return fmt::format("its {} method is left out, as the program is too large for that", name);
  return fmt::format("its {} method {}, at a predicted {:.1e} multiply-adds a solve against {:.1e}", name,
                     own_work_ < chosen_work_ ? "goes first" : "is left out", own_work_, chosen_work_);
}

bool FirstAttempt::solve(const Task& task, const Context& context, ConeSolution& solution, Audit* audit) {
  const Forerunner forerunner = compare(task, context);
  needs_start_ = forerunner.method != nullptr && (forerunner.is_demanded || own_work_ < chosen_work_);
  if (!needs_start_ || !(forerunner.is_demanded || record_.allows_attempt())) return false;

  // A result without a warm start must not depend on what the workspace has learnt from earlier values.
  if (!task.warm_start && has_run_) change_ = Change::pattern;
  const ConeProgram& program = chosen_.reducer().program();
  workspace_->load(program, std::exchange(change_, Change::none), chosen_.checker().natural_units());
  const bool is_first = !std::exchange(has_run_, true) || !task.warm_start;
  Task own = task;
  own.most_work = (is_first || forerunner.is_demanded ? most_first_work_share : most_work_share) *
                  (task.warm_start ? seen_chosen_work_ : chosen_work_);
  if (std::exchange(has_start_, false) && task.start == nullptr && task.warm_start) own.start = &start_;
  // Each method may take all the iterations that the options allow, since theirs differ so much in cost.
  int iterations = 0;
  Context counted = context;
  counted.iterations = {iterations, context.iterations.left()};
  solution.bound = not_a_number;
  solution.nodes = 0;
  workspace_->solve(own, counted, solution);

  const bool is_out_of_time = solution.status == Status::limit && context.deadline.has_passed();
  const bool claims_optimum = solution.status == Status::optimal;
  bool is_solved = claims_optimum && passes_check(task.tolerance, solution, audit);
  if (claims_optimum && !is_solved) {
    workspace_->resume(own, counted, solution);
    is_solved = solution.status == Status::optimal && passes_check(task.tolerance, solution, audit);
  }
  context.log.line("the {} method {} after {} iterations", forerunner.method->name(),
                   is_solved ? "found the optimum" : "stopped", iterations);
  if (is_out_of_time) {
    chosen_.checker().measure_iterate(program, task.tolerance, solution);
  } else if (!is_first) {
    record_.note(workspace_->last_work() / seen_chosen_work_ + (is_solved ? 0 : 1));
  }
  // If it has only run out of work, its own working set is the best start for the next solve.
  needs_start_ = solution.status != Status::limit;
  if (!is_solved && !is_out_of_time) return false;
  context.iterations.spend(iterations);
  return true;
}

bool FirstAttempt::passes_check(double tolerance, ConeSolution& solution, Audit* audit) {
  const ConeProgram& program = chosen_.reducer().program();
  Checker& checker = chosen_.checker();
  const auto passes_audit = [&] { return audit == nullptr || audit->error(solution, tolerance, checker) <= tolerance; };
  // A caller without an audit may read the floors from the checker.
  const bool needs_units = audit == nullptr || audit->needs_units();
  if (!needs_units && checker.passes_without_floors(program, tolerance, solution) && passes_audit()) return true;
  return checker.judge(program, tolerance, solution) <= tolerance && !checker.objective().rests_on_guess &&
         passes_audit();
}

void FirstAttempt::note_answer(const ConeSolution& solution) {
  has_start_ = needs_start_ && solution.status == Status::optimal;
  if (has_start_) start_.x = solution.x;
  if (solution.status == Status::optimal)
    seen_chosen_work_ += weight_of_last_cost * (chosen_.last_work() - seen_chosen_work_);
}

}  // namespace vexity
