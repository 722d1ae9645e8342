#include "expr/nodes/call.hpp"

#include <cmath>
#include <typeinfo>

#include "expr/printer.hpp"

namespace vexity {
namespace detail {

CallNode::CallNode(std::shared_ptr<const Atom> atom, std::vector<Expr> args)
    : Node(Kind::atom, atom->shape(args)), atom_(std::move(atom)), args_(std::move(args)) {
  Interval range = atom_->range(args_);
  if (std::isnan(range.lower)) range.lower = -infinity;
  if (std::isnan(range.upper)) range.upper = infinity;
  analyse(args_, range, std::hash<std::string>()(atom_->name()), holds_atom);
}

void CallNode::evaluate(const Operands& operands, double* result) const {
  atom_->evaluate(operands, AtomResult(result, rows(), cols()));
  if (!holds(holds_variable) || std::none_of(result, result + size(), [](double x) { return std::isnan(x); })) return;
  const Curvature own = own_curvature();
  if (own != Curvature::convex && own != Curvature::concave) return;
  std::replace_if(
      result, result + size(), [](double x) { return std::isnan(x); }, own == Curvature::convex ? infinity : -infinity);
}

bool CallNode::same_operation(const Node& other) const {
  const Atom& mine = *atom_;
  const Atom& theirs = as<CallNode>(other).atom();
  return &mine == &theirs || (mine.settings() && typeid(mine) == typeid(theirs) && mine.name() == theirs.name() &&
                              mine.settings() == theirs.settings() && curvature() == other.curvature());
}

void CallNode::print(Printer& printer) const {
  printer.call(atom_->name(), args_, settings_text(atom_->settings().value_or(std::vector<double>())));
}

void require_real(std::string_view function, const Expr& x) {
  if (x.is_complex()) fail<ValueError>("{} has no meaning for complex numbers, but {} is complex", function, brief(x));
}

}  // namespace detail

Expr call(std::shared_ptr<const Atom> atom, std::vector<Expr> args) {
  for (const Expr& argument : args) detail::require_real(atom->name(), argument);
  return detail::folded(detail::make<detail::CallNode>(std::move(atom), std::move(args)));
}

}  // namespace vexity
