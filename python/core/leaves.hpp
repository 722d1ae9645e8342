#pragma once

#include <variant>

#include <vexity/expr/evaluate.hpp>
#include <vexity/expr/model.hpp>

#include "arrays.hpp"
#include "expr/evaluator.hpp"

namespace vexity::python {

/// A variable or a parameter with its current value, which in Python belongs to it and not to a solution.
///
/// Programs also change a value in place, as in `p.value[0] = 3` or `x.value[x.value < 0] = 0`. So a leaf keeps the
/// array that Python knows, and looks for changes in it before its numbers are used. All of this needs the GIL.
class Leaf {
 public:
  Leaf(std::variant<Variable, Parameter> declared, Dimensions dimensions);
  Leaf(const Leaf&) = delete;
  Leaf& operator=(const Leaf&) = delete;
  ~Leaf();

  /// The Leaf for a leaf of the graph. Null if Python has none.
  static Leaf* of(const Expr& storage);
  /// The constraints that the model's variables imply.
  static std::vector<Constraint> implied_in(const Model& model);

  bool is_variable() const { return declared_.index() == 0; }
  const Variable& variable() const { return std::get<Variable>(declared_); }
  const Parameter& parameter() const { return std::get<Parameter>(declared_); }
  const Expr& expr() const;
  const Expr& storage() const { return is_variable() ? variable().unknowns() : parameter().storage(); }
  const Dimensions& dimensions() const { return dimensions_; }
  std::string name() const { return is_variable() ? variable().name() : parameter().name(); }

  /// Throws ShapeError or ValueError at a value that breaks the declaration, and then keeps the old one.
  void assign(const Expr& value);
  /// The same, and `array` stays the value.
  void assign_array(const nb::object& array);
  /// Sets a variable to the numbers that a solve has found, or with null to nothing.
  void take_result(const double* numbers, double edge_slack);
  void forget();
  /// From now on, the value is the constant that this function returns.
  void follow(nb::object callback) { callback_ = std::move(callback); }
  void imply(std::vector<Constraint> constraints);

  /// Takes up what has changed in the array or the callback. Returns whether there is a value.
  bool refresh();
  /// Those of the storage.
  const detail::PlainMatrix& numbers() const { return *numbers_; }
  /// Counts the changes of the numbers.
  std::uint64_t version() const { return version_; }
  /// Whether the user has set the value, and not a solve.
  bool is_guess() const { return is_guess_; }
  double edge_slack() const { return edge_slack_; }
  /// An array, a number or None.
  nb::object value();

 private:
  void assign_if_new(const Expr& value);

  std::variant<Variable, Parameter> declared_;
  Dimensions dimensions_;
  std::vector<Constraint> implied_;
  std::optional<detail::PlainMatrix> numbers_;
  nb::object array_;
  std::optional<DenseArray> view_;  ///< Of `array_`.
  nb::object callback_;
  std::optional<Expr> last_seen_;  ///< In the array, or from the callback.
  std::uint64_t version_ = 0;
  bool is_guess_ = false;
  double edge_slack_ = 0;
};

/// The value of an expression, real or complex, as an array or a number.
nb::object evaluated(const Expr& expr, const Dimensions& dimensions, const detail::NumbersOf& numbers_of,
                     double edge_slack);

}  // namespace vexity::python
