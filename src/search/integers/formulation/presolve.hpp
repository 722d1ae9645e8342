#pragma once

#include "base/deadline.hpp"
#include "search/integers/formulation/row_form.hpp"

namespace vexity::mip {

/// A smaller program with the same integer points. A search has no duals, so unlike `simplify` this may change
/// coefficients and use integrality. It
///   - turns rows with one variable into bounds, and drops rows that the bounds imply;
///   - substitutes fixed variables, and continuous ones that an equality ties to one other;
///   - drops entries of second-order cones that are 0, and makes a cone linear where constants have left it so;
///   - tightens the bounds of integers by propagation, and cuts each large M down to what the ranges need.
/// A contradiction is left in, for the solve of the root to prove.
class Presolved {
 public:
  /// With `is_on` false, the form is the program as it is.
  Presolved(const ConeProgram& program, bool is_on, const Deadline& deadline);

  const RowForm& form() const { return form_; }
  /// A point of the program from one of the form, which may have more entries at its end.
  Vector original_point(ConstSpan x) const;
  /// The entries of a point of the program that the form has kept.
  Vector kept_entries(ConstSpan x) const;

 private:
  /// What has become of a variable: `factor` times another, plus `shift`. Without a variable it is fixed.
  struct Image {
    int variable;
    double factor = 1;
    double shift = 0;
  };

  void run_pass();
  Image resolved(Image image) const;
  /// Returns the magnitudes of what was summed for the constant.
  double substitute(Affine& row) const;
  /// These return whether the row is no longer needed.
  bool absorb_equality(Affine& row);
  bool absorb_inequality(Affine& row);
  bool absorb_cone(CurvedCone& curved);
  bool eliminate(const Affine& row, Term gone, Term kept, double magnitude);
  /// For coefficient * variable + constant >= 0. Returns false, and changes nothing, if that leaves no value.
  bool take_bound(Term term, double constant, double magnitude);
  void use_propagated_ranges();
  void renumber();

  RowForm form_;
  std::vector<Image> images_;  ///< Within a pass, in terms of the form's variables. Each starts as itself.
  std::vector<char> is_quadratic_;
  std::vector<Image> originals_;  ///< The variables of the program, in terms of the form's.
  std::vector<int> kept_;         ///< The reverse.
  bool has_changed_ = true;
};

}  // namespace vexity::mip
