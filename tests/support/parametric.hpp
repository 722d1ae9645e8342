#pragma once

#include "support/support.hpp"

namespace vexity::testing {

/// A random model with parameters in every kind of place. It is infeasible exactly where `cap` is negative.
struct ParametricModel {
  enum class Cones : std::uint8_t { linear, quadratic, second_order, exponential, power, semidefinite };

  ParametricModel(Cones cones, Random& random) : problem(build(cones, random)) {}

  /// New values, of which some are 0.
  struct Values {
    explicit Values(Random& random)
        : A(random.sparse(4, 5, 0.7)),
          P(random.definite(5)),
          c(random.sparse(5, 1, 0.7)),
          S(pattern() * random.uniform(-1, 1)),
          a(random.chance(0.3) ? 0 : random.uniform(0, 2)),
          b(random.uniform(0.5, 2)),
          cap(random.chance(0.2) ? -1 : random.uniform(1, 2)) {}

    MatrixXd A;
    MatrixXd P;
    VectorXd c;
    Eigen::SparseMatrix<double> S;
    double a;
    double b;
    double cap;
  };

  /// `set(parameter, value)` for each.
  template <class Set>
  void apply(const Values& values, Set set) const {
    set(A, values.A);
    if (kind == Cones::quadratic || kind == Cones::second_order) set(P, values.P);
    set(c, values.c);
    set(S, values.S);
    set(a, values.a);
    set(b, values.b);
    set(cap, values.cap);
  }

  /// The same model with those values as constants.
  Problem with_constants(const Values& v) const { return model(v.A, v.P, v.c, v.S, v.a, v.b, v.cap); }

  static Eigen::SparseMatrix<double> pattern() {
    return MatrixXd(MatrixXd::Ones(5, 5).triangularView<Eigen::StrictlyUpper>()).sparseView();
  }

  Variable x{5, {.lower = -3, .upper = 3}};
  Parameter A{4, 5};
  Parameter P{5, 5, {.psd = true}};
  Parameter c{5};
  Parameter S{5, 5, {.pattern = pattern()}};
  Parameter a{{.lower = 0}};
  Parameter b{{.lower = 0.1}};
  Parameter cap;
  Cones kind = Cones::linear;
  MatrixXd fixed;
  Problem problem;

 private:
  Problem build(Cones cones, Random& random) {
    kind = cones;
    fixed = random.matrix(4, 1);
    return model(A, P, c, S, a, b, cap);
  }

  Problem model(const Expr& data, const Expr& form, const Expr& costs, const Expr& sparse, const Expr& first,
                const Expr& second, const Expr& limit) const {
    Expr cost = dot(costs, x) + first * (second * norm(data * (sparse * x + x) - fixed, 1)) + max(x / second);
    std::vector<Constraint> constraints = {norm_inf(first * (data * x)) <= limit, sum(x) == sqrt(first) * x(0)};
    if (kind == Cones::quadratic) cost += quad_form(x, form) + first * sum_squares(data * x - 1);
    if (kind == Cones::second_order) constraints.push_back(quad_form(x, form) <= exp(second));
    if (kind == Cones::exponential) cost += log_sum_exp(data * x) - first * sum(log(x + 4));
    if (kind == Cones::power) cost += second * norm(x - costs, 1.5);
    if (kind == Cones::semidefinite) cost += lambda_max(data * diag_matrix(x) * data.transpose());
    return minimize(cost, constraints);
  }
};

}  // namespace vexity::testing
