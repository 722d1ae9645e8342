#pragma once

#include "methods/active_set/fronts.hpp"

namespace vexity::active_set {

/// The constraints that the method works with, each of the form lower <= value <= upper. The first are on single
/// unknowns: one for each that is free or has a limit, whether from a bound or from rows with one entry. The general
/// rows follow. Allocates only when constructed.
class Limits {
 public:
  /// The roles must outlive this.
  Limits(const ConeProgram& program, const RowRoles& roles, const Fronts& fronts);

  int count() const { return length(lower); }
  /// The number of constraints on single unknowns.
  int on_unknowns() const { return length(unknown); }
  /// The number of coefficients in all constraints.
  int entries() const { return on_unknowns() + term_starts_.back(); }
  bool is_fixed(int i) const { return lower[i] == upper[i]; }

  void set_units(const Units& units);
  /// Takes the values of A.
  void load_matrix(const ConeProgram& program);
  /// Takes the values of b. Returns false if the limits of a variable cross, or a parked one has none.
  bool load_limits(const ConeProgram& program);

  /// These take vectors over the positions of the unknowns. g += weight times the coefficients of constraint i.
  void add_coefficients(int i, double weight, Span g) const;
  void find_values(ConstSpan x, Span values) const;
  /// For an active general row with the constant 0. If all its terms are within `noise` in natural units, this sets
  /// their unknowns to 0. So where t >= x and t >= -x both hold exactly, x reads 0.
  void clear_noise(int i, double noise, Span x) const;
  /// Writes the values of the parked variables, and the duals of the rows that limit them. All other duals must be in
  /// z.
  void recover_parked(const ConeProgram& program, Span x, Span z) const;
  /// Gives the multiplier of a constraint, positive at its upper limit, to the row of the program that sets the limit.
  void write_dual(const ConeProgram& program, int i, double multiplier, Span z) const;

  Vector lower;
  Vector upper;
  Vector unit;  ///< The natural size of each value.
  /// These two are for the constraints on single unknowns.
  std::vector<int> unknown;
  std::vector<int> position;

 private:
  struct Term {
    int position;
    double coefficient;
  };

  /// The tightest limits of a variable, with the rows that set them. Null stands for a bound of the program.
  struct Interval {
    double lower;
    double upper;
    const LimitingRow* lower_row = nullptr;
    const LimitingRow* upper_row = nullptr;
  };

  double parked_value(int j) const { return roles_.leaning[j] > 0 ? intervals_[j].upper : intervals_[j].lower; }
  /// The constant of a row, less the terms of its parked variables other than the one that it limits.
  double constant_of(const ConeProgram& program, int row, int limited = -1) const;
  bool apply(const ConeProgram& program, const LimitingRow& limiting);
  void write_dual_of_variable(const ConeProgram& program, int j, double multiplier, Span z) const;
  std::span<const Term> terms_of(int general) const {
    return {terms_.data() + term_starts_[general], terms_.data() + term_starts_[general + 1]};
  }

  const RowRoles& roles_;
  const std::vector<int>& position_of_unknown_;
  std::vector<int> limited_by_rows_;  ///< The constraints whose limits can change.
  std::vector<int> row_of_slack_;
  /// Of each variable: its bounds alone, and with its limiting rows.
  std::vector<Interval> bounds_;
  std::vector<Interval> intervals_;
  /// The general rows, without the zeros that a dense parameter may hold.
  std::vector<int> term_starts_;
  std::vector<Term> terms_;
};

}  // namespace vexity::active_set
