#include "solvers/builtin/product_cone.hpp"

#include <algorithm>

namespace vexity::builtin {

ProductCone::ProductCone(const StandardForm& form) {
  auto nonnegative = std::make_unique<NonnegativeCone>(form.inequality_rows, form.bound_rows);
  orthant = nonnegative.get();
  blocks.push_back(std::move(nonnegative));
  if (!form.curved_cones.empty()) blocks.push_back(second_order_cones(form.linear_rows, form.curved_cones));
  for (const auto& block : blocks) degree += block->degree();
}

bool ProductCone::update_scaling(ConePair point) {
  return std::all_of(blocks.begin(), blocks.end(), [&](const auto& block) { return block->update_scaling(point); });
}

void ProductCone::multiply_scaling(const double* v, double* out) {
  for (const auto& block : blocks) block->multiply_scaling(v, out);
}

double ProductCone::max_step(ConePair point, ConePair step, double limit) {
  for (const auto& block : blocks) limit = block->max_step(point, step, limit);
  return limit;
}

}  // namespace vexity::builtin
