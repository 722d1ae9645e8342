#include "dcp/rules.hpp"
#include "rewrite/appending.hpp"
#include "rewrite/expander.hpp"
#include "rewrite/implications.hpp"

namespace vexity {
namespace rewrite {
namespace {

class ExpandAtoms final : public AppendingReduction {
 public:
  explicit ExpandAtoms(const ExpandAtomsOptions& options) : AppendingReduction("expand_atoms"), options_(options) {}

  bool accepts(const Model& model) const override {
    return model.sense != Sense::maximize && detail::holds(model, detail::holds_atom) && dcp::follows_rules(model);
  }

 private:
  void rewrite(Model& model) const override {
    bound_implications(model);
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
