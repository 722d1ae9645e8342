#include "lower/live_entries.hpp"

namespace vexity::lower {

using namespace detail;

namespace {

// The search recurses, and the zeros that matter lie just below a product.
constexpr int deepest_search_for_zeros = 12;

Buffer<double> search_for_zeros(const Node& node, int levels, std::int64_t& budget) {
  Buffer<double> live(node.size(), 1.0);
  const Kind kind = node.kind();
  if (kind == Kind::constant) {
    node.evaluate({}, live.data());
    for (double& entry : live) entry = entry != 0 ? 1 : 0;
  }
  const bool keeps_zeros =
      kind == Kind::alias || kind == Kind::select || kind == Kind::stack || kind == Kind::add || kind == Kind::multiply;
  if (!keeps_zeros || levels == 0) return live;
  for (const Expr& argument : node.args()) budget -= argument.size();
  if (budget < 0) return live;
  std::vector<Buffer<double>> parts;
  std::vector<Operand> operands;
  for (const Expr& argument : node.args()) {
    parts.push_back(search_for_zeros(argument.node(), levels - 1, budget));
    operands.push_back({parts.back().data(), argument.shape()});
  }
  if (kind == Kind::alias) return std::move(parts[0]);
  if (kind != Kind::add) {
    node.evaluate({.values = operands}, live.data());
    return live;
  }
  // Two live entries do not cancel in a difference.
  for (int k = 0; k < node.size(); ++k) live[k] = std::max(operands[0].promoted(k), operands[1].promoted(k));
  return live;
}

}  // namespace

Buffer<double> live_entries(const Node& node, std::int64_t budget) {
  return search_for_zeros(node, deepest_search_for_zeros, budget);
}

}  // namespace vexity::lower
