#include "dcp/log_of_integer.hpp"

#include <vexity/atoms/affine.hpp>

#include "expr/nodes/leaf.hpp"
#include "expr/traversal.hpp"

namespace vexity::dcp {

using namespace detail;

namespace {

double least_value(Interval range) { return std::max(whole_at_least(range.lower), 1.0); }

}  // namespace

Interval stated_range(const Expr& leaf, const EntryBounds& bounds) {
  const Interval stated = bounds.range_of(leaf);
  return {std::max(stated.lower, leaf.range().lower), std::min(stated.upper, leaf.range().upper)};
}

bool has_few_values(Interval range) { return whole_at_most(range.upper) - least_value(range) < most_values_of_integer; }

// Binary k says that the integer has taken its step k upwards, which adds log((n + 1) / n) to the logarithm. The steps
// are taken in order, so a branch on one binary splits the range in two, as a branch on the integer would.
void restrict_to_logs_of_integers(const Expr& u, Interval range, std::vector<Constraint>& constraints) {
  const double least = least_value(range);
  const auto steps = static_cast<Index>(whole_at_most(range.upper) - least);
  if (steps <= 0) {
    constraints.push_back(u == std::log(least));
    return;
  }
  Eigen::RowVectorXd rises(steps);
  for (Index k = 0; k < steps; ++k) rises(k) = std::log1p(1 / (least + static_cast<double>(k)));
  const Variable taken(steps, u.size(), {.boolean = true});
  constraints.push_back(vec(u) == vec(std::log(least) + rises * taken));
  if (steps > 1) constraints.push_back(diff(taken, 1, each_column) <= 0);
}

std::string hint_at_wide_integer(const Model& model) {
  const std::vector<Expr> leaves = leaves_of(model, holds_variable);
  const auto variable = [](const Expr& leaf) -> const VariableNode& { return as<VariableNode>(leaf.node()); };
  if (!std::ranges::all_of(leaves, [&](const Expr& leaf) { return variable(leaf).positive; })) return "";
  const EntryBounds bounds(model);
  for (const Expr& leaf : leaves) {
    if (!variable(leaf).integer || has_few_values(stated_range(leaf, bounds))) continue;
    return fmt::format("in a geometric program, the integer {} needs an upper bound that leaves it at most {} values",
                       variable(leaf).name(), most_values_of_integer);
  }
  return "";
}

}  // namespace vexity::dcp
