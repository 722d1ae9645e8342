#include "atoms/library.hpp"

namespace vexity {
namespace detail {
namespace {

class Abs final : public EntrywiseAtom {
 public:
  Abs() : EntrywiseAtom("abs", Curvature::convex) {}

  Interval range(Args args) const override { return magnitude(args[0].range()); }
  Monotonicity monotonicity(std::size_t /*index*/, Args args) const override { return by_sign(args[0].range()); }
  double value(const Operands& args, Index k) const override { return std::abs(args[0].data[k]); }

  std::optional<Expr> in_logarithms(Args logs) const override { return logs[0]; }
  double slope(const Operands& args, Index k, std::size_t /*index*/) const override { return sign_of(args[0].data[k]); }

  Expr expand(Args args, Expansion& expansion) const override {
    const Variable t(args[0].shape());
    expansion.require(args[0] <= t);
    expansion.require(-t <= args[0]);
    return t;
  }
};

}  // namespace
}  // namespace detail

Expr abs(const Expr& x) {
  using namespace detail;
  if (!x.is_complex()) return call_new<Abs>({x});
  return alias("abs", {x}, reshaped(norm(real_columns(as_row(x)), each_column), x.shape()));
}

}  // namespace vexity
