#include "solvers/builtin/product_cone.hpp"

#include <algorithm>

namespace vexity::builtin {

ProductCone::ProductCone(const StandardForm& form) {
  auto nonnegative = std::make_unique<NonnegativeCone>(form.inequality_rows, form.bound_rows);
  orthant = nonnegative.get();
  blocks.push_back(std::move(nonnegative));
  for (std::span<const Cone> rest = form.curved_cones; !rest.empty();) {
    const ConeKind kind = rest[0].kind;
    const auto cones = rest.first(std::ranges::count(rest, kind, &Cone::kind));
    const int first = blocks.size() == 1 ? form.linear_rows : blocks.back()->end();
    if (kind == ConeKind::semidefinite) {
      auto matrices = std::make_unique<SemidefiniteCones>(form, cones);
      semidefinite = matrices.get();
      blocks.push_back(std::move(matrices));
    } else {
      blocks.push_back(kind == ConeKind::second_order ? second_order_cones(first, cones)
                                                      : nonsymmetric_cones(first, cones));
    }
    is_symmetric = is_symmetric && kind != ConeKind::exponential && kind != ConeKind::power;
    rest = rest.subspan(cones.size());
  }
  for (const auto& block : blocks) degree += block->degree();
}

bool ProductCone::update_scaling(ConePair point, double mu) {
  return std::all_of(blocks.begin(), blocks.end(), [&](const auto& block) { return block->update_scaling(point, mu); });
}

void ProductCone::multiply_scaling(const double* v, double* out) {
  for (const auto& block : blocks) block->multiply_scaling(v, out);
}

double ProductCone::max_step(ConePair point, ConePair step, double limit) {
  for (const auto& block : blocks) limit = limit > 0 ? block->max_step(point, step, limit) : 0;
  return limit;
}

}  // namespace vexity::builtin
