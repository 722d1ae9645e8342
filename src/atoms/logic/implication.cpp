#include "atoms/logic/implication.hpp"

#include <vexity/atoms/logic.hpp>

#include "atoms/logic/boolean.hpp"
#include "expr/relation.hpp"

namespace vexity {
namespace detail {
namespace {

constexpr std::string_view implication_name = "violation_if";

double end_of(Interval range, bool is_upper) { return is_upper ? range.upper : range.lower; }

// Follows an infinite end of a range down to the variable, parameter or function that it comes from.
std::string missing_bound(const Expr& side, bool is_upper) {
  const Expr* culprit = &side;
  for (bool has_moved = true; has_moved;) {
    has_moved = false;
    const Node& node = culprit->node();
    for (int k = 0; k < length(node.args()) && !has_moved; ++k) {
      const Monotonicity way = node.monotonicity(k);
      for (const bool end : {is_upper, !is_upper}) {
        const bool matters = way == Monotonicity::none || (way == Monotonicity::increasing) == (end == is_upper);
        if (has_moved || !matters || std::isfinite(end_of(node.args()[k].range(), end))) continue;
        culprit = &node.args()[k];
        is_upper = end;
        has_moved = true;
      }
    }
  }
  return fmt::format("{} has no {} bound", brief(*culprit), is_upper ? "upper" : "lower");
}

/// The arguments are z, and then pairs a and b. Its entries are those of each a - b where z is 1, and 0 elsewhere. It
/// only ever stands in the constraint that it is at most 0.
class ViolationIf final : public LibraryAtom {
 public:
  /// `known` has a range for each argument, or is empty.
  explicit ViolationIf(std::vector<Interval> known)
      : LibraryAtom(std::string(implication_name), Curvature::convex), known_(std::move(known)) {}

  Interval range_of(Args args, std::size_t index) const {
    return known_.empty() ? args[index].range() : with_range(args[index], known_[index]).range();
  }

  Shape shape(Args args) const override {
    Index entries = 0;
    for (std::size_t k = 1; k < args.size(); k += 2)
      entries += entries_of_pair(args[0].shape(), args[k].shape(), args[k + 1].shape());
    return {entries, 1};
  }

  Interval range(Args args) const override {
    Interval all{0, 0};
    for (std::size_t k = 1; k < args.size(); k += 2) all = hull(all, range_of(args, k) - range_of(args, k + 1));
    return all;
  }

  Monotonicity monotonicity(std::size_t index, Args /*args*/) const override {
    if (index == 0) return Monotonicity::none;
    return index % 2 == 1 ? Monotonicity::increasing : Monotonicity::decreasing;
  }

  void evaluate(const Operands& args, AtomResult result) const override {
    Index at = 0;
    for (std::size_t k = 1; k < args.values.size(); k += 2) {
      for (Index entry = 0; entry < entries_of_pair(args[0].shape, args[k].shape, args[k + 1].shape); ++entry)
        result(at++) = is_true(args[0].promoted(entry)) ? args[k].promoted(entry) - args[k + 1].promoted(entry) : 0;
    }
  }

  Expr expand(Args args, Expansion& /*expansion*/) const override {
    std::vector<Expr> rows;
    for (std::size_t k = 1; k < args.size(); k += 2) {
      const auto limit_of = [&](std::size_t index, bool is_upper) -> Expr {
        const Expr& side = args[index];
        // A side without variables is its own limit, whatever values its parameters get.
        if (!side.node().holds(holds_variable)) return side;
        if (const double end = end_of(range_of(args, index), is_upper); std::isfinite(end)) return end;
        fail<ValueError>("implies needs a limit on how far {} can exceed {}, but {}; give it one that is a number",
                         brief(args[k]), brief(args[k + 1]), missing_bound(side, is_upper));
      };
      const Expr big_m = pos(limit_of(k, true) - limit_of(k + 1, false));
      rows.push_back(vec(args[k] - args[k + 1] - multiply(big_m, 1 - args[0])));
    }
    return vstack(std::move(rows));
  }

 private:
  static Index entries_of_pair(Shape z, Shape a, Shape b) {
    return (!z.is_scalar() ? z : a.is_scalar() ? b : a).size();
  }

  std::vector<Interval> known_;
};

}  // namespace

bool is_implication(const Node& node) { return calls_builtin(node, implication_name); }

Expr with_remembered_ranges(const Expr& implication) {
  const Args args = implication.node().args();
  const auto& atom = static_cast<const ViolationIf&>(as<CallNode>(implication.node()).atom());
  std::vector<Interval> ranges;
  ranges.reserve(args.size());
  for (std::size_t index = 0; index < args.size(); ++index) ranges.push_back(atom.range_of(args, index));
  return call_new<ViolationIf>({args.begin(), args.end()}, ranges);
}

}  // namespace detail

Constraint logic::implies(const Expr& z, const std::vector<Constraint>& constraints) {
  detail::require_boolean("implies", z);
  std::vector<Expr> args = {z};
  for (const Constraint& constraint : constraints) {
    const Relation relation = constraint.relation();
    if (!compares(relation))
      fail<ValueError>(
          "implies takes no cone constraint; state it with a function, as in norm(x) <= t or lambda_min(X) >= 0");
    if (!z.shape().is_scalar() && !constraint.shape().is_scalar() && z.shape() != constraint.shape()) {
      fail<ShapeError>("the condition of implies is {}, but the constraint {} is {}", to_string(z.shape()),
                       to_string(constraint), to_string(constraint.shape()));
    }
    if (relation != Relation::greater_equal) args.insert(args.end(), {constraint.left(), constraint.right()});
    if (relation != Relation::less_equal) args.insert(args.end(), {constraint.right(), constraint.left()});
  }
  if (constraints.empty()) args.insert(args.end(), {Expr(0), Expr(0)});
  return detail::call_new<detail::ViolationIf>(std::move(args), std::vector<Interval>()) <= 0;
}

}  // namespace vexity
