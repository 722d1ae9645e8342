#include "rewrite/implications.hpp"

#include "atoms/logic/implication.hpp"
#include "dcp/bounds.hpp"
#include "expr/nodes/alias.hpp"
#include "expr/transformer.hpp"

namespace vexity::rewrite {
namespace {

class StatedRanges final : public detail::Transformer {
 public:
  explicit StatedRanges(const Model& model)
      : Transformer(detail::holds_variable | detail::holds_parameter), bounds_(model) {}

 private:
  Expr finish(const Expr& old, Expr rebuilt) override {
    if (detail::is_implication(rebuilt.node())) return detail::with_remembered_ranges(rebuilt);
    return detail::with_range(rebuilt, bounds_.range_of(old));
  }

  dcp::EntryBounds bounds_;
};

}  // namespace

void bound_implications(Model& model) {
  std::optional<StatedRanges> ranges;
  for (Constraint& constraint : model.constraints) {
    if (!detail::is_implication(constraint.left().node())) continue;
    if (!ranges) ranges.emplace(model);
    constraint = ranges->transform(constraint);
  }
}

}  // namespace vexity::rewrite
