#pragma once

#include "methods/active_set/row_roles.hpp"

namespace vexity::active_set {

/// The tightest limits of each variable, from its bounds and its limiting rows, and with them the values of the parked
/// variables. Allocates only when constructed.
class Intervals {
 public:
  /// The roles must outlive this.
  Intervals(const ConeProgram& program, const RowRoles& roles);

  /// Takes the values of A and b. Returns false if the limits of a variable cross.
  bool load(const ConeProgram& program);
  double lower(int j) const { return intervals_[j].lower; }
  double upper(int j) const { return intervals_[j].upper; }
  /// The constant of a row, less the terms of its parked variables other than the one that it limits.
  double constant_of(const ConeProgram& program, int row, int limited = -1) const;

  /// Gives the multiplier of a variable, positive at its upper limit, to the row that sets that limit, if one does.
  void write_dual(const ConeProgram& program, int j, double multiplier, Span z) const;
  /// Writes the values of the parked variables, and the duals of the rows that limit them. It needs all other duals.
  void recover_parked(const ConeProgram& program, Span x, Span z) const;

 private:
  struct Interval {
    double lower;
    double upper;
    /// The rows that set them. Null stands for a bound of the program.
    const LimitingRow* lower_row = nullptr;
    const LimitingRow* upper_row = nullptr;
  };

  double parked_value(int j) const { return roles_.leaning[j] > 0 ? upper(j) : lower(j); }
  double nearest_feasible(const ConeProgram& program, int j, ConstSpan x) const;
  bool apply(const ConeProgram& program, const LimitingRow& limiting);

  const RowRoles& roles_;
  std::vector<Interval> bounds_;
  std::vector<Interval> intervals_;
};

}  // namespace vexity::active_set
