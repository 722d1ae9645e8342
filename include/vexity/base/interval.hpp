#pragma once

#include <algorithm>
#include <limits>

namespace vexity {

/// A closed interval that holds every entry of an expression. By default, the whole line.
struct Interval {
  double lower = -std::numeric_limits<double>::infinity();
  double upper = std::numeric_limits<double>::infinity();

  bool is_nonnegative() const { return lower >= 0; }
  bool is_nonpositive() const { return upper <= 0; }
  bool contains(double value) const { return lower <= value && value <= upper; }
  friend bool operator==(Interval, Interval) = default;
};

Interval operator+(Interval a, Interval b);
inline Interval operator-(Interval a) { return {-a.upper, -a.lower}; }
inline Interval operator-(Interval a, Interval b) { return a + -b; }
Interval operator*(Interval a, Interval b);
inline Interval operator*(double factor, Interval a) { return Interval{factor, factor} * a; }

/// The smallest interval that holds both.
inline Interval hull(Interval a, Interval b) { return {std::min(a.lower, b.lower), std::max(a.upper, b.upper)}; }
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
