#include "search/integers/branch_and_bound.hpp"

#include "base/fail.hpp"
#include "methods/own_thread.hpp"
#include "search/integers/big_m.hpp"
#include "search/integers/fixed_integers.hpp"
#include "search/integers/formulation/extended.hpp"
#include "search/integers/formulation/presolve.hpp"
#include "search/integers/master_problems.hpp"

namespace vexity {
namespace mip {
namespace {

// The first tree gets this much work, about half a second, before anything else is tried. It gets at least its root.
constexpr double trial_work = 5e9;
// If it has closed this share of the root's gap by then, it gets this multiple.
constexpr double promising_share = 0.5;
constexpr double work_multiple_if_promising = 4;
// Its rival gets this share of the work that it has had.
constexpr double rival_share_of_work = 0.5;
// Another way takes over only if its bound closes this share of the gap.
constexpr double share_closed_by_winner = 0.1;

bool is_linear(const RowForm& form) { return form.cones.empty() && form.quadratic.empty(); }

// An LP is the better relaxation for a linear program, and for norms of binaries, whose hull only cuts can state.
bool favours_lps(const RowForm& form) {
  const auto is_norm_of_binaries = [&](const CurvedCone& curved) {
    return curved.cone.kind == ConeKind::second_order && !curved.cone.rotated &&
           2 * std::ranges::count_if(curved.entries, [&](const Affine& w) { return follows_one_binary(form, w); }) >
               length(curved.entries);
  };
  return form.quadratic.empty() && std::ranges::all_of(form.cones, is_norm_of_binaries);
}

bool is_over(Tree& tree) { return tree.is_finished() || tree.has_met_limit(); }

bool is_clear_gain(double old_bound, double new_bound, const Incumbent& incumbent) {
  return new_bound > old_bound + (incumbent.exists() ? share_closed_by_winner * (incumbent.objective - old_bound) : 0);
}

class Search {
 public:
  Search(const ConeProgram& program, const Task& task, SearchChoice choice, const Context& context)
      : program_(program),
        task_(task),
        choice_(choice),
        context_(context),
        presolved_(program, task.presolve, context.deadline) {}

  ConeSolution run() {
    const bool starts_with_lps =
        choice_ == SearchChoice::automatic ? favours_lps(presolved_.form()) : choice_ != SearchChoice::branch_and_bound;
    tree_ = make_tree(starts_with_lps);
    const Status root = tree_->model().root.status;
    if (root == Status::unbounded || root == Status::limit) return {.status = root, .bound = -infinity};
    if (root == Status::infeasible) return {.status = root, .bound = infinity, .nodes = 1};
    if (task_.start != nullptr)
      tree_->first_worker().heuristics().complete(presolved_.kept_entries(task_.start->x), context_.quiet());
    const bool wants_masters = choice_ == SearchChoice::iterative_outer_approximation;
    tree_->run(wants_masters ? 0 : trial_work);
    if (!is_over(*tree_)) tighten_large_ms();
    if (!is_over(*tree_) && wants_masters && has_master_problem(*tree_, context_))
      solve_master_problems(*tree_, context_);
    if (!is_over(*tree_) && choice_ == SearchChoice::automatic && !is_linear(presolved_.form())) race();
    tree_->run();
    return result();
  }

 private:
  std::unique_ptr<Tree> make_tree(bool with_lps) const {
    const Relaxations relaxations = with_lps ? Relaxations::polyhedral : Relaxations::conic;
    return std::make_unique<Tree>(SearchModel(tight_ ? *tight_ : presolved_.form(), relaxations, task_, context_),
                                  context_, clock_);
  }
  bool has_lps() const { return tree_->model().simplex_units.has_value(); }

  // Presolve has cut each M down to the ranges of all feasible points. The points that beat the incumbent may need far
  // less. The search then starts again.
  void tighten_large_ms() {
    if (!task_.presolve) return;
    std::optional<ConeProgram> tight = with_smaller_ms(presolved_.form().program(), tree_->incumbent().objective,
                                                       tree_->model().task, context_.quiet());
    if (!tight) return;
    context_.log.write("starting again with smaller Ms");
    tight_.emplace(*tight);
    const std::unique_ptr<Tree> old = std::exchange(tree_, make_tree(has_lps()));
    tree_->take_over(*old);
    tree_->run(trial_work);
  }

  // No rule tells from a program which relaxation is better. So the other kind gets some work too. Unless the LPs have
  // clearly lost, the root of a master problem is solved next. The best bound wins.
  void race() {
    const double root_gap = tree_->incumbent().objective - tree_->model().root.bound;
    if (tree_->incumbent().objective - tree_->bound() < (1 - promising_share) * root_gap)
      tree_->run(work_multiple_if_promising * trial_work);
    if (is_over(*tree_)) return;
    std::unique_ptr<Tree> rival = make_tree(!has_lps());
    rival->take_over(*tree_);
    rival->run(rival_share_of_work * tree_->work());
    tree_->take_over(*rival);
    if (is_over(*tree_)) return;
    if (is_clear_gain(tree_->own_bound(), rival->own_bound(), tree_->incumbent())) std::swap(tree_, rival);

    Tree& linear = has_lps() ? *tree_ : *rival;
    if (is_clear_gain(linear.own_bound(), tree_->own_bound(), tree_->incumbent()) ||
        !has_master_problem(linear, context_))
      return;
    const double bound = linear.bound();
    const double of_master = solve_master_root(linear, context_);
    if (is_clear_gain(bound, of_master, linear.incumbent())) solve_master_problems(linear, context_);
    tree_->take_over(linear);
  }

  ConeSolution result() {
    const Incumbent& incumbent = tree_->incumbent();
    ConeSolution best{.objective = incumbent.objective, .bound = tree_->bound(), .nodes = tree_->nodes()};
    if (!tree_->is_finished()) {
      best.status = Status::limit;
    } else if (incumbent.exists()) {
      best.status = Status::optimal;
    } else {
      best.status = best.bound == infinity ? Status::infeasible : Status::failed;
    }
    if (!incumbent.exists()) return best;
    // The tree has solved a restated program, and only for its value.
    best.x = presolved_.original_point(incumbent.x);
    ConeSolution polished = solve_with_integers_fixed(program_, best.x, tree_->model().task, context_).solution;
    if (polished.status == Status::optimal) best.x = std::move(polished.x);
    return best;
  }

  const ConeProgram& program_;
  const Task& task_;
  SearchChoice choice_;
  const Context& context_;
  Stopwatch clock_;
  Presolved presolved_;
  std::optional<RowForm> tight_;  ///< The presolved form with smaller Ms, if there are any.
  std::unique_ptr<Tree> tree_;
};

}  // namespace
}  // namespace mip

ConeSolution branch_and_bound(const ConeProgram& program, const Task& task, const Context& context) {
  SearchChoice choice = fallback_method().search_choice(task);
  if (!has_linear_models()) {
    if (choice > SearchChoice::branch_and_bound)
      fail<SolverError>("outer approximation needs HiGHS, and this Vexity was built without it");
    choice = SearchChoice::branch_and_bound;
  }
  const int spent_before = context.iterations.spent();
  ConeSolution best;
  const auto search = [&](const ProgressCallback* progress) {
    Context own = context;
    own.progress = progress;
    best = mip::Search(program, task, choice, own).run();
  };
  choice == SearchChoice::branch_and_bound ? search(context.progress) : run_on_own_thread(context.progress, search);
  best.iterations = context.iterations.spent() - spent_before;
  return best;
}

}  // namespace vexity
