#pragma once

#include <vexity/cone/cone_program.hpp>

#include "base/sparse.hpp"

namespace vexity::mip {

struct Term {
  int variable;
  double coefficient;
};

/// A constant plus a sum of terms, each with another variable.
struct Affine {
  static Affine of(int variable, double coefficient = 1) { return {{{variable, coefficient}}}; }

  bool is_constant() const { return terms.empty(); }
  bool is_zero() const { return terms.empty() && constant == 0; }
  double at(ConstSpan x) const;
  /// The sum of the absolute values of the constant and the terms. Errors of `at` are relative to this.
  double magnitude_at(ConstSpan x) const;
  Affine times(double factor) const;

  /// A variable may then have several terms, until `merge`.
  void add(double weight, const Affine& other);
  /// Sorts the terms, sums those of one variable, and drops a sum that is 0 but for rounding.
  void merge();

  std::vector<Term> terms{};
  double constant = 0;
  /// The magnitudes of the terms that presolve has moved into the constant. Its rounding is relative to these.
  double absorbed = 0;
};

/// a f + b g
Affine combination(double a, const Affine& f, double b, const Affine& g);

/// One cone that is not linear, with what must lie in it.
struct CurvedCone {
  Cone cone;
  std::vector<Affine> entries;

  /// The number of entries before w in a second-order cone (t, w), a rotated one (u, v, w) or a power cone (x, y, w).
  int heads() const { return cone.kind == ConeKind::second_order && !cone.rotated ? 1 : 2; }
};

/// A second-order cone, plain or rotated, with these entries.
CurvedCone second_order_cone(std::vector<Affine> entries, bool rotated);

/// A cone program row by row, in which form it is easy to edit.
struct RowForm {
  explicit RowForm(const ConeProgram& program);

  /// Its rows are the equalities, the inequalities and the curved cones, in this order.
  ConeProgram relaxation() const;
  /// The same with its integers.
  ConeProgram program() const;
  int linear_rows() const { return length(equalities) + length(inequalities); }
  int variables() const { return length(lower); }
  std::vector<int> integers() const;
  /// Entries w with |w|^2 = x'Px.
  std::vector<Affine> quadratic_roots() const;
  bool is_binary(int j) const { return is_integer[j] != 0 && lower[j] == 0 && upper[j] == 1; }
  /// Returns the new variable, which is continuous and free.
  int add_variable();

  /// Calls visit(row) for each equality, inequality and entry of a cone.
  template <class Visit>
  void for_each_row(Visit visit) {
    for (Affine& row : equalities) visit(row);
    for (Affine& row : inequalities) visit(row);
    for (CurvedCone& curved : cones) {
      for (Affine& entry : curved.entries) visit(entry);
    }
  }

  Affine objective;
  std::vector<Triplet> quadratic;    ///< The upper triangle of P.
  std::vector<Affine> equalities;    ///< Each is 0.
  std::vector<Affine> inequalities;  ///< Each is at least 0.
  std::vector<CurvedCone> cones;
  Vector lower;
  Vector upper;
  std::vector<char> is_integer;
};

}  // namespace vexity::mip
