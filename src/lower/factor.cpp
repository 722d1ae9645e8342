#include "lower/factor.hpp"

#include "expr/nodes/alias.hpp"
#include "expr/nodes/constant.hpp"
#include "expr/nodes/leaf.hpp"
#include "expr/operand.hpp"

namespace vexity::lower {

using namespace detail;

Factor::Factor(const Expr& expr, Tape& tape) : node(&body_of(expr).node()) {
  if (node->kind() == Kind::constant) {
    const auto& constant = as<ConstantNode>(*node);
    numbers = constant.operand().data;
    pattern = constant.operand().pattern;
    stores_zero = constant.stores_zero();
    return;
  }
  first_slot = tape.evaluator().add_stored(expr);
  if (node->kind() == Kind::parameter) pattern = as<ParameterNode>(*node).pattern();
}

bool weigh(Terms& terms, const Factor& factor, Walk places, Tape& tape) {
  if (!factor.is_constant()) {
    places.start += factor.first_slot;
    if (!terms.has_parameters()) {
      terms.slot = std::move(places);
      return true;
    }
    auto [slots, steps] =
        tabulate<int>(terms.extent, terms.slot, places, [&](int a, int b) { return tape.product_of(a, b); });
    terms.slot = steps == Grid{} ? Walk{.start = slots[0]}
                                 : Walk{.factor = 1, .table_step = steps, .table = owned(std::move(slots))};
    return true;
  }
  const double* numbers = factor.numbers;
  if (places.is_fixed() && (std::isfinite(numbers[places.start]) || !terms.may_hold_zeros)) {
    terms.scale *= numbers[places.start];
    return terms.scale != 0;
  }
  if (!terms.weights) {
    terms.weights = borrowed(numbers);
    terms.weight = std::move(places);
    terms.may_hold_zeros = factor.stores_zero;
    return true;
  }
  const double* weights = terms.weights.get();
  bool has_zero = false;
  auto [products, steps] = tabulate<double>(terms.extent, terms.weight, places, [&](int a, int b) {
    const double product = weights[a] == 0 ? 0 : weights[a] * numbers[b];
    has_zero |= product == 0;
    return product;
  });
  terms.weights = owned(std::move(products));
  terms.weight = {.step = steps};
  terms.may_hold_zeros = has_zero;
  return true;
}

bool weigh_entries(Terms& terms, const Factor& factor, Tape& tape) {
  const Node& node = *factor.node;
  if (node.kind() == Kind::constant && node.range() == Interval{0, 0}) return false;
  if (factor.pattern == nullptr) return weigh(terms, factor, node.is_scalar() ? Walk() : terms.entry, tape);
  TermList kept;
  terms.for_each([&](const Term& term) {
    const int entry = node.is_scalar() ? 0 : term.entry;
    const int place = find_entry(*factor.pattern, entry % node.rows(), entry / node.rows());
    if (place >= 0) kept.push_back(factor.times(term, place, tape));
  });
  if (!kept.empty()) terms = from_list(kept);
  return !kept.empty();
}

}  // namespace vexity::lower
