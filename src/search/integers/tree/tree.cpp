#include "search/integers/tree/tree.hpp"

namespace vexity::mip {
namespace {

// With several threads, a round gives each worker up to this many nodes, and the work of this many average ones. A long
// round evens out the workers' times, and a short one spreads a new incumbent sooner.
constexpr int nodes_dealt_in_round = 8;
constexpr double nodes_of_work_in_round = 32;
// Open nodes keep their parents' solutions until those hold this many numbers.
constexpr double most_stored_numbers = 3e7;
// The log has a line for each incumbent, and otherwise one each time that the nodes have grown by this factor.
constexpr double growth_between_log_lines = 1.5;

bool comes_later(const Node& a, const Node& b) { return a.bound != b.bound ? a.bound > b.bound : a.depth < b.depth; }

}  // namespace

Tree::Tree(SearchModel model, const Context& context, Stopwatch clock)
    : model_(std::move(model)), context_(context), clock_(clock) {
  workers_.emplace_back(model_);
  if (model_.root.status != Status::infeasible) push({.bound = model_.root.bound});
}

void Tree::push(Node node) {
  if (node.parent &&
      length(open_) * static_cast<double>(node.parent->x.size() + node.parent->z.size()) > most_stored_numbers)
    node.parent.reset();
  open_.push_back(std::move(node));
  std::ranges::push_heap(open_, comes_later);
}

double Tree::open_bound() const {
  double lowest = open_.empty() ? infinity : open_.front().bound;
  for (const Worker& worker : workers_) lowest = std::min(lowest, worker.open_bound());
  return lowest;
}

double Tree::bound() {
  const double lowest = std::max(own_bound(), outside_bound_);
  return lowest >= model_.pruning.improving_limit(incumbent()) ? incumbent().objective : lowest;
}

double Tree::own_bound() {
  double lowest = open_bound();
  for (const Worker& worker : workers_) lowest = std::min(lowest, worker.closed_bound());
  return lowest;
}

double Tree::work() {
  double sum = 0;
  for (Worker& worker : workers_) sum += worker.solver().work();
  return sum;
}

bool Tree::is_finished() { return std::max(open_bound(), outside_bound_) >= first_worker().solver().cutoff(); }

void Tree::take_over(Tree& other) {
  first_worker().solver().offer(other.incumbent());
  add_outside_search(other.bound(), other.nodes() - nodes_);
}

void Tree::add_outside_search(double bound, int nodes) {
  outside_bound_ = std::max(outside_bound_, bound);
  nodes_ += nodes;
}

void Tree::run(double most_work) {
  while (!is_finished() && !has_met_limit() && (!has_begun_ || work() < most_work)) {
    has_begun_ = true;
    // A small tree is spared the set-up of more workers.
    while (length(workers_) < std::min(context_.threads.available(), 1 + length(open_))) workers_.emplace_back(model_);
    share_findings();
    run_round();
    share_findings();
    report();
  }
  end_plunges();
}

void Tree::end_plunges() {
  for (Worker& worker : workers_) {
    worker.end_plunge();
    for (Node& node : worker.take_handed_back()) push(std::move(node));
  }
}

void Tree::run_round() {
  /// One worker's part of the round.
  struct Shift {
    std::vector<Node> given;
    int iterations = 0;
    int nodes = 0;
    std::exception_ptr error;
  };
  const double lowest_bound = open_bound();
  const int nodes_left = model_.task.max_nodes - nodes_;
  const int count = std::min(length(workers_), nodes_left);
  if (count < length(workers_)) end_plunges();
  std::vector<Shift> shifts(count);
  for (int k = 0; k < (count == 1 ? 1 : count * nodes_dealt_in_round) && !open_.empty(); ++k) {
    if (count == 1 && first_worker().is_plunging()) break;
    std::ranges::pop_heap(open_, comes_later);
    shifts[k % count].given.insert(shifts[k % count].given.begin(), std::move(open_.back()));
    open_.pop_back();
  }
  const double most_work = count == 1 ? infinity : nodes_of_work_in_round * work() / std::max(nodes_, 1);
  std::optional<int> most_iterations = context_.iterations.left();
  if (most_iterations) *most_iterations = std::max(*most_iterations / count, 1);
  context_.threads.share(count, infinity, [&](int k, int /*member*/) {
    Shift& shift = shifts[k];
    try {
      // A workspace is built for its threads, so those of a tree always have one.
      const Context own{context_.deadline, {shift.iterations, most_iterations}};
      shift.nodes = workers_[k].run(shift.given, count == 1 ? 1 : nodes_left / count, most_work, lowest_bound, own);
    } catch (...) {
      shift.error = std::current_exception();
    }
  });
  for (int k = 0; k < count; ++k) {
    if (shifts[k].error) std::rethrow_exception(shifts[k].error);
    nodes_ += shifts[k].nodes;
    context_.iterations.spend(shifts[k].iterations);
    for (Node& node : shifts[k].given) push(std::move(node));
    for (Node& node : workers_[k].take_handed_back()) push(std::move(node));
  }
}

void Tree::share_findings() {
  for (Worker& finder : workers_) {
    const std::vector<PseudoCosts::Observation> news = finder.costs().take_news();
    for (Worker& other : workers_) {
      if (&other == &finder) continue;
      other.solver().offer(finder.solver().incumbent());
      for (const PseudoCosts::Observation& observation : news) other.costs().add(observation);
    }
  }
}

void Tree::report(double outside_bound, int outside_nodes) {
  const double objective = incumbent().objective;
  const double lowest = std::min(std::max(bound(), outside_bound), objective);
  const double gap = relative_gap(objective, lowest, 0);
  const int nodes = nodes_ + outside_nodes;
  if (std::exchange(logged_objective_, objective) != objective || nodes >= next_logged_node_) {
    context_.log.line("node {:>8}: incumbent {:<15.9g} bound {:<15.9g} gap {:.1e}, {} open, {:.2f} s", nodes, objective,
                      lowest, gap, open_.size(), clock_.seconds());
    next_logged_node_ = static_cast<int>(std::min(growth_between_log_lines * nodes + 1, 1.0 * model_.task.max_nodes));
  }
  context_.report({nodes, gap, clock_.seconds(), objective, lowest});
}

}  // namespace vexity::mip
