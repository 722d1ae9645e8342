#include "expr/nodes/add.hpp"

#include "expr/nodes/complex.hpp"
#include "expr/nodes/constant.hpp"
#include "expr/operand.hpp"
#include "expr/printer.hpp"

namespace vexity {
namespace detail {
namespace {

Expr add_or_subtract(const Expr& a, const Expr& b, bool subtracts) {
  if (a.node().kind() == Kind::constant && a.shape() == b.shape()) {
    const auto first = sparse_constant_value(a);
    const auto second = sparse_constant_value(b);
    if (first && second) return sparse_view(*first) + (subtracts ? -1.0 : 1.0) * sparse_view(*second);
  }
  Expr sum = make<AddNode>(a, b, subtracts);
  if (a.node().kind() == Kind::complex || b.node().kind() == Kind::complex) return on_both_parts(std::move(sum));
  return folded(std::move(sum));
}

}  // namespace

AddNode::AddNode(const Expr& a, const Expr& b, bool subtracts)
    : Node(Kind::add, common_shape(subtracts ? "subtraction" : "addition", a, b)), args_{a, b} {
  flag_ = subtracts;
  analyse(args_, a.node().range() + (subtracts ? -b.node().range() : b.node().range()), subtracts ? 1 : 0);
}

void AddNode::evaluate(const Operands& operands, double* result) const {
  const double sign = subtracts() ? -1 : 1;
  for (int k = 0; k < size(); ++k) result[k] = operands[0].promoted(k) + sign * operands[1].promoted(k);
}

void AddNode::print(Printer& printer) const {
  printer.infix(args_[0], subtracts() ? " - " : " + ", args_[1], Precedence::sum);
}

}  // namespace detail

Expr operator+(const Expr& a, const Expr& b) { return detail::add_or_subtract(a, b, false); }
Expr operator-(const Expr& a, const Expr& b) { return detail::add_or_subtract(a, b, true); }
Expr& Expr::operator+=(const Expr& other) & { return *this = *this + other; }
Expr& Expr::operator-=(const Expr& other) & { return *this = *this - other; }

}  // namespace vexity
