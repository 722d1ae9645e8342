#include "search/integers/master_problems.hpp"

namespace vexity::mip {
namespace {

// A master is solved to this share of the search's gap.
constexpr double master_share_of_gap = 0.25;
// A master with a point that seems better than it is cannot close the gap. It goes on for more points, but only to this
// multiple of the nodes that the first such point took, plus the margin.
constexpr int growth_after_false_point = 2;
constexpr int nodes_after_false_point = 20;

struct Round {
  double bound = -infinity;
  bool has_new_cuts = false;
};

Round solve_master(Tree& tree, int most_nodes, const Context& context) {
  NodeSolver& solver = tree.first_worker().solver();
  const SearchModel& model = tree.model();
  PolyhedralRelaxation& relaxation = *solver.polyhedral();
  if (!solver.return_to_root()) return {};
  Round round;
  int nodes_so_far = 0;
  std::optional<int> last_node;
  LinearSearch search{model.integers, solver.cutoff(), master_share_of_gap * model.pruning.gap(),
                      std::min(most_nodes, model.task.max_nodes - tree.nodes())};
  search.take_point = [&](Span x) {
    // Integers that come again have their cuts already. They show that the master's tolerances are at their end.
    const NodeSolver::Trial trial = solver.try_integers(x, context.quiet());
    const bool is_cut_off = relaxation.separate(x) || trial.has_new_cuts;
    round.has_new_cuts = round.has_new_cuts || (trial.is_new && is_cut_off);
    if (!last_node && model.form.objective.at(x) < solver.cutoff())
      last_node = growth_after_false_point * nodes_so_far + nodes_after_false_point;
  };
  search.goes_on = [&](int nodes, double bound) {
    nodes_so_far = nodes;
    tree.report(bound, nodes);
    return !last_node || nodes < *last_node;
  };
  const LinearSearchAnswer answer = relaxation.lp().search(solver.domain(), search, context.deadline);
  context.iterations.spend(answer.iterations);
  if (answer.status != Status::failed && answer.status != Status::unbounded)
    round.bound = answer.status == Status::infeasible ? search.cutoff : std::min(answer.bound, search.cutoff);
  // A bound above the true value of one of its own points shows that HiGHS has gone wrong.
  if (relative_gap(round.bound, solver.incumbent().objective, 0) > model.pruning.gap() && solver.incumbent().exists())
    round = {};
  context.log.line("a master problem with {} rows has the bound {:.9g} after {} nodes", relaxation.lp().rows(),
                   round.bound, answer.nodes);
  tree.add_outside_search(round.bound, answer.nodes);
  tree.report();
  return round;
}

}  // namespace

bool has_master_problem(Tree& tree, const Context& context) {
  NodeSolver& solver = tree.first_worker().solver();
  if (solver.polyhedral() == nullptr || !solver.return_to_root()) return false;
  // HiGHS's search has no limit on its iterations, and can follow an unbounded integer past its time limit.
  const auto is_bounded = [&](int j) { return std::isfinite(solver.domain().upper(j) - solver.domain().lower(j)); };
  return !context.iterations.left() && std::ranges::all_of(tree.model().integers, is_bounded) &&
         solver.polyhedral()->lp().is_fit_for_search();
}

double solve_master_root(Tree& tree, const Context& context) { return solve_master(tree, 1, context).bound; }

void solve_master_problems(Tree& tree, const Context& context) {
  for (bool gains = true; gains && !tree.is_finished() && !tree.has_met_limit();)
    gains = solve_master(tree, tree.model().task.max_nodes, context).has_new_cuts;
}

}  // namespace vexity::mip
