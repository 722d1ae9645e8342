#pragma once

#include "expr/node.hpp"

namespace vexity::detail {

/// a + b or a - b. Either may be a scalar.
class AddNode final : public Node {
 public:
  AddNode(const Expr& a, const Expr& b, bool subtracts);

  bool subtracts() const { return flag_; }

  Monotonicity monotonicity(int index) const override {
    return index == 1 && subtracts() ? Monotonicity::decreasing : Monotonicity::increasing;
  }
  void evaluate(const Operands& operands, double* result) const override;
  Expr with_args(Args args) const override { return subtracts() ? args[0] - args[1] : args[0] + args[1]; }
  bool same_operation(const Node& other) const override { return subtracts() == as<AddNode>(other).subtracts(); }
  void print(Printer& printer) const override;

 private:
  std::array<Expr, 2> args_;
};

}  // namespace vexity::detail
