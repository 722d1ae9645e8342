#pragma once

#include "expr/node.hpp"

namespace vexity::detail {

/// A product of two arguments, which is affine where one of them is free of variables.
class BilinearNode : public Node {
 public:
  Curvature own_curvature() const final {
    return arg(0).holds(holds_variable) && arg(1).holds(holds_variable) ? Curvature::unknown : Curvature::affine;
  }

  Monotonicity monotonicity(int index) const final {
    const Interval factor = arg(1 - index).range();
    return factor == Interval{0, 0} ? Monotonicity::both : by_sign(factor);
  }

 protected:
  BilinearNode(Kind kind, Shape shape, const Expr& a, const Expr& b) : Node(kind, shape), args_{a, b} {}

  std::array<Expr, 2> args_;
};

}  // namespace vexity::detail
