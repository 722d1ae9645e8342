#pragma once

#include "cone/cones.hpp"
#include "linalg/symmetric.hpp"

namespace vexity {

/// The componentwise backward error of a point as a member of one cone (Oettli and Prager, 1964): the least e for which
/// moving each entry by at most e times its own scale brings the point into the cone. It is the same in any units.
/// A semidefinite matrix moves only on its diagonal. Allocates only when constructed.
class ComponentwiseGauge {
 public:
  explicit ComponentwiseGauge(const std::vector<Cone>& cones) : matrix_(largest_matrix_order(cones)) {}

  /// These return the larger of `known` and the error, which on a curved cone is rounded up by at most a factor of 2.
  double primal_error(const Cone& cone, ConstSpan v, ConstSpan scale, double known = 0) {
    return error(cone, {v, scale, false}, known);
  }
  double dual_error(const Cone& cone, ConstSpan v, ConstSpan scale, double known = 0) {
    return error(cone, {v, scale, true}, known);
  }

 private:
  struct Candidate {
    ConstSpan v;
    ConstSpan scale;
    bool dual;
  };

  double error(const Cone& cone, const Candidate& point, double known);
  bool reaches(const Cone& cone, const Candidate& point, double e);
  bool reaches_semidefinite(int order, const Candidate& point, double e);

  linalg::Square matrix_;
};

}  // namespace vexity
