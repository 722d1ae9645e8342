#include "atoms/logic/implication.hpp"
#include "dcp/bounds.hpp"
#include "dcp/rules.hpp"
#include "expr/nodes/alias.hpp"
#include "expr/transformer.hpp"
#include "rewrite/appending.hpp"
#include "rewrite/expander.hpp"

namespace vexity {
namespace rewrite {
namespace {

/// Gives each variable the range that the simple constraints of a model state.
class StatedRanges final : public detail::Transformer {
 public:
  explicit StatedRanges(const Model& model)
      : Transformer(detail::holds_variable | detail::holds_parameter), bounds_(model) {}

 private:
  Expr finish(const Expr& old, Expr rebuilt) override { return detail::with_range(rebuilt, bounds_.range_of(old)); }

  dcp::EntryBounds bounds_;
};

// An implication takes its M from the ranges of its two sides.
void narrow_ranges_in_implications(Model& model) {
  std::optional<StatedRanges> ranges;
  for (Constraint& constraint : model.constraints) {
    if (!detail::is_implication(constraint)) continue;
    if (!ranges) ranges.emplace(model);
    constraint = ranges->transform(constraint);
  }
}

class ExpandAtoms final : public AppendingReduction {
 public:
  explicit ExpandAtoms(const ExpandAtomsOptions& options) : AppendingReduction("expand_atoms"), options_(options) {}

  bool accepts(const Model& model) const override {
    return model.sense != Sense::maximize && detail::holds(model, detail::holds_atom) && dcp::follows_rules(model);
  }

 private:
  void rewrite(Model& model) const override {
    narrow_ranges_in_implications(model);
    Expander expander(model.constraints);
    model.objective = expander.expand_objective(model.objective, options_.quadratic_objective);
    expander.expand_constraints();
  }

  ExpandAtomsOptions options_;
};

}  // namespace
}  // namespace rewrite

std::shared_ptr<const Reduction> expand_atoms(const ExpandAtomsOptions& options) {
  return std::make_shared<rewrite::ExpandAtoms>(options);
}

}  // namespace vexity
