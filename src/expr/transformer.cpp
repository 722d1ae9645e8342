#include "expr/transformer.hpp"

namespace vexity::detail {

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

}  // namespace vexity::detail
