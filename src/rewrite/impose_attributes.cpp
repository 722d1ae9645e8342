#include "expr/nodes/leaf.hpp"
#include "expr/traversal.hpp"
#include "rewrite/appending.hpp"

namespace vexity {
namespace rewrite {
namespace {

class ImposeAttributes final : public AppendingReduction {
 public:
  ImposeAttributes() : AppendingReduction("impose_attributes") {}

  bool accepts(const Model& model) const override { return detail::holds(model, detail::holds_constrained_variable); }

 private:
  void rewrite(Model& model) const override {
    using namespace detail;
    LeafFinder finder(holds_constrained_variable);
    finder.search(model);
    for (const Expr& leaf : finder.leaves()) {
      const auto& variable = as<VariableNode>(leaf.node());
      const Expr x = unpack(leaf);
      if (variable.lower && variable.lower->node().holds(holds_parameter))
        model.constraints.push_back(x >= *variable.lower);
      if (variable.upper && variable.upper->node().holds(holds_parameter))
        model.constraints.push_back(x <= *variable.upper);
      if (variable.psd) model.constraints.emplace_back(Relation::semidefinite, x, 0);
    }
  }
};

}  // namespace
}  // namespace rewrite

std::shared_ptr<const Reduction> impose_attributes() { return std::make_shared<rewrite::ImposeAttributes>(); }

}  // namespace vexity
