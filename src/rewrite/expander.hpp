#pragma once

#include <unordered_map>

#include "expr/traversal.hpp"

namespace vexity::rewrite {

/// Replaces atoms by their graph implementations, equal ones only once.
class Expander final : private Expansion {
 public:
  /// What the implementations require is appended to `constraints`, still to be expanded.
  /// With a filter, only the calls that it picks are replaced.
  explicit Expander(std::vector<Constraint>& constraints, bool (*filter)(const Expr&) = nullptr)
      : constraints_(constraints), filter_(filter) {}

  /// An objective may keep its squares. Call this first.
  Expr expand_objective(const Expr& objective, bool quadratic);
  /// Expands all constraints in place, those that it appends included.
  void expand_constraints();

 private:
  class Replacer;

  struct Expanded {
    Expr call;
    Expr replacement;
    bool quadratic;
  };

  Expr replacement_of(const Expr& call);
  void require(Constraint constraint) override { constraints_.push_back(std::move(constraint)); }
  std::optional<Expr> squares(const Expr& x) override;
  std::optional<Expr> quadratic_form(const Expr& x, const Expr& P) override;
  Expr as_variable(const Expr& x);

  std::vector<Constraint>& constraints_;
  bool (*filter_)(const Expr&);
  std::unordered_multimap<std::uint64_t, Expanded> expanded_;
  bool may_be_quadratic_ = false;
  bool was_quadratic_ = false;
};

}  // namespace vexity::rewrite
