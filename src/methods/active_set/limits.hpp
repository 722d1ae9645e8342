#pragma once

#include "methods/active_set/fronts.hpp"
#include "methods/active_set/soft_limit.hpp"

namespace vexity::active_set {

/// The constraints that the method works with, each of the form lower <= value <= upper. The first are on single
/// unknowns: one for each that is free or has a limit, whether from a bound or from rows. The general rows follow, and
/// then the soft limits. Allocates only when constructed.
class Limits {
 public:
  /// The roles and the fronts must outlive this.
  Limits(const ConeProgram& program, const RowRoles& roles, const Fronts& fronts);

  int count() const { return length(lower); }
  /// The number of constraints on single unknowns.
  int on_unknowns() const { return length(unknown); }
  int first_soft() const { return count() - length(penalties_); }
  /// The number of coefficients in all constraints.
  int entries() const { return on_unknowns() + term_starts_.back(); }
  bool is_fixed(int i) const { return lower[i] == upper[i]; }
  /// As in Penalty. A hard limit has an infinite price.
  double price(int i) const { return i < first_soft() ? infinity : penalties_[i - first_soft()].price; }
  double curvature(int i) const { return i < first_soft() ? 0 : penalties_[i - first_soft()].curvature; }

  void set_units(const ConeProgram& program, const Units& units);
  /// Takes the values of A.
  void load_matrix(const ConeProgram& program);
  /// Takes all other values. Returns false if they are of no use, as where the limits of a variable cross.
  bool load_limits(const ConeProgram& program);

  /// These take vectors over the positions of the unknowns. g += weight times the coefficients of constraint i.
  void add_coefficients(int i, double weight, Span g) const;
  /// Of a constraint that is a row.
  double value_of(int i, ConstSpan x) const;
  void find_values(ConstSpan x, Span values) const;
  /// For a row that is held at the value 0. If all its terms are within `noise` in natural units, this sets their
  /// unknowns to 0. So where abs(x) is at its kink, x reads 0.
  void clear_noise(int i, double noise, Span x) const;

  /// These write to the program's x and z. A multiplier is positive at an upper limit.
  void write_dual(const ConeProgram& program, int i, double multiplier, Span z) const;
  void recover_soft(const ConeProgram& program, int i, double violation, double multiplier, Span x, Span z) const;
  const Intervals& intervals() const { return intervals_; }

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

  int row_of(int i) const {
    return i < first_soft() ? roles_.general_rows[i - on_unknowns()] : roles_.soft_limits[i - first_soft()].upper.row;
  }
  std::span<const Term> terms_of(int i) const {
    return {terms_.data() + term_starts_[i - on_unknowns()], terms_.data() + term_starts_[i - on_unknowns() + 1]};
  }
  /// What the row of the program is multiplied by.
  double scale_of(const ConeProgram& program, int i) const {
    return i < first_soft() ? 1 : roles_.soft_limits[i - first_soft()].upper.scale(program);
  }

  const RowRoles& roles_;
  const std::vector<int>& position_of_unknown_;
  Intervals intervals_;
  std::vector<Penalty> penalties_;
  std::vector<int> limited_by_rows_;  ///< The constraints on single unknowns whose limits can change.
  std::vector<int> row_of_slack_;
  /// The rows, without the zeros that a dense parameter may hold.
  std::vector<int> term_starts_;
  std::vector<Term> terms_;
};

}  // namespace vexity::active_set
