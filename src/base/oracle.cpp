#include "base/oracle.hpp"

#include "base/numbers.hpp"

namespace vexity {

double Oracle::value_near(Eigen::VectorXd& u, double slack) const {
  const double own = value(u);
  if (own < infinity || !u.allFinite()) return own;
  const Eigen::VectorXd way = inside - u;
  for (const double share : {1e-4, 1e-2, 1.0}) {
    const Eigen::VectorXd moved = u + std::min(1.0, share * slack / way.lpNorm<Eigen::Infinity>()) * way;
    const double there = moved.allFinite() ? value(moved) : infinity;
    if (there == infinity) continue;
    u = moved;
    return there;
  }
  return infinity;
}

double Oracle::reach(const Eigen::VectorXd& from, const Eigen::VectorXd& to) const {
  const auto is_inside = [&](double share) { return value(from + share * (to - from)) < infinity; };
  return is_inside(1) ? 1 : last_share(0, 1, is_inside);
}

double last_share(double low, double high, const std::function<bool(double)>& holds) {
  for (int halving = 0; halving < 52; ++halving) {
    const double middle = (low + high) / 2;
    (holds(middle) ? low : high) = middle;
  }
  return low;
}

}  // namespace vexity
