#include <numeric>

#include <vexity/atoms/logic.hpp>

#include "atoms/logic/boolean.hpp"
#include "expr/nodes/leaf.hpp"
#include "expr/operand.hpp"
#include "expr/traversal.hpp"

namespace vexity {
namespace detail {
namespace {

/// And, Or or Xor. Its graph implementation holds with equality at whole points, so it counts as affine.
class Connective final : public EntrywiseAtom {
 public:
  enum class Truth : std::uint8_t { all, any, odd };

  Connective(std::string name, Truth truth) : EntrywiseAtom(std::move(name), Curvature::affine), truth_(truth) {}

  Interval range(Args /*args*/) const override { return {0, 1}; }
  Monotonicity monotonicity(std::size_t /*index*/, Args /*args*/) const override { return Monotonicity::none; }

  double value(const Operands& args, Index k) const override {
    const auto true_terms =
        std::ranges::count_if(args.values, [k](const Operand& term) { return is_true(term.promoted(k)); });
    if (truth_ == Truth::odd) return count(true_terms % 2);
    return true_terms >= (truth_ == Truth::all ? std::ssize(args.values) : 1) ? 1 : 0;
  }
  double slope(const Operands& /*args*/, Index /*k*/, std::size_t /*index*/) const override { return 0; }

  Expr expand(Args args, Expansion& expansion) const override {
    if (truth_ == Truth::odd) {
      const auto with = [&](const Expr& a, const Expr& b) { return either(a, b, shape(args), expansion); };
      return std::accumulate(args.begin() + 1, args.end(), args[0], with);
    }
    const Variable y(shape(args), {.boolean = true});
    const Expr total = std::accumulate(args.begin() + 1, args.end(), args[0]);
    for (const Expr& term : args) expansion.require(truth_ == Truth::all ? y <= term : y >= term);
    expansion.require(truth_ == Truth::all ? y >= total - count(std::ssize(args) - 1) : y <= total);
    return y;
  }

 private:
  // The four faces of the tetrahedron whose corners are the rows of the truth table of y = a xor b.
  static Expr either(const Expr& a, const Expr& b, Shape shape, Expansion& expansion) {
    const Variable y(shape, {.boolean = true});
    for (const Constraint& face : {y >= a - b, y >= b - a, y <= a + b, y <= 2 - a - b}) expansion.require(face);
    return y;
  }

  Truth truth_;
};

// Whether the node has whole entries if its arguments have.
bool keeps_whole(const Node& node) {
  switch (node.kind()) {
    case Kind::variable:
      return as<VariableNode>(node).integer;
    case Kind::parameter:
      return as<ParameterNode>(node).options().integer || as<ParameterNode>(node).options().boolean;
    case Kind::constant: {
      const Operand value = *constant_value(share(node));
      bool is_whole = true;
      for (Index k = 0; k < node.size() && is_whole; ++k)
        is_whole = entry_of(value, k) == std::round(entry_of(value, k));
      return is_whole;
    }
    case Kind::atom:
    case Kind::complex:
    case Kind::quadratic:
      return false;
    default:
      return true;
  }
}

bool is_whole(const Expr& x) {
  std::vector<const Node*> pending = {&x.node()};
  for (NodeMap<bool> seen; !pending.empty();) {
    const Node& node = *pending.back();
    pending.pop_back();
    const bool is_connective =
        node.kind() == Kind::atom && dynamic_cast<const Connective*>(&as<CallNode>(node).atom()) != nullptr;
    if (is_connective || !seen.insert(node, true).second) continue;
    if (!keeps_whole(node)) return false;
    for (const Expr& argument : node.args()) pending.push_back(&argument.node());
  }
  return true;
}

Expr connect(std::string name, Connective::Truth truth, std::vector<Expr> terms) {
  if (terms.empty()) fail<ShapeError>("{} needs at least one term", name);
  for (const Expr& term : terms) require_boolean(name, term);
  return terms.size() == 1 ? terms[0] : call_new<Connective>(std::move(terms), name, truth);
}

}  // namespace

void require_boolean(std::string_view function, const Expr& x) {
  if (x.size() > 0 && !(is_whole(x) && Interval{0, 1}.contains(x.range())))
    fail<ValueError>("{} needs a boolean, but {} may be other than 0 and 1; declare its variables boolean", function,
                     brief(x));
}

}  // namespace detail

namespace logic {

using Truth = detail::Connective::Truth;

Expr Not(const Expr& x) {
  detail::require_boolean("Not", x);
  return alias("Not", {x}, 1 - x);
}

Expr And(std::vector<Expr> terms) { return detail::connect("And", Truth::all, std::move(terms)); }
Expr Or(std::vector<Expr> terms) { return detail::connect("Or", Truth::any, std::move(terms)); }
Expr Xor(std::vector<Expr> terms) { return detail::connect("Xor", Truth::odd, std::move(terms)); }

Expr implies(const Expr& x, const Expr& y) {
  for (const Expr* term : {&x, &y}) detail::require_boolean("implies", *term);
  return alias("implies", {x, y}, Or(Not(x), y));
}

Expr iff(const Expr& x, const Expr& y) {
  for (const Expr* term : {&x, &y}) detail::require_boolean("iff", *term);
  return alias("iff", {x, y}, Not(Xor(x, y)));
}

}  // namespace logic
}  // namespace vexity
