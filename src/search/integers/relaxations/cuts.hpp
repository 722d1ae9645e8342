#pragma once

#include "search/integers/formulation/row_form.hpp"

// Linear inequalities that a curved cone implies. Each is an Affine that must not be negative.
//
// For any point y of the dual cone, y's >= 0 holds for all s in the cone. Coey, Lubin and Vielma (2020) call that a K*
// cut. The cuts from the duals of a conic solve give an LP the same optimum, and those from a certificate make it
// infeasible too. Here each y is first moved onto an extreme ray of the dual cone, which only strengthens its cut, and
// keeps it valid whatever error the solve had.

namespace vexity::mip {

class ConeCutter {
 public:
  /// Both must outlive this. `sizes` has the typical size of each variable.
  ConeCutter(const CurvedCone& curved, const RowForm& form, ConstSpan sizes);

  /// Adds the signs that the cone implies for its entries.
  void add_first_cuts(std::vector<Affine>& cuts) const;
  /// `dual` has one number for each entry.
  void add_dual_cuts(ConstSpan dual, std::vector<Affine>& cuts) const;
  /// Adds cuts that x may violate, if it is outside the cone or outside the convex hull of its integer points.
  void separate(ConstSpan x, std::vector<Affine>& cuts) const;

 private:
  /// The weights of the entries in a cut of a cone with three.
  using Weights = std::array<double, 3>;

  Affine cut_of(ConstSpan weights) const;
  Weights power_tangent(double ratio, double sign) const;
  void add_deepest(std::span<const Weights> candidates, ConstSpan s, std::vector<Affine>& cuts) const;
  void add_norm_cut(ConstSpan direction, double sign, std::vector<Affine>& cuts) const;
  void add_eigenvector_cuts(ConstSpan packed, bool is_dual, std::vector<Affine>& cuts) const;
  void separate_power(ConstSpan s, std::vector<Affine>& cuts) const;
  void separate_exponential(ConstSpan s, std::vector<Affine>& cuts) const;

  const CurvedCone* curved_;
  const RowForm* form_;
  Vector sizes_;  ///< The typical size of each entry.
  Vector reach_;  ///< The same without its constant.
};

}  // namespace vexity::mip
