#include "expr/nodes/quadratic.hpp"

#include "expr/operand.hpp"
#include "expr/printer.hpp"

namespace vexity::detail {
namespace {

class QuadraticNode final : public Node {
 public:
  explicit QuadraticNode(std::vector<Expr> args)
      : Node(Kind::quadratic, args.size() == 1 ? args[0].shape() : Shape{}), args_(std::move(args)) {
    analyse(args_, {0, infinity}, 0);
  }

  Curvature own_curvature() const override { return Curvature::convex; }
  Monotonicity monotonicity(int /*index*/) const override { return Monotonicity::none; }

  void evaluate(const Operands& operands, double* result) const override {
    if (args_.size() == 1) {
      AtomResult(result, rows(), cols()) = operands[0].matrix().cwiseAbs2();
    } else {
      *result = quadratic_value(operands[0], operands[1]);
    }
  }

  bool takes_sparse(int index) const override { return index == 1; }
  Expr with_args(Args args) const override { return quadratic({args.begin(), args.end()}); }
  void print(Printer& printer) const override { printer.call(args_.size() == 1 ? "square" : "quad_form", args_); }

 private:
  std::vector<Expr> args_;
};

}  // namespace

Expr quadratic(std::vector<Expr> args) { return folded(make<QuadraticNode>(std::move(args))); }

bool is_selection_of_variable(const Expr& x) {
  const Node* node = &x.node();
  while (node->kind() == Kind::select || node->kind() == Kind::alias) node = &node->arg(0);
  return node->kind() == Kind::variable;
}

double quadratic_value(const Operand& x, const Operand& P) {
  double sum = 0;
  if (P.pattern == nullptr) {
    const Eigen::Map<const Eigen::VectorXd> column(x.data, P.shape.rows);
    for (Index j = 0; j < P.shape.cols; ++j) sum += P.matrix().col(j).dot(column) * column(j);
    return sum;
  }
  for_each_stored(P, [&](Index i, Index j, double value) { sum += value * x.data[i] * x.data[j]; });
  return sum;
}

}  // namespace vexity::detail
