#pragma once

#include "search/integers/tree/branching.hpp"
#include "search/integers/tree/heuristics.hpp"
#include "search/integers/tree/node.hpp"

namespace vexity::mip {

/// One thread's part of the tree. It takes a node and goes down from it depth first, which is called plunging: each
/// relaxation then differs little from the last. Nodes whose bound has risen too far are handed back.
class Worker {
 public:
  /// The model must outlive this.
  explicit Worker(const SearchModel& model) : solver_(model), brancher_(solver_), heuristics_(solver_) {}
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;

  NodeSolver& solver() { return solver_; }
  Heuristics& heuristics() { return heuristics_; }
  PseudoCosts& costs() { return brancher_.costs(); }

  /// Solves nodes, first those of its own plunge and then the given ones from the back, until it has solved
  /// `most_nodes` or has done `most_work`. `lowest_bound` is that of the whole tree. Returns how many it has solved.
  int run(std::vector<Node>& given, int most_nodes, double most_work, double lowest_bound, const Context& context);
  /// Hands back the nodes of its plunge, after which others may use its domain.
  void end_plunge();
  std::vector<Node> take_handed_back() { return std::exchange(handed_back_, {}); }

  bool is_plunging() const { return !plunge_.empty(); }
  /// The lowest bound of the nodes in its plunge, and of all that it has closed.
  double open_bound() const;
  double closed_bound() const { return closed_bound_; }

 private:
  struct Pending {
    Node node;
    int mark;  ///< Of the domain at its parent.
  };
  /// A node while it is being solved.
  struct Visit {
    const Node& node;
    double bound;
    std::vector<NewBound> new_bounds{};
    Relaxed relaxed{};
    bool is_exact = false;  ///< The LP has been of no use, so the conic relaxation takes over.
    int solves = 0;
  };
  enum class Next : std::uint8_t { go_on, solve_again, close };

  /// Takes the next node, and sets the domain to it. There is none if that has closed it or handed it back.
  std::optional<Node> enter_next(std::vector<Node>& given, double lowest_bound);
  int longest_plunge() const;
  bool is_worth_plunging(const Node& node, double lowest_bound) const;
  /// Returns false if a limit came first.
  bool visit(const Node& node, const Context& context);
  void relax(Visit& visit, const Context& context);
  Next settle_whole_point(Visit& visit, const Context& context);
  void look_for_points(const Visit& visit, const Context& context);
  Next fix_by_reduced_costs(Visit& visit);
  Next branch(Visit& visit, const Context& context);
  void push_children(Visit& visit, const Split& split);
  bool is_closed(Visit& visit);
  void close(double bound) { closed_bound_ = std::min(closed_bound_, bound); }

  NodeSolver solver_;
  Brancher brancher_;
  Heuristics heuristics_;
  std::vector<Pending> plunge_;
  std::vector<Node> handed_back_;
  int nodes_in_plunge_ = 0;
  double closed_bound_ = infinity;
  double heuristic_work_ = 0;
};

}  // namespace vexity::mip
