#pragma once

#include <memory>
#include <string>

#include <vexity/cone/cone_solution.hpp>
#include <vexity/expr/constraint.hpp>
#include <vexity/expr/variable.hpp>

namespace vexity {
namespace detail {
struct Outcome;
}

/// What one solve found. It is a value: later solves and later parameter values do not change a copy.
/// The functions that give numbers throw ValueError where `has_values()` is false.
class Solution {
 public:
  /// Of no problem, with the status `failed`.
  Solution();
  Solution(const Solution& other);
  Solution(Solution&& other) noexcept;
  Solution& operator=(Solution other) noexcept;
  ~Solution();

  Status status() const;
  bool has_values() const;
  /// Whether there are values, and the variable is one of the problem's.
  bool has(const Variable& variable) const;
  double objective() const;

  /// Of any real expression in the problem's variables. Throws ValueError at a variable of another problem.
  Eigen::MatrixXd value(const Expr& expr) const;
  Eigen::MatrixXcd complex_value(const Expr& expr) const;
  /// For real-time loops: writes into `out`, which has the variable's shape, without allocating.
  void copy_value(const Variable& variable, Eigen::Ref<Eigen::MatrixXd> out) const;

  /// In the constraint's shape. With f the objective of a minimization, or minus that of a maximization, the Lagrangian
  /// is f + <y, a - b> for a <= b and a == b, f + <y, b - a> for a >= b, and f - <Y, E> for E in a cone.
  /// Throws ValueError at a constraint of another problem.
  Eigen::MatrixXd dual(const Constraint& constraint) const;
  /// The inner product is Re tr(Y'E).
  Eigen::MatrixXcd complex_dual(const Constraint& constraint) const;

  /// Such as "LP" or "MISOCP".
  const std::string& problem_class() const;
  const std::string& solver() const;
  int iterations() const;
  Residuals residuals() const;
  double solve_seconds() const;

 private:
  friend class Program;
  std::unique_ptr<detail::Outcome> outcome_;
};

}  // namespace vexity
