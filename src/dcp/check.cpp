#include "dcp/rules.hpp"

namespace vexity {
namespace dcp {
namespace {

std::optional<Fault> first_fault(const Model& model) {
  if (const Demand demand = objective_demand(model); !is_met(demand)) return find_fault(demand);
  for (std::size_t index = 0; index < model.constraints.size(); ++index) {
    for (const Demand& demand : constraint_demands(model.constraints[index])) {
      if (is_met(demand)) continue;
      Fault fault = find_fault(demand);
      fault.constraint = index;
      return fault;
    }
  }
  return std::nullopt;
}

}  // namespace
}  // namespace dcp

std::string_view to_string(Verdict verdict) {
  constexpr std::array<std::string_view, 3> names = {"valid", "conditional", "invalid"};
  return names[static_cast<std::size_t>(verdict)];
}

Check::Check(Model model) : model_(std::move(model)), fault_(dcp::first_fault(model_)) {}

std::string Check::message() const {
  if (!fault_) return "the problem is DCP";
  const std::string subject = fault_->constraint ? model_.describe_constraint(*fault_->constraint) : "the objective";
  return fmt::format("{} is not DCP\n  at {}\n  {}{}", subject, detail::brief(fault_->expression), fault_->reason,
                     fault_->hint.empty() ? "" : "\n  hint: " + fault_->hint);
}

}  // namespace vexity
