#include "methods/active_set/soft_limit.hpp"

namespace vexity::active_set {

bool Penalty::load(const ConeProgram& program, const SoftLimit& soft, const Intervals& intervals) {
  link_constant_ = soft.link_row < 0 ? 0 : intervals.constant_of(program, soft.link_row);
  const auto constant_of = [&](SoftLimit::Side side) {
    return side.row < 0 ? infinity : intervals.constant_of(program, side.row) * side.scale(program) + link_constant_;
  };
  const double b1 = constant_of(soft.upper);
  const double b2 = constant_of(soft.lower);
  const double cost = program.q[soft.excess];
  curvature = soft.curvature_place < 0 ? 0 : program.P.values[soft.curvature_place];
  const double meeting = -(b1 + b2) / 2;
  const double cheapest = curvature > 0 ? -cost / curvature : -infinity;
  floor_ = std::max({intervals.lower(soft.excess), meeting, cheapest}) + 0.0;
  upper = b1 + floor_;
  lower = floor_ == meeting ? upper : -b2 - floor_;
  price = floor_ == cheapest ? 0 : cost + curvature * floor_;
  return std::isfinite(floor_ + link_constant_) && price >= 0;
}

void Penalty::recover(const ConeProgram& program, const SoftLimit& soft, const Intervals& intervals, double violation,
                      double multiplier, Span x, Span z) const {
  x[soft.excess] = floor_ + violation;
  // The duals of the two rows differ by the multiplier. With that of the lower limit of s, they add up to the price.
  double sum = std::abs(multiplier);
  if (const double rest = price - sum; rest > 0 && floor_ == intervals.lower(soft.excess)) {
    intervals.write_dual(program, soft.excess, -rest, z);
  } else {
    sum = std::max(sum, price);
  }
  z[soft.upper.row] = (sum + multiplier) / 2 * soft.upper.scale(program);
  if (soft.lower.row >= 0) z[soft.lower.row] = (sum - multiplier) / 2 * soft.lower.scale(program);
  if (soft.link_row < 0) return;
  x[soft.level] = x[soft.excess] + link_constant_;
  z[soft.link_row] = sum;
}

}  // namespace vexity::active_set
