// The parts of Solution that write into the caller's memory, and so can serve a loop that must not allocate.

#include <vexity/pipeline/solution.hpp>

#include "expr/nodes/alias.hpp"
#include "expr/nodes/select.hpp"
#include "pipeline/outcome.hpp"

namespace vexity {
namespace detail {
namespace {

void require_place_for(const char* what, Shape shape, Shape place, const auto& describe) {
  if (place != shape)
    fail<ShapeError>("{} is {}, but the place for its {} is {}", describe(), to_string(shape), what, to_string(place));
}

void copy_columns(const double* numbers, DenseColumns<double> out) {
  for (Index col = 0; col < out.shape.cols; ++col)
    std::copy_n(numbers + col * out.shape.rows, out.shape.rows, out.data + col * out.stride);
}

bool only_picks_entries(const Node& node) { return node.kind() == Kind::select || node.kind() == Kind::alias; }

// The entry of the innermost argument that ends up at this place.
int entry_behind(const Node* node, int entry) {
  for (; only_picks_entries(*node); node = &node->arg(0)) {
    if (node->kind() == Kind::select) entry = as<SelectNode>(*node).source(entry % node->rows(), entry / node->rows());
  }
  return entry;
}

}  // namespace
}  // namespace detail

void Solution::write_value(const Expr& expr, detail::DenseColumns<double> out) const {
  detail::require_values(*this);
  write_iterate(expr, out);
}

void Solution::write_iterate(const Expr& expr, detail::DenseColumns<double> out) const {
  if (!has_iterate()) fail<ValueError>("there is no iterate: the status is {}", to_string(status()));
  detail::require_place_for("value", expr.shape(), out.shape, [&] { return detail::brief(expr); });
  const Expr* inner = &expr;
  while (detail::only_picks_entries(inner->node())) inner = inner->node().args().data();
  if (inner->node().kind() != detail::Kind::variable) {
    detail::copy_columns(outcome_->evaluate(expr).entries.data(), out);
    return;
  }
  const double* numbers = outcome_->known_numbers_of(*inner);
  if (inner == &expr) {
    detail::copy_columns(numbers, out);
    return;
  }
  for (int col = 0, entry = 0; col < out.shape.cols; ++col) {
    for (int row = 0; row < out.shape.rows; ++row)
      out.data[row + col * out.stride] = numbers[detail::entry_behind(&expr.node(), entry++)];
  }
}

void Solution::write_dual(const Constraint& constraint, detail::DenseColumns<double> out) const {
  detail::require_values(*this);
  detail::require_place_for("dual", constraint.shape(), out.shape, [&] { return to_string(constraint); });
  const std::optional<int> first_row = outcome_->compilation->first_row_of_dual(constraint);
  if (first_row && has_duals() && !outcome_->cone.z.empty()) {
    detail::copy_columns(outcome_->cone.z.data() + *first_row, out);
  } else {
    detail::copy_columns(plain_dual(constraint).entries.data(), out);
  }
}

}  // namespace vexity
