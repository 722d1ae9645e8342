#include "expr/nodes/complex.hpp"

#include "expr/nodes/constant.hpp"
#include "expr/printer.hpp"

namespace vexity {
namespace detail {
namespace {

class ComplexNode final : public Node {
 public:
  ComplexNode(Expr real, Expr imaginary, std::optional<Expr> written)
      : Node(Kind::complex, real.shape(), false),
        display(std::move(written)),
        args_{std::move(real), std::move(imaginary)} {
    analyse(args_, {}, 0);
  }

  // Complex numbers have no order.
  Monotonicity monotonicity(int /*index*/) const override { return Monotonicity::none; }

  void evaluate(const Operands& /*operands*/, double* /*result*/) const override {
    fail<ValueError>("{} is complex", brief(share(*this)));
  }
  Expr with_args(Args args) const override { return complex_of(args[0], args[1]); }

  void print(Printer& printer) const override {
    if (display) {
      display->node().print(printer);
      return;
    }
    printer.binds(Precedence::sum);
    printer.operand(args_[0], Precedence::sum);
    printer.text(" + 1im * ");
    printer.operand(args_[1], Precedence::unary);
  }

  std::optional<Expr> display;

 private:
  std::array<Expr, 2> args_;
};

}  // namespace

Expr complex_of(Expr real, Expr imaginary, std::optional<Expr> display) {
  if (!real.node().holds(holds_variable | holds_parameter) &&
      !imaginary.node().holds(holds_variable | holds_parameter)) {
    display.reset();
  }
  return make<ComplexNode>(std::move(real), std::move(imaginary), std::move(display));
}

const std::optional<Expr>& complex_display(const Node& node) { return as<ComplexNode>(node).display; }

Expr real_part(const Expr& expr) { return expr.is_complex() ? expr.node().args()[0] : expr; }

Expr imaginary_part(const Expr& expr) {
  if (expr.is_complex()) return expr.node().args()[1];
  if (expr.shape().is_scalar()) return 0;
  return make<ConstantNode>(CscMatrix(expr.node().rows(), expr.node().cols()));
}

Expr on_both_parts(Expr display) {
  const Node& operation = display.node();
  std::vector<Expr> real;
  std::vector<Expr> imaginary;
  for (const Expr& argument : operation.args()) {
    real.push_back(real_part(argument));
    imaginary.push_back(imaginary_part(argument));
  }
  return complex_of(operation.with_args(real), operation.with_args(imaginary), display);
}

Expr on_four_products(Expr display) {
  const Node& operation = display.node();
  const Expr& a = operation.args()[0];
  const Expr& b = operation.args()[1];
  const auto times = [&](const Expr& left, const Expr& right) { return operation.with_args(std::array{left, right}); };
  const Expr both_real = times(real_part(a), real_part(b));
  if (!a.is_complex()) return complex_of(both_real, times(a, imaginary_part(b)), display);
  if (!b.is_complex()) return complex_of(both_real, times(imaginary_part(a), b), display);
  return complex_of(both_real - times(imaginary_part(a), imaginary_part(b)),
                    times(real_part(a), imaginary_part(b)) + times(imaginary_part(a), real_part(b)), display);
}

}  // namespace detail

Expr::Expr(std::complex<double> value) : Expr(from_parts(value.real(), value.imag())) {}

Expr Expr::from_parts(const Expr& real, const Expr& imaginary) { return detail::complex_of(real, imaginary); }

}  // namespace vexity
