#pragma once

#include "expr/node.hpp"

namespace vexity::detail {

/// The sum of all entries, of each row or of each column.
class TotalNode final : public Node {
 public:
  TotalNode(const Expr& x, Axis axis);

  Axis axis() const { return axis_; }

  void evaluate(const Operands& operands, double* result) const override;
  bool takes_sparse(int /*index*/) const override { return true; }
  Expr with_args(Args args) const override;
  bool same_operation(const Node& other) const override { return axis_ == as<TotalNode>(other).axis_; }
  void print(Printer& printer) const override;

 private:
  Expr arg_;
  Axis axis_;
};

Expr total(const Expr& x, Axis axis);

}  // namespace vexity::detail
