#pragma once

#include <deque>

#include "search/integers/tree/worker.hpp"

namespace vexity::mip {

/// The open nodes of a search, and the workers that solve them, lowest bound first.
///
/// The search goes in rounds. In each, every worker gets nodes and an amount of work. Only between rounds do they share
/// incumbents, pseudo-costs and nodes, in a fixed order. So the result does not depend on which thread is faster.
class Tree {
 public:
  /// The context must outlive this. There is up to one worker for each of its threads. Times count from the clock's
  /// start.
  Tree(SearchModel model, const Context& context, Stopwatch clock);
  Tree(const Tree&) = delete;
  Tree& operator=(const Tree&) = delete;

  const SearchModel& model() const { return model_; }

  /// Searches until the gap is closed, a limit is reached, or the tree has done this much work in all. It solves
  /// at least the root.
  void run(double most_work = infinity);
  /// Takes the incumbent, the bound and the count of nodes of another tree for the same presolved program.
  void take_over(Tree& other);
  /// Takes a bound that another search has proved, and adds the nodes that it has solved.
  void add_outside_search(double bound, int nodes);
  /// Tells the log and the progress callback, of the tree and of an outside search that is under way.
  void report(double outside_bound = -infinity, int outside_nodes = 0);

  Worker& first_worker() { return workers_.front(); }
  const Incumbent& incumbent() { return first_worker().solver().incumbent(); }
  double bound();
  /// The same without what other searches have proved.
  double own_bound();
  int nodes() const { return nodes_; }
  double work();
  /// Whether no node is left that could improve on the incumbent.
  bool is_finished();
  bool has_met_limit() const { return nodes_ >= model_.task.max_nodes || context_.is_exhausted(); }

 private:
  void run_round();
  void end_plunges();
  void share_findings();
  void push(Node node);
  double open_bound() const;

  SearchModel model_;
  const Context& context_;
  std::deque<Worker> workers_;
  std::vector<Node> open_;  ///< A heap.
  double outside_bound_ = -infinity;
  bool has_begun_ = false;
  int nodes_ = 0;
  Stopwatch clock_;
  double logged_objective_ = infinity;
  int next_logged_node_ = 1;
};

}  // namespace vexity::mip
