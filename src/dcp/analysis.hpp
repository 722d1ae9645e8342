#pragma once

#include "dcp/conditions.hpp"
#include "dcp/rules.hpp"
#include "expr/naming.hpp"
#include "expr/node_map.hpp"

namespace vexity::dcp {

/// Applies the rules to a model. Where the declared ranges are not enough, it rebuilds the model with narrower ones:
/// first from the bounds among the constraints, and then from conditions on the parameters.
class Analysis {
 public:
  explicit Analysis(Model model);

  /// The same mathematics, with the narrower ranges.
  const Model& model() const& { return model_; }
  Model model() && { return std::move(model_); }
  const std::vector<Condition>& conditions() const { return conditions_; }
  const std::optional<Fault>& fault() const { return fault_; }

  /// The user's model, if only the log-log rules accept it. Then `model()` is its convex form.
  const std::optional<Model>& geometric_program() const { return geometric_program_; }

  /// The user's expression for one of `model()`.
  Expr origin(const Expr& expr) const;
  /// Prints the expressions of `model()` as the user's.
  detail::Naming::Lookup names() const;

 private:
  class Narrower;

  std::optional<Fault> find_first_fault() const;

  Model model_;
  std::optional<Model> geometric_program_;
  std::vector<Condition> conditions_;
  std::optional<Fault> fault_;
  detail::NodeMap<int> index_of_rebuilt_;
  std::vector<std::pair<Expr, Expr>> rebuilt_;
};

/// The smallest subexpression that keeps a demand from being met, and the reason.
Fault find_fault(const Demand& demand, const Analysis& analysis);

/// A spelling that the rules accept for `culprit`, or for `parent`, which holds it; or nothing.
std::string hint_for(const Expr& culprit, const Expr& parent);

/// The fault, or the conditions, in words.
std::string describe_verdict(const Analysis& analysis);

}  // namespace vexity::dcp
