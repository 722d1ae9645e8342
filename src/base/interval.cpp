#include <algorithm>
#include <cmath>

#include <vexity/base/interval.hpp>

#include "base/numbers.hpp"

namespace vexity {

Interval operator+(Interval a, Interval b) {
  Interval sum{a.lower + b.lower, a.upper + b.upper};
  // Opposite infinities leave that side open.
  if (std::isnan(sum.lower)) sum.lower = -infinity;
  if (std::isnan(sum.upper)) sum.upper = infinity;
  return sum;
}

Interval operator*(Interval a, Interval b) {
  // An infinite end stands for large finite numbers, which zero still annuls.
  const auto times = [](double x, double y) { return x == 0 || y == 0 ? 0 : x * y; };
  const auto [least, most] =
      std::minmax({times(a.lower, b.lower), times(a.lower, b.upper), times(a.upper, b.lower), times(a.upper, b.upper)});
  return {least, most};
}

}  // namespace vexity
