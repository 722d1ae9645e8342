#pragma once

#include <vexity/cone/cone_program.hpp>
#include <vexity/expr/model.hpp>

#include "expr/node_map.hpp"

namespace vexity::lower {

/// Where the unknowns of each variable lie in x: in the order in which the variables were made.
class Columns {
 public:
  explicit Columns(std::vector<Expr> variables);

  int count() const { return count_; }
  const std::vector<Expr>& variables() const { return variables_; }
  /// -1 for a variable that is not in the problem.
  int first_of(const detail::Node& variable) const {
    const int* first = first_.find(variable);
    return first == nullptr ? -1 : *first;
  }

  /// Sets the constant bounds and the integers.
  void describe(ConeProgram& program) const;

 private:
  std::vector<Expr> variables_;
  detail::NodeMap<int> first_;
  int count_ = 0;
};

}  // namespace vexity::lower
