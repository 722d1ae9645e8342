#pragma once

#include <unordered_map>

#include <vexity/expr/parameter.hpp>
#include <vexity/expr/variable.hpp>

namespace vexity {

/// Values for variables and parameters.
class Assignment {
 public:
  /// A variable or a parameter with a number or an Eigen expression of its shape.
  struct Binding {
    Binding(const Variable& variable, const Expr& value);
    Binding(const Parameter& parameter, const Expr& value);

    Expr leaf;
    Eigen::MatrixXd numbers;
  };

  Assignment() = default;
  Assignment(std::initializer_list<Binding> bindings);
  void set(Binding binding) { set_numbers(binding.leaf, std::move(binding.numbers)); }

  /// By Variable::unknowns or Parameter::storage. `numbers_of` gives null where there are none.
  void set_numbers(const Expr& leaf, Eigen::MatrixXd numbers);
  const Eigen::MatrixXd* numbers_of(const Expr& leaf) const;
  /// The variables and parameters that have numbers, in no order.
  std::vector<Expr> leaves() const;

 private:
  std::unordered_map<const detail::Node*, std::pair<Expr, Eigen::MatrixXd>> values_;
};

/// The value of a real expression. A parameter that `values` leaves out takes its own value. Outside its domain a
/// convex function is +infinity and a concave one -infinity. Throws ValueError where a value is missing, and at a
/// complex expression. A function whose value needs a solve may throw as that does.
Eigen::MatrixXd evaluate(const Expr& expr, const Assignment& values = {});
Eigen::MatrixXcd evaluate_complex(const Expr& expr, const Assignment& values = {});

}  // namespace vexity
