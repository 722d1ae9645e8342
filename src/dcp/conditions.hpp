#pragma once

#include <map>
#include <set>

#include <vexity/expr/model.hpp>

#include "expr/node.hpp"

namespace vexity::dcp {

/// sign times the expression is non-negative: entry by entry, or in the semidefinite order.
struct Condition {
  Expr expression;
  double sign;
  bool semidefinite;
  std::string text;
};

/// Each text once.
std::vector<std::string> condition_texts(const std::vector<Condition>& conditions);

/// Whether it holds at that value. A semidefinite one needs scratch of the matrix's size. Does not allocate.
bool holds_at(const Condition& condition, const Operand& value, Span scratch);

/// The signs of parameters that would mend a model, found by asking of each node, from the top down, what its arguments
/// would have to be. They are proposals: the rules are applied again under them.
class Assumptions {
 public:
  explicit Assumptions(const Model& model);

  std::vector<Condition> conditions() const;
  Interval range_of(const detail::Node& node) const;
  /// For a quad_form whose matrix is assumed semidefinite.
  std::optional<Curvature> curvature_of_form(const detail::Node& node) const;

 private:
  void want(const Expr& expr, Curvature curvature);
  void look_into(const detail::Node& node, Curvature wanted);
  void want_sign(const Expr& root, double sign);
  void assume_sign(const Expr& constant, double sign);

  std::vector<std::pair<const detail::Node*, Curvature>> pending_;
  std::set<std::pair<const detail::Node*, Curvature>> seen_;
  std::set<const detail::Node*> asked_for_sign_;
  std::map<const detail::Node*, double> signs_;
  std::map<const detail::Node*, Curvature> forms_;
  std::vector<Condition> conditions_;
};

}  // namespace vexity::dcp
