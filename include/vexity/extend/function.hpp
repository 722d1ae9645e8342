#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include <vexity/expr/atom.hpp>

namespace vexity {

/// One argument of a function or a set that a user declares.
struct ArgumentDefinition {
  std::string name = "x";
  /// A vector or a matrix. Where every argument that may vary is a scalar, the function applies entry by entry.
  bool is_array = false;
  /// A setting, such as the p of a norm. The curvature is over the other arguments.
  bool is_constant = false;
  /// For a setting, the values for which the declaration holds. A Parameter needs bounds within them.
  Interval allowed{};
  /// Where the function increases, or decreases, in this argument. `everywhere` is the whole line.
  std::optional<Interval> increasing{};
  std::optional<Interval> decreasing{};
  /// The shape in which `check_declaration` tries an array.
  Shape sample_shape{3, 1};
};

inline constexpr Interval everywhere{};

/// The values of all arguments, settings too.
struct ArgumentValues {
  std::vector<Eigen::MatrixXd> values;

  const Eigen::MatrixXd& matrix(std::size_t index = 0) const { return values.at(index); }
  Eigen::Map<const Eigen::ArrayXd> array(std::size_t index = 0) const {
    return {matrix(index).data(), matrix(index).size()};
  }
  double number(std::size_t index = 0) const { return matrix(index)(0); }
};

/// A number, a list of numbers or an Eigen expression, with one entry for each entry of the arguments that vary.
struct NumberArray {
  NumberArray(double number) : matrix(Eigen::MatrixXd::Constant(1, 1, number)) {}
  NumberArray(std::initializer_list<double> list)
      : matrix(Eigen::Map<const Eigen::VectorXd>(list.begin(), std::ssize(list))) {}
  template <class Derived>
  NumberArray(const Eigen::EigenBase<Derived>& numbers) : matrix(numbers.derived()) {}

  Eigen::MatrixXd matrix;
};

/// A scalar function: what the rules may assume of it, and how to solve with it. docs/extending.md has the details.
struct FunctionDefinition {
  std::string name;
  std::vector<ArgumentDefinition> arguments{ArgumentDefinition{}};
  Curvature curvature = Curvature::convex;  ///< Or concave.
  Interval range{};

  /// DCP constraints, with variables of their own if need be, that can be met just where t >= f(args); for a hypograph,
  /// where t <= f(args).
  std::function<std::vector<Constraint>(Args args, const Expr& t)> epigraph{};
  std::function<std::vector<Constraint>(Args args, const Expr& t)> hypograph{};

  /// Infinite or NaN outside the domain. Optional beside a graph, which is then solved for it.
  std::function<double(const ArgumentValues&)> value{};
  /// Without a graph, one of these two is needed. A concave function gives a supergradient as its `subgradient`.
  std::function<NumberArray(const ArgumentValues&)> gradient{};
  std::function<NumberArray(const ArgumentValues&)> subgradient{};
  std::function<NumberArray(const ArgumentValues&)> hessian{};
  /// A point inside the domain; by default the origin. It is given the settings, and zeros for the other arguments.
  /// A single number stands for all entries.
  std::function<NumberArray(const ArgumentValues&)> domain_point{};
};

/// A function that is used like a built-in one. Its lambdas must be safe to call from the threads that solve.
class Function {
 public:
  /// Throws ValueError where the parts of the definition do not fit together.
  explicit Function(FunctionDefinition definition);

  const FunctionDefinition& definition() const { return *definition_; }

  /// Throws ShapeError or ValueError where the arguments do not fit. If the graph is not DCP, neither is the call.
  Expr operator()(std::vector<Expr> args) const;
  template <std::convertible_to<Expr>... Arguments>
  Expr operator()(const Arguments&... args) const {
    return (*this)(std::vector<Expr>{Expr(args)...});
  }

 private:
  std::shared_ptr<const FunctionDefinition> definition_;
};

/// Evidence that a declaration is wrong.
struct Counterexample {
  /// "curvature", "monotonicity", "range", "gradient", "hessian", "graph", "domain", "oracle" or "barrier".
  std::string property;
  std::string message;  ///< With the points.
};

struct SamplingOptions {
  int samples = 200;
  unsigned seed = 1;
};

/// Tries the declaration at random points, and gives the first counterexample to each property. None is no proof.
std::vector<Counterexample> check_declaration(const FunctionDefinition& definition,
                                              const SamplingOptions& options = {});

}  // namespace vexity
