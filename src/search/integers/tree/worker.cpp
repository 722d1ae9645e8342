#include "search/integers/tree/worker.hpp"

namespace vexity::mip {
namespace {

// A plunge goes on while its bound is within this share of the way from the lowest bound to the cutoff.
constexpr double plunge_share_of_gap = 0.5;
// It ends after so many nodes for each integer, plus the margin. Among unbounded integers it need not end by itself.
constexpr int plunge_nodes_per_integer = 2;
constexpr int plunge_margin = 10;
// After the root, heuristics get this share of the work: more until there is a first point.
constexpr double heuristic_share_without_point = 0.3;
constexpr double heuristic_share = 0.05;
// A node that has been solved this often is split, whatever else could be done with it.
constexpr int most_solves_of_node = 50;
// A bound from a reduced cost is rounded outwards by this share of a step.
constexpr double margin_of_step = 1e-6;

}  // namespace

double Worker::open_bound() const {
  double lowest = infinity;
  for (const Pending& pending : plunge_) lowest = std::min(lowest, pending.node.bound);
  return lowest;
}

void Worker::end_plunge() {
  for (Pending& pending : std::exchange(plunge_, {})) handed_back_.push_back(std::move(pending.node));
}

int Worker::run(std::vector<Node>& given, int most_nodes, double most_work, double lowest_bound,
                const Context& context) {
  const double last_work = solver_.work() + most_work;
  int solved = 0;
  while (solved < most_nodes && (solved == 0 || solver_.work() < last_work) && (is_plunging() || !given.empty())) {
    std::optional<Node> node = enter_next(given, lowest_bound);
    if (!node) continue;
    if (context.is_exhausted() || !visit(*node, context)) {
      handed_back_.push_back(std::move(*node));
      break;
    }
    ++solved;
    ++nodes_in_plunge_;
  }
  return solved;
}

int Worker::longest_plunge() const {
  return plunge_nodes_per_integer * length(solver_.model().integers) + plunge_margin;
}

bool Worker::is_worth_plunging(const Node& node, double lowest_bound) const {
  if (nodes_in_plunge_ >= longest_plunge()) return false;
  return !(node.bound > lowest_bound + plunge_share_of_gap * (solver_.cutoff() - lowest_bound));
}

std::optional<Node> Worker::enter_next(std::vector<Node>& given, double lowest_bound) {
  const bool continues = is_plunging();
  Node node = std::move(continues ? plunge_.back().node : given.back());
  if (continues) solver_.domain().undo(plunge_.back().mark);
  continues ? plunge_.pop_back() : given.pop_back();
  if (node.bound >= solver_.cutoff()) {
    close(node.bound);
    return std::nullopt;
  }
  if (continues && !is_worth_plunging(node, lowest_bound)) {
    handed_back_.push_back(std::move(node));
    return std::nullopt;
  }
  if (!continues) {
    nodes_in_plunge_ = 0;
    if (!solver_.return_to_root() || !node.path.impose_on(solver_.domain())) return std::nullopt;
  }
  if (node.branch && !solver_.narrow(*node.branch)) return std::nullopt;
  return node;
}

bool Worker::visit(const Node& node, const Context& context) {
  Visit visit{node, node.bound};
  // A tree gets so deep only where cuts do not stop it from following a ray of integers.
  visit.is_exact = node.depth > longest_plunge();
  if (node.branch) visit.new_bounds.push_back(*node.branch);
  for (Next next = Next::solve_again; next == Next::solve_again;) {
    relax(visit, context);
    if (visit.relaxed.status == Status::limit) return false;
    next = is_closed(visit) ? Next::close : settle_whole_point(visit, context);
    if (next == Next::go_on) {
      look_for_points(visit, context);
      next = is_closed(visit) ? Next::close : fix_by_reduced_costs(visit);
    }
    if (next == Next::go_on) next = branch(visit, context);
    if (next != Next::close) continue;
    if (visit.bound < solver_.cutoff() && context.is_exhausted()) return false;
    close(visit.bound);
  }
  return true;
}

void Worker::relax(Visit& visit, const Context& context) {
  const Node& node = visit.node;
  const Effort effort = node.branch || visit.solves > 0 ? Effort::node : Effort::root;
  const Relaxed* start = visit.solves > 0 ? &visit.relaxed : node.branch ? node.parent.get() : &solver_.model().root;
  visit.relaxed =
      visit.is_exact ? solver_.relax_exactly(effort, start, context) : solver_.relax(effort, start, context);
  const Relaxed& relaxed = visit.relaxed;
  // A branch that leaves no point has done as much as one that lifts the bound to the cutoff.
  if (visit.solves++ == 0 && node.branch && (relaxed.status == Status::optimal || relaxed.status == Status::infeasible))
    costs().record(*node.branch, node.distance,
                   std::min(std::max(relaxed.value, relaxed.bound), solver_.cutoff()) - node.parent_value);
}

bool Worker::is_closed(Visit& visit) {
  visit.bound = std::max(visit.bound, solver_.bound_from(visit.relaxed));
  return visit.bound >= solver_.cutoff();
}

Worker::Next Worker::settle_whole_point(Visit& visit, const Context& context) {
  const Relaxed& relaxed = visit.relaxed;
  if (solver_.fixes_all_integers()) {
    visit.bound = std::max(visit.bound, solver_.try_fixed_integers(context).bound);
    is_closed(visit);
    return Next::close;
  }
  if (relaxed.status != Status::optimal || !is_whole(relaxed.x, solver_.model().integers)) return Next::go_on;
  const NodeSolver::Trial trial = solver_.try_integers(relaxed.x, context);
  if (is_closed(visit)) return Next::close;
  if (solver_.polyhedral() == nullptr || visit.is_exact) {
    heuristics_.round(relaxed.x, context);
    return Next::go_on;
  }
  visit.is_exact = !trial.has_new_cuts || visit.solves >= most_solves_of_node;
  return Next::solve_again;
}

void Worker::look_for_points(const Visit& visit, const Context& context) {
  const Relaxed& relaxed = visit.relaxed;
  if (relaxed.status != Status::optimal || visit.solves > 1) return;
  const bool is_root = !visit.node.branch;
  const double work_before = solver_.work();
  const double share = solver_.incumbent().exists() ? heuristic_share : heuristic_share_without_point;
  if (!is_root && (nodes_in_plunge_ > 0 || heuristic_work_ > share * work_before)) return;
  heuristics_.round(relaxed.x, context);
  if (solver_.bound_from(relaxed) < solver_.cutoff()) heuristics_.dive(relaxed, context);
  if (is_root) heuristics_.pump(relaxed.x, context);
  heuristic_work_ += solver_.work() - work_before;
}

// Moving a variable away from the bound that its reduced cost presses it against raises the dual bound in proportion,
// whatever the other variables do. So it can move only so far before no point is better than the incumbent.
Worker::Next Worker::fix_by_reduced_costs(Visit& visit) {
  const Relaxed& relaxed = visit.relaxed;
  if (relaxed.status != Status::optimal) return Next::go_on;
  Domain& domain = solver_.domain();
  const double room = solver_.model().pruning.improving_limit(solver_.incumbent()) - relaxed.bound_of_slopes;
  const std::size_t known = visit.new_bounds.size();
  for (const int j : solver_.model().integers) {
    if (!(room < infinity)) break;
    const double slope = relaxed.slopes[j];
    const double steps = std::floor(std::max(room, 0.0) / std::abs(slope) + margin_of_step);
    const double pressed = slope > 0 ? domain.lower(j) : domain.upper(j);
    if (!(steps < domain.upper(j) - domain.lower(j)) || !(std::abs(relaxed.x[j] - pressed) <= steps + 0.5)) continue;
    visit.new_bounds.push_back({j, slope < 0, slope > 0 ? pressed + steps : pressed - steps});
  }
  const auto fresh = std::span(visit.new_bounds).subspan(known);
  if (!std::ranges::all_of(fresh, [&](NewBound bound) { return domain.tighten(bound); }) || !domain.propagate()) {
    visit.bound = infinity;
    return Next::close;
  }
  const bool keeps_solution = std::ranges::all_of(solver_.model().integers, [&](int j) {
    return relaxed.x[j] >= domain.lower(j) - integrality_tolerance &&
           relaxed.x[j] <= domain.upper(j) + integrality_tolerance;
  });
  if (solver_.fixes_all_integers()) return Next::solve_again;
  return keeps_solution || visit.solves >= most_solves_of_node ? Next::go_on : Next::solve_again;
}

Worker::Next Worker::branch(Visit& visit, const Context& context) {
  const bool has_point = visit.relaxed.status == Status::optimal;
  const Split split = has_point ? brancher_.choose(visit.relaxed, context) : brancher_.choose_blindly();
  // So large a number has no whole neighbour in floating point. The node keeps its bound, and with it the gap.
  if (!(split.below + 1 > split.below)) return Next::close;
  const bool is_down_closed = split.bounds[0] >= solver_.cutoff();
  if (visit.solves >= most_solves_of_node || (!is_down_closed && split.bounds[1] < solver_.cutoff())) {
    push_children(visit, split);
    return Next::go_on;
  }
  // The node becomes its only child.
  close(split.bounds[is_down_closed ? 0 : 1]);
  visit.bound = std::max(visit.bound, split.bounds[is_down_closed ? 1 : 0]);
  if (!solver_.narrow(visit.new_bounds.emplace_back(split.child(is_down_closed)))) visit.bound = infinity;
  return visit.bound >= solver_.cutoff() ? Next::close : Next::solve_again;
}

void Worker::push_children(Visit& visit, const Split& split) {
  const bool has_point = visit.relaxed.status == Status::optimal;
  const double fraction = has_point ? visit.relaxed.x[split.variable] - split.below : 0;
  Node child{.depth = visit.node.depth + 1,
             .path = visit.node.path.then(std::move(visit.new_bounds)),
             .parent_value = has_point ? visit.relaxed.value : not_a_number};
  if (has_point && solver_.polyhedral() == nullptr)
    child.parent =
        std::make_shared<const Relaxed>(Relaxed{.x = std::move(visit.relaxed.x), .z = std::move(visit.relaxed.z)});
  const bool is_up_first = fraction > 0.5;
  for (const bool up : {!is_up_first, is_up_first}) {
    child.bound = std::max(visit.bound, split.bounds[up ? 1 : 0]);
    child.branch = split.child(up);
    child.distance = up ? 1 - fraction : fraction;
    plunge_.push_back({child, solver_.domain().mark()});
  }
}

}  // namespace vexity::mip
