#pragma once

#include "methods/active_set/intervals.hpp"

namespace vexity::active_set {

/// The numbers of a SoftLimit, which is then a constraint lower <= v <= upper that may be violated at a cost.
///
/// With each row divided by the coefficient of s, the rows say s >= v - b1 and s >= -v - b2, and s costs
/// c s + p s^2 / 2. While v does not push it up, s rests at a floor. That is the highest of its own lower limit, the
/// value -(b1 + b2) / 2 at which the two rows meet, and the value -c / p at which its cost is least. So
///
///     lower = -b2 - floor,    upper = b1 + floor,
///
/// and a violation e costs (c + p floor) e + p e^2 / 2 more.
class Penalty {
 public:
  /// Returns false if the cost falls without end, or leads outside the limits of s.
  bool load(const ConeProgram& program, const SoftLimit& soft, const Intervals& intervals);
  /// Writes the variables and the duals of the soft limit. The multiplier is positive at or above the upper limit.
  void recover(const ConeProgram& program, const SoftLimit& soft, const Intervals& intervals, double violation,
               double multiplier, Span x, Span z) const;

  double lower = 0;
  double upper = 0;
  double price = 0;  ///< The slope of the cost where a violation begins. Within the limits, no multiplier is larger.
  double curvature = 0;

 private:
  double floor_ = 0;
  double link_constant_ = 0;
};

}  // namespace vexity::active_set
