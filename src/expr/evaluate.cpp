#include "expr/evaluator.hpp"
#include "expr/nodes/complex.hpp"
#include "expr/nodes/constant.hpp"
#include "expr/nodes/leaf.hpp"

namespace vexity {
namespace detail {
namespace {

Eigen::MatrixXd stored_numbers(const Expr& constant) { return as<ConstantNode>(constant.node()).operand().matrix(); }

}  // namespace

void load_input(const Evaluator::Input& input, const NumbersOf& numbers_of, Evaluator::State& state) {
  double* slots = state.slots.data() + input.slot;
  const auto& leaf = as<LeafNode>(input.leaf.node());
  if (const double* numbers = numbers_of(input.leaf)) {
    std::copy_n(numbers, input.count, slots);
    return;
  }
  if (input.count == 0) return;
  if (leaf.kind() == Kind::variable) fail<ValueError>("the variable {} has no value here", leaf.name());
  const std::optional<Expr> own = as<ParameterNode>(leaf).numbers();
  if (!own) fail<ValueError>("the parameter {} has no value", leaf.name());
  std::ranges::copy(as<ConstantNode>(own->node()).stored(), slots);
}

NumbersOf numbers_in(const Assignment& values) {
  return [&values](const Expr& leaf) {
    const Eigen::MatrixXd* numbers = values.numbers_of(leaf);
    return numbers == nullptr ? nullptr : numbers->data();
  };
}

Eigen::MatrixXd evaluate_real(const Expr& expr, const NumbersOf& numbers_of, double edge_slack) {
  if (expr.is_complex()) {
    fail<ValueError>("{} is complex; use complex_value or evaluate_complex", brief(expr));
  }
  if (expr.node().kind() == Kind::variable) {
    if (const double* numbers = numbers_of(expr)) return Operand{numbers, expr.shape()}.matrix();
  }
  Evaluator evaluator;
  const int slot = evaluator.add(expr);
  Evaluator::State state = evaluator.make_state();
  for (const Evaluator::Input& input : evaluator.inputs()) load_input(input, numbers_of, state);
  evaluator.run(state, edge_slack);
  return AtomResult(state.slots.data() + slot, expr.rows(), expr.cols());
}

Eigen::MatrixXcd evaluate_parts(const Expr& expr, const NumbersOf& numbers_of, double edge_slack) {
  Eigen::MatrixXcd result(expr.rows(), expr.cols());
  result.real() = evaluate_real(real_part(expr), numbers_of, edge_slack);
  result.imag() = evaluate_real(imaginary_part(expr), numbers_of, edge_slack);
  return result;
}

}  // namespace detail

Assignment::Binding::Binding(const Variable& variable, const Expr& value)
    : leaf_(variable.unknowns()), numbers_(detail::pack(detail::as<detail::LeafNode>(leaf_.node()), value)) {}

Assignment::Binding::Binding(const Parameter& parameter, const Expr& value)
    : leaf_(parameter.storage()),
      numbers_(detail::stored_numbers(detail::as<detail::ParameterNode>(leaf_.node()).numbers_for(value))) {}

Assignment::Assignment(std::initializer_list<Binding> bindings) {
  for (const Binding& binding : bindings) add(binding);
}

void Assignment::set_numbers(const Expr& leaf, Eigen::MatrixXd numbers) {
  const detail::Node& node = leaf.node();
  const bool fits =
      node.kind() == detail::Kind::parameter
          ? numbers.size() == detail::as<detail::ParameterNode>(node).stored()
          : node.kind() == detail::Kind::variable && node.shape() == Shape{numbers.rows(), numbers.cols()};
  if (!fits) fail<ShapeError>("{} x {} numbers do not fit {}", numbers.rows(), numbers.cols(), detail::brief(leaf));
  values_.insert_or_assign(&node, std::pair(leaf, std::move(numbers)));
}

const Eigen::MatrixXd* Assignment::numbers_of(const Expr& leaf) const {
  const auto found = values_.find(&leaf.node());
  return found == values_.end() ? nullptr : &found->second.second;
}

std::vector<Expr> Assignment::leaves() const {
  std::vector<Expr> result;
  result.reserve(values_.size());
  for (const auto& entry : values_) result.push_back(entry.second.first);
  return result;
}

Eigen::MatrixXd evaluate(const Expr& expr, const Assignment& values) {
  return detail::evaluate_real(expr, detail::numbers_in(values), detail::default_edge_slack);
}

Eigen::MatrixXcd evaluate_complex(const Expr& expr, const Assignment& values) {
  return detail::evaluate_parts(expr, detail::numbers_in(values), detail::default_edge_slack);
}

}  // namespace vexity
