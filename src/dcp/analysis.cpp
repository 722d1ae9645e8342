#include "dcp/analysis.hpp"

#include "atoms/second_order/quad_form.hpp"
#include "dcp/bounds.hpp"
#include "dcp/log_log.hpp"
#include "dcp/log_of_integer.hpp"
#include "expr/nodes/alias.hpp"
#include "expr/transformer.hpp"

namespace vexity::dcp {

using namespace detail;

/// Rebuilds a model from the leaves up. `narrow` may replace each node, given the old one and the rebuilt one.
class Analysis::Narrower final : public Transformer {
 public:
  using Narrow = std::function<Expr(const Expr&, Expr)>;

  Narrower(Analysis& analysis, Narrow narrow)
      : Transformer(holds_variable | holds_parameter), analysis_(analysis), narrow_(std::move(narrow)) {}

 private:
  Expr finish(const Expr& old, Expr rebuilt) override {
    Expr result = narrow_(old, std::move(rebuilt));
    if (&result.node() == &old.node()) return result;
    // Record the user's expression for the rebuilt node. An alias may rebuild to the same node as its body. The alias
    // is finished later and overwrites the entry, so messages show what the user wrote.
    analysis_.rebuilt_.emplace_back(result, analysis_.origin(old));
    analysis_.index_of_rebuilt_.insert(result.node(), 0).first = length(analysis_.rebuilt_) - 1;
    return result;
  }

  Analysis& analysis_;
  Narrow narrow_;
};

Analysis::Analysis(Model model) : model_(std::move(model)) {
  if (follows_rules(model_)) return;
  const Model given = model_;
  const EntryBounds bounds(model_);
  model_ = Narrower(*this, [&](const Expr& old, const Expr& rebuilt) {
             return with_range(rebuilt, bounds.range_of(old));
           }).transform(model_);
  if (follows_rules(model_)) return;

  const Assumptions assumptions(model_);
  {
    const Naming naming(names(), false);
    conditions_ = assumptions.conditions();
  }
  model_ = Narrower(*this, [&](const Expr& old, const Expr& rebuilt) {
             const std::optional<Curvature> form = assumptions.curvature_of_form(old.node());
             return form ? quad_form_taken_as(*form, rebuilt.node().args())
                         : with_range(rebuilt, assumptions.range_of(old.node()));
           }).transform(model_);
  fault_ = find_first_fault();
  if (!fault_) return;
  conditions_.clear();
  std::optional<LogLogForm> form = log_log_form(given);
  if (!form) {
    if (fault_->hint.empty()) fault_->hint = hint_at_wide_integer(given);
    return;
  }
  geometric_program_ = given;
  model_ = std::move(form->model);
  conditions_ = std::move(form->conditions);
  fault_.reset();
  index_of_rebuilt_ = {};
}

Expr Analysis::origin(const Expr& expr) const {
  const int* index = index_of_rebuilt_.find(expr.node());
  return index == nullptr ? expr : rebuilt_[*index].second;
}

Naming::Lookup Analysis::names() const {
  return [this](const Node& node) -> std::optional<std::string> {
    const int* index = index_of_rebuilt_.find(node);
    return index == nullptr ? std::nullopt : std::optional(brief(rebuilt_[*index].second));
  };
}

std::optional<Fault> Analysis::find_first_fault() const {
  const Naming naming(names(), false);
  if (const Demand demand = objective_demand(model_); !is_met(demand)) return find_fault(demand, *this);
  for (std::size_t index = 0; index < model_.constraints.size(); ++index) {
    for (const Demand& demand : constraint_demands(model_.constraints[index])) {
      if (is_met(demand)) continue;
      Fault fault = find_fault(demand, *this);
      fault.constraint = index;
      return fault;
    }
  }
  return std::nullopt;
}

std::string describe_verdict(const Analysis& analysis) {
  const std::optional<Fault>& fault = analysis.fault();
  if (fault) {
    const std::string subject =
        fault->constraint ? analysis.model().describe_constraint(*fault->constraint) : "the objective";
    return fmt::format("{} is not DCP\n  at {}\n  {}{}", subject, brief(fault->expression), fault->reason,
                       fault->hint.empty() ? "" : "\n  hint: " + fault->hint);
  }
  std::string text = analysis.geometric_program() ? "the problem is a geometric program" : "the problem is DCP";
  std::vector<std::string> conditions = condition_texts(analysis.conditions());
  for (const std::string& condition : conditions)
    text += (&condition == conditions.data() ? " if " : " and ") + condition;
  return text;
}

}  // namespace vexity::dcp
