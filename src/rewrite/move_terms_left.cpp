#include "expr/relation.hpp"
#include "rewrite/appending.hpp"

namespace vexity {
namespace rewrite {
namespace {

class MoveTermsLeft final : public AppendingReduction {
 public:
  MoveTermsLeft() : AppendingReduction("move_terms_left") {}
  bool accepts(const Model& model) const override { return std::ranges::any_of(model.constraints, has_right_side); }

 private:
  static bool has_right_side(const Constraint& constraint) {
    const Expr& right = constraint.right();
    return compares(constraint.relation()) &&
           (right.curvature() != Curvature::constant || right.is_complex() || right.range() != Interval{0, 0});
  }

  void rewrite(Model& model) const override {
    for (Constraint& constraint : model.constraints) {
      if (!has_right_side(constraint)) continue;
      constraint =
          Constraint(constraint.relation(), constraint.left() - constraint.right(), 0).named(constraint.name());
    }
  }
};

}  // namespace
}  // namespace rewrite

std::shared_ptr<const Reduction> move_terms_left() { return std::make_shared<rewrite::MoveTermsLeft>(); }

}  // namespace vexity
