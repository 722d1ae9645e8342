#include "atoms/library.hpp"

namespace vexity {
namespace detail {
namespace {

/// x log(x / y), plus y - x for the divergence.
class RelEntr final : public EntrywiseAtom {
 public:
  explicit RelEntr(bool divergence)
      : EntrywiseAtom(divergence ? "kl_div" : "rel_entr", Curvature::convex), divergence_(divergence) {}

  Interval range(Args /*args*/) const override { return divergence_ ? Interval{0, infinity} : Interval{}; }
  Monotonicity monotonicity(std::size_t index, Args /*args*/) const override {
    return index == 1 && !divergence_ ? Monotonicity::decreasing : Monotonicity::none;
  }

  double value(const Operands& args, Index k) const override {
    const double x = args.at_least(args[0].promoted(k), 0);
    const double y = args.at_least(args[1].promoted(k), 0);
    if (std::isnan(x + y)) return not_a_number;
    const bool at_edge = x == 0 || (y == 0 && x <= args.edge_slack);
    return (at_edge ? 0 : x * std::log(x / std::abs(y))) + (divergence_ ? y - x : 0);
  }
  double slope(const Operands& args, Index k, std::size_t index) const override {
    const double ratio = args[0].promoted(k) / args[1].promoted(k);
    return index == 0 ? std::log(ratio) + (divergence_ ? 0 : 1) : (divergence_ ? 1 : 0) - ratio;
  }

  Expr expand(Args args, Expansion& expansion) const override {
    const Variable t(shape(args));
    expansion.require(exponential_cone(-t, args[0], args[1]));
    return divergence_ ? t - args[0] + args[1] : Expr(t);
  }

 private:
  bool divergence_;
};

}  // namespace
}  // namespace detail

Expr rel_entr(const Expr& x, const Expr& y) { return detail::call_new<detail::RelEntr>({x, y}, false); }
Expr kl_div(const Expr& x, const Expr& y) { return detail::call_new<detail::RelEntr>({x, y}, true); }

}  // namespace vexity
