#pragma once

#include <algorithm>

#include <vexity/base/interval.hpp>

namespace vexity {

/// The smallest interval that holds both.
inline Interval hull(Interval a, Interval b) { return {std::min(a.lower, b.lower), std::max(a.upper, b.upper)}; }
inline Interval overlap(Interval a, Interval b) { return {std::max(a.lower, b.lower), std::min(a.upper, b.upper)}; }
/// The range of |x|.
inline Interval magnitude(Interval a) { return {std::max({0.0, a.lower, -a.upper}), std::max(-a.lower, a.upper)}; }
/// The range of max(x, edge): the part of `a` in a domain that starts at `edge`.
inline Interval at_least(Interval a, double edge) { return {std::max(a.lower, edge), std::max(a.upper, edge)}; }

/// The range of a monotone function on `a`.
template <class Function>
Interval image(Interval a, Function f) {
  const double first = f(a.lower);
  const double last = f(a.upper);
  return {std::min(first, last), std::max(first, last)};
}

}  // namespace vexity
