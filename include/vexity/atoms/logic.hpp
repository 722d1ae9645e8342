#pragma once

#include <vector>

#include <vexity/expr/constraint.hpp>

#pragma GCC visibility push(default)

/// Logic on boolean expressions, under CVXPY's names.
///
/// An expression is boolean if its entries can only be 0 or 1: a `boolean` variable or parameter, such a constant, a
/// result of these functions, entries of any of those, or 1 - z. Any other argument throws ValueError. The functions
/// work entry by entry, with scalars repeated. Their results are exact, so they are affine and may stand anywhere.
/// To require one, write `logic::Or(a, b) == 1`.
namespace vexity::logic {

Expr Not(const Expr& x);
/// These three need at least one term. Xor is 1 where an odd number of the terms are.
Expr And(std::vector<Expr> terms);
Expr Or(std::vector<Expr> terms);
Expr Xor(std::vector<Expr> terms);
Expr implies(const Expr& x, const Expr& y);
Expr iff(const Expr& x, const Expr& y);

template <class... More>
Expr And(const Expr& x, const Expr& y, const More&... more) {
  return And(std::vector<Expr>{x, y, Expr(more)...});
}
template <class... More>
Expr Or(const Expr& x, const Expr& y, const More&... more) {
  return Or(std::vector<Expr>{x, y, Expr(more)...});
}
template <class... More>
Expr Xor(const Expr& x, const Expr& y, const More&... more) {
  return Xor(std::vector<Expr>{x, y, Expr(more)...});
}

/// The constraints must hold where the boolean z is 1. It is a scalar, or has the shape of each constraint.
///
/// Vexity writes a <= b as a - b <= M (1 - z), and derives M from the bounds of the variables: those that are declared,
/// and those that other constraints of the problem state as `x <= 10` does. If one is missing, compiling the problem
/// throws ValueError and names it. A cone constraint throws ValueError at once.
[[nodiscard]] Constraint implies(const Expr& z, const std::vector<Constraint>& constraints);
[[nodiscard]] inline Constraint implies(const Expr& z, const Constraint& constraint) {
  return implies(z, std::vector{constraint});
}

}  // namespace vexity::logic

namespace vexity {

using logic::iff;
using logic::implies;

}  // namespace vexity

#pragma GCC visibility pop
