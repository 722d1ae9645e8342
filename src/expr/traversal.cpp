#include "expr/traversal.hpp"

#include <set>

namespace vexity::detail {

bool structurally_equal(const Expr& a, const Expr& b) {
  using Pair = std::pair<const Node*, const Node*>;
  std::vector<Pair> pending = {{&a.node(), &b.node()}};
  std::set<Pair> seen;
  while (!pending.empty()) {
    const auto [first, second] = pending.back();
    pending.pop_back();
    if (first == second) continue;
    if (first->hash() != second->hash() || first->kind() != second->kind() || first->shape() != second->shape() ||
        first->args().size() != second->args().size()) {
      return false;
    }
    if ((first->is_shared() || second->is_shared()) && !seen.emplace(first, second).second) continue;
    if (!first->same_operation(*second)) return false;
    for (int k = 0; k < length(first->args()); ++k) pending.emplace_back(&first->arg(k), &second->arg(k));
  }
  return true;
}

void LeafFinder::search(const Expr& root) {
  const Node* last_leaf = nullptr;
  const auto visit = [&](const Node& node, bool may_recur) {
    if (node.depth() == 0 && node.holds(wanted_) && std::exchange(last_leaf, &node) == &node) return;
    if (node.holds(wanted_) && (!may_recur || seen_.insert(node, true).second)) pending_.push_back(&node);
  };
  visit(root.node(), root.node().is_shared() || root.node().depth() == 0);
  while (!pending_.empty()) {
    const Node& node = *pending_.back();
    pending_.pop_back();
    if (node.args().empty()) leaves_.push_back(share(node));
    for (const Expr& argument : node.args())
      visit(argument.node(), argument.node().is_shared() || argument.node().args().empty());
  }
}

void LeafFinder::search(const Model& model) {
  search(model.objective);
  for (const Constraint& constraint : model.constraints) {
    search(constraint.left());
    search(constraint.right());
  }
}

std::vector<Expr> leaves_of(const Model& model, Contents wanted) {
  LeafFinder finder(wanted);
  finder.search(model);
  return std::move(finder).leaves();
}

void Transformer::enter(const Expr& expr) {
  const Node& node = expr.node();
  if (!node.holds(concerns_)) {
    results_.push_back(expr);
    return;
  }
  const bool shared = node.is_shared();
  if (const int* index = shared ? index_of_.find(node) : nullptr) {
    results_.push_back(done_[*index].second);
    return;
  }
  frames_.push_back({expr, shared, false, 0});
}

void Transformer::leave() {
  Frame& frame = frames_.back();
  const Node& node = frame.expr.node();
  if (!frame.replaced) {
    const Args args = Args(results_).last(node.args().size());
    const bool unchanged =
        std::ranges::equal(args, node.args(), [](const Expr& a, const Expr& b) { return &a.node() == &b.node(); });
    Expr result = unchanged ? frame.expr : node.with_args(args);
    results_.erase(results_.end() - std::ssize(args), results_.end());
    results_.push_back(finish(frame.expr, std::move(result)));
  }
  if (frame.remembered) {
    index_of_.insert(node, length(done_));
    done_.emplace_back(std::move(frame.expr), results_.back());
  }
  frames_.pop_back();
}

Expr Transformer::transform(const Expr& root) {
  enter(root);
  while (!frames_.empty()) {
    Frame& frame = frames_.back();
    const Args args = frame.expr.node().args();
    if (frame.next_arg == 0 && !frame.replaced) {
      if (const std::optional<Expr> replacement = replace(frame.expr)) {
        frame.replaced = true;
        replacements_ == Replacements::are_final ? results_.push_back(*replacement) : enter(*replacement);
        continue;
      }
    }
    if (frame.replaced || frame.next_arg == length(args)) {
      leave();
    } else {
      enter(args[frame.next_arg++]);
    }
  }
  Expr result = std::move(results_.back());
  results_.pop_back();
  return result;
}

Constraint Transformer::transform(const Constraint& constraint) {
  if (!holds(constraint, concerns_)) return constraint;
  Expr left = transform(constraint.left());
  const Constraint result(constraint.relation(), std::move(left), transform(constraint.right()), constraint.exponent());
  return constraint.name().empty() ? result : result.named(constraint.name());
}

Model Transformer::transform(Model model) {
  model.objective = transform(model.objective);
  for (Constraint& constraint : model.constraints) constraint = transform(constraint);
  return model;
}

std::vector<Expr> leaves_of(const Expr& root, Contents wanted) {
  LeafFinder finder(wanted);
  finder.search(root);
  return std::move(finder).leaves();
}

std::vector<Expr> roots_of(const Model& model) {
  std::vector<Expr> roots = {model.objective};
  for (const Constraint& constraint : model.constraints)
    roots.insert(roots.end(), {constraint.left(), constraint.right()});
  return roots;
}

std::vector<const Node*> nodes_upwards(Args roots, Contents wanted) {
  std::vector<const Node*> nodes;
  NodeMap<bool> seen;
  const auto add = [&](Args exprs) {
    for (const Expr& expr : exprs) {
      if (expr.node().holds(wanted) && seen.insert(expr.node(), true).second) nodes.push_back(&expr.node());
    }
  };
  add(roots);
  for (std::size_t next = 0; next < nodes.size();) add(nodes[next++]->args());
  std::ranges::stable_sort(nodes, {}, &Node::depth);
  return nodes;
}

}  // namespace vexity::detail
