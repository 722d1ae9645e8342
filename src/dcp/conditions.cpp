#include "dcp/conditions.hpp"

#include "atoms/second_order/quad_form.hpp"
#include "dcp/rules.hpp"
#include "expr/definiteness.hpp"
#include "expr/nodes/alias.hpp"
#include "expr/nodes/call.hpp"
#include "expr/operand.hpp"

namespace vexity::dcp {

using namespace detail;

namespace {

bool is_product(const Node& node) { return node.kind() == Kind::multiply || node.kind() == Kind::product; }

// 1 for a non-negative range, -1 for a non-positive one, and 0 for a range with both signs.
double sign_of(Interval range) { return range.is_nonnegative() ? 1 : range.is_nonpositive() ? -1 : 0; }

// The curvature that an expression would have if all factors of unknown sign were non-negative.
Curvature leaning(const Expr& expr) {
  const Node* node = &expr.node();
  bool flipped = false;
  while (node->curvature() == Curvature::unknown && is_affine(node->own_curvature())) {
    int curved = -1;
    for (int index = 0; index < length(node->args()); ++index) {
      if (!is_affine(node->arg(index).curvature()) &&
          (curved < 0 || node->arg(index).depth() < node->arg(curved).depth()))
        curved = index;
    }
    flipped = flipped != (node->monotonicity(curved) == Monotonicity::decreasing);
    node = &node->arg(curved);
  }
  const Curvature found = node->curvature() == Curvature::unknown ? node->own_curvature() : node->curvature();
  const Curvature guess = found == Curvature::concave ? found : Curvature::convex;
  return flipped ? opposite(guess) : guess;
}

}  // namespace

std::vector<std::string> condition_texts(const std::vector<Condition>& conditions) {
  std::vector<std::string> texts;
  std::set<std::string_view> seen;
  for (const Condition& condition : conditions) {
    if (seen.insert(condition.text).second) texts.push_back(condition.text);
  }
  return texts;
}

bool holds_at(const Condition& condition, const Operand& value, Span scratch) {
  if (condition.semidefinite) {
    if (has_dominant_diagonal(value, condition.sign) && is_exactly_symmetric(value, 1)) return true;
    AtomResult matrix(scratch.data(), value.shape.rows, value.shape.cols);
    write_dense(value, matrix.data());
    matrix *= condition.sign;
    return is_psd_in_place(matrix, largest_entry(value));
  }
  bool holds = true;
  for_each_stored(value,
                  [&](Index /*row*/, Index /*col*/, double entry) { holds = holds && !(condition.sign * entry < 0); });
  return holds;
}

Assumptions::Assumptions(const Model& model) {
  want(model.objective, objective_demand(model).curvature);
  for (std::size_t index = 0; index <= model.constraints.size(); ++index) {
    while (!pending_.empty()) {
      const auto [node, wanted] = pending_.back();
      pending_.pop_back();
      look_into(*node, wanted);
    }
    if (index == model.constraints.size()) break;
    for (const Demand& demand : constraint_demands(model.constraints[index])) want(*demand.expr, demand.curvature);
  }
}

void Assumptions::want(const Expr& expr, Curvature curvature) {
  const bool mendable = expr.curvature() == Curvature::unknown && expr.node().holds(holds_parameter);
  if (curvature == Curvature::unknown) curvature = leaning(expr);
  if (mendable && !is_affine(curvature) && seen_.emplace(&expr.node(), curvature).second)
    pending_.emplace_back(&expr.node(), curvature);
}

void Assumptions::look_into(const Node& node, Curvature wanted) {
  const Args args = node.args();
  if (is_quad_form(node) && node.own_curvature() == Curvature::unknown && args[1].curvature() == Curvature::constant &&
      node.arg(1).holds(holds_parameter) && forms_.emplace(&node, wanted).second) {
    conditions_.push_back({args[1], wanted == Curvature::convex ? 1.0 : -1.0, true, {}});
  }
  if (node.own_curvature() == Curvature::unknown) return;
  for (int index = length(args) - 1; index >= 0; --index) {
    const Expr& argument = args[index];
    if (is_affine(argument.curvature())) continue;
    if (node.monotonicity(index) != Monotonicity::none) {
      want(argument, needed_of_argument(node.monotonicity(index), wanted));
      continue;
    }
    // The monotonicity is unknown, so look for a sign that makes it fit. The composition rule needs the operation to be
    // increasing if the argument has the wanted curvature, and decreasing if it has the opposite one. In a product the
    // other factor's sign decides that, and in a function such as square the argument's own.
    const Curvature own = leaning(argument);
    const double slope = own == wanted ? 1 : -1;
    const bool by_other = is_product(node) || calls_builtin(node, "dotsort");
    want_sign(by_other ? args[1 - index] : argument, slope);
    want(argument, own);
  }
}

void Assumptions::want_sign(const Expr& root, double sign) {
  std::vector<std::pair<const Expr*, double>> open = {{&root, sign}};
  while (!open.empty()) {
    const auto [expr, wanted] = open.back();
    open.pop_back();
    const Node& node = expr->node();
    if (!node.holds(holds_parameter) || sign_of(node.range()) != 0 || !asked_for_sign_.insert(&node).second) continue;
    if (!node.holds(holds_variable)) {
      assume_sign(*expr, wanted);
      continue;
    }
    for (int index = 0; index < length(node.args()); ++index) {
      const Monotonicity direction = node.monotonicity(index);
      const bool falls = direction == Monotonicity::decreasing;
      if (direction != Monotonicity::none) open.emplace_back(&node.args()[index], falls ? -wanted : wanted);
    }
  }
}

// The condition is put on the simplest expression that decides the sign: on a, for -2 / a.
void Assumptions::assume_sign(const Expr& constant, double sign) {
  const Expr* expr = &constant;
  for (bool simplified = true; simplified;) {
    const Node& node = body_of(*expr).node();
    simplified = calls_builtin(node, "reciprocal");
    if (simplified) expr = node.args().data();
    for (int side = 0; side < 2 && !simplified && node.kind() == Kind::multiply; ++side) {
      simplified = node.arg(side).kind() == Kind::constant && !node.arg(side).range().contains(0);
      if (!simplified) continue;
      sign *= sign_of(node.arg(side).range());
      expr = &node.args()[1 - side];
    }
  }
  if (signs_.emplace(&expr->node(), sign).second) conditions_.push_back({*expr, sign, false, {}});
}

std::vector<Condition> Assumptions::conditions() const {
  std::vector<Condition> result = conditions_;
  for (Condition& condition : result) {
    const char arrow = condition.sign > 0 ? '>' : '<';
    condition.text = fmt::format("{} {}{} 0", brief(condition.expression), arrow, condition.semidefinite ? arrow : '=');
  }
  return result;
}

Interval Assumptions::range_of(const Node& node) const {
  const auto found = signs_.find(&node);
  return found == signs_.end() ? Interval{} : found->second * Interval{0, infinity};
}

std::optional<Curvature> Assumptions::curvature_of_form(const Node& node) const {
  const auto found = forms_.find(&node);
  return found == forms_.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace vexity::dcp
