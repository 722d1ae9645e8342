#include "expr/nodes/alias.hpp"

#include "expr/nodes/complex.hpp"
#include "expr/printer.hpp"

namespace vexity {
namespace detail {
namespace {

/// Stands for its body in all but print.
class AliasNode final : public Node {
 public:
  AliasNode(Expr body, Expr written)
      : Node(Kind::alias, body.shape(), false), display(std::move(written)), body_(std::move(body)) {
    analyse({&body_, 1}, body_.range(), 0);
  }

  void evaluate(const Operands& operands, double* result) const override {
    std::copy_n(operands[0].data, size(), result);
  }
  Expr with_args(Args args) const override { return args[0]; }
  void print(Printer& printer) const override { display.node().print(printer); }

  Expr display;

 private:
  Expr body_;
};

/// A call as it is printed. It is no part of any graph that is evaluated or lowered.
class LabelNode final : public Node {
 public:
  LabelNode(std::string name, std::vector<Expr> args, std::string suffix, bool infix)
      : Node(Kind::label, {}),
        name_(std::move(name)),
        suffix_(std::move(suffix)),
        args_(std::move(args)),
        infix_(infix) {
    analyse(args_, {}, 0);
  }

  void evaluate(const Operands& /*operands*/, double* /*result*/) const override {
    fail<Error>("a label has no value");
  }
  Expr with_args(Args /*args*/) const override { return share(*this); }

  void print(Printer& printer) const override {
    if (infix_) {
      printer.infix(args_[0], name_, args_[1], Precedence::product);
    } else {
      printer.call(name_, args_, suffix_);
    }
  }

 private:
  std::string name_;
  std::string suffix_;
  std::vector<Expr> args_;
  bool infix_;
};

}  // namespace

Expr shown_as(const Expr& display, const Expr& body) {
  if (body.is_complex()) return complex_of(real_part(body), imaginary_part(body), display);
  return body.node().kind() == Kind::constant ? body : make<AliasNode>(body_of(body), display);
}

Expr named_call(std::string name, std::vector<Expr> args, std::string suffix, const Expr& body) {
  return shown_as(make<LabelNode>(std::move(name), std::move(args), std::move(suffix), false), body);
}

Expr named_infix(const Expr& left, std::string symbol, const Expr& right, const Expr& body) {
  return shown_as(make<LabelNode>(std::move(symbol), std::vector{left, right}, "", true), body);
}

const Expr& body_of(const Expr& expr) { return expr.node().kind() == Kind::alias ? expr.node().args()[0] : expr; }

const Node& as_written(const Node& node) {
  if (node.kind() == Kind::alias) return as<AliasNode>(node).display.node();
  if (node.kind() != Kind::complex) return node;
  const std::optional<Expr>& display = complex_display(node);
  return display ? display->node() : node;
}

}  // namespace detail

Expr alias(std::string name, std::vector<Expr> args, const Expr& body) {
  return detail::named_call(std::move(name), std::move(args), "", body);
}

}  // namespace vexity
