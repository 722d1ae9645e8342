#include <Eigen/Cholesky>

#include "methods/registry.hpp"
#include "support/relative.hpp"

// Each family of models is small enough to try every choice of its integers, and the best continuous variables for a
// choice follow from a formula or a search along a line. So the expected values need no solver.

namespace vexity::testing {
namespace {

/// The units that a model is written in.
struct Scales {
  double amount = 1;
  double cost = 1;
  double row = 1;
};

struct Enumerated {
  Problem problem;
  double best;  ///< In the units 1. Infinite if there is no point.
};

constexpr int choices = 8;

// The least of value(z) over all vectors of `size` whole numbers from `least` to `most`.
template <class Value>
double least_over(int size, int least, int most, Value value) {
  double best = inf;
  for (VectorXd z = VectorXd::Constant(size, least);;) {
    best = std::min(best, value(z));
    int k = 0;
    for (; k < size && z(k) == most; ++k) z(k) = least;
    if (k == size) return best;
    ++z(k);
  }
}

std::vector<int> support_of(const VectorXd& z) {
  std::vector<int> chosen;
  for (int k = 0; k < z.size(); ++k) {
    if (z(k) != 0) chosen.push_back(k);
  }
  return chosen;
}

// Machines that are off or run within limits, each with a convex cost of another kind. These have perspectives.
Enumerated machines(Random& random, Scales unit) {
  const VectorXd weights = random.matrix(choices, 1, 1, 5);
  const double capacity = random.uniform(-0.5, 14);
  const double big_m = std::array{3.0, 1e3, 1e9}[random.integer(0, 2)];
  const Variable on(choices, {.boolean = true});
  const Variable output(choices, {.lower = 0, .upper = 3 * unit.amount});
  std::vector<Constraint> constraints = {unit.row * dot(weights, on) <= unit.row * capacity};
  Expr total = 0;
  VectorXd when_off(choices);
  VectorXd when_on(choices);
  for (int k = 0; k < choices; ++k) {
    const double price = random.uniform(-0.5, 3);
    const double fixed = random.uniform(0, 1);
    const double lowest = random.chance(0.5) ? 0 : random.uniform(0.1, 1);
    const int kind = random.integer(0, 6);
    const auto cost = [&](const Expr& x) {
      return std::array{square(x), square(x - 0.7), power(x, 3), exp(x), -log1p(x), -sqrt(x), -entr(x)}[kind] -
             price * x;
    };
    const auto at = [&](double x) { return evaluate(cost(x))(0); };
    double left = lowest;
    double right = 3;
    for (int step = 0; step < 50; ++step) {
      const double third = (right - left) / 3;
      at(left + third) < at(right - third) ? right -= third : left += third;
    }
    when_off(k) = at(0);
    when_on(k) = fixed + std::min({at(left), at(right)});
    total += cost(output(k) / unit.amount) + fixed * on(k);
    constraints.push_back(unit.row * output(k) <= unit.row * big_m * unit.amount * on(k));
    constraints.push_back(output(k) >= lowest * unit.amount * on(k));
  }
  return {minimize(unit.cost * total, constraints), least_over(choices, 0, 1, [&](const VectorXd& z) {
            return weights.dot(z) <= capacity ? when_off.sum() + (when_on - when_off).dot(z) : inf;
          })};
}

// The best few columns for a least-squares fit, as a sum of squares, a quadratic form or a norm.
Enumerated best_subset(Random& random, Scales unit) {
  const MatrixXd A = random.matrix(3 * choices, choices);
  const VectorXd b = random.matrix(3 * choices, 1);
  const int most = random.integer(1, 4);
  const int form = random.integer(0, 2);
  const Variable on(choices, {.boolean = true});
  const Variable scaled(choices);
  const Expr x = scaled / unit.amount;
  const Expr cost = form == 0 ? sum_squares(A * x - b)
                    : form == 1
                        ? quad_form(x, MatrixXd(A.transpose() * A)) - 2 * dot(A.transpose() * b, x) + b.squaredNorm()
                        : norm(A * x - b);
  const double big_m = random.chance(0.5) ? 10 : 1e5;
  const double best = least_over(choices, 0, 1, [&](const VectorXd& z) {
    if (z.sum() != most) return inf;
    const MatrixXd columns = A(Eigen::all, support_of(z));
    return (columns * (columns.transpose() * columns).llt().solve(columns.transpose() * b) - b).squaredNorm();
  });
  return {minimize(unit.cost * cost, {unit.row * abs(scaled) <= unit.row * big_m * unit.amount * on, sum(on) <= most}),
          form == 2 ? std::sqrt(best) : best};
}

// Under a limit on the risk, the best return of some assets is that limit times sqrt(mu' inv(Q) mu).
Enumerated few_assets(Random& random, Scales unit) {
  const MatrixXd F = MatrixXd::Identity(choices, choices) + 0.2 * random.matrix(choices, choices);
  const MatrixXd Q = F.transpose() * F;
  const VectorXd returns = random.matrix(choices, 1);
  const VectorXd fees = random.matrix(choices, 1, 0, 0.2);
  const Variable held(choices, {.boolean = true});
  const Variable x(choices);
  return {minimize(unit.cost * (dot(fees, held) - dot(returns, x) / unit.amount),
                   {unit.row * norm(F * x) <= unit.row * unit.amount, x <= 20 * unit.amount * held,
                    -x <= 20 * unit.amount * held, sum(held) == 3}),
          least_over(choices, 0, 1, [&](const VectorXd& z) {
            if (z.sum() != 3) return inf;
            const std::vector<int> chosen = support_of(z);
            const VectorXd own = returns(chosen);
            return fees.dot(z) - std::sqrt(own.dot(MatrixXd(Q(chosen, chosen)).llt().solve(own)));
          })};
}

// A knapsack whose weights are uncertain. Some entries of its norm fall as their binary rises.
Enumerated chance_knapsack(Random& random, Scales unit) {
  const VectorXd values = random.matrix(choices, 1, 1, 30).array().round();
  const VectorXd means = random.matrix(choices, 1, 1, 5);
  const VectorXd spreads = random.matrix(choices, 1, 0.5, 3);
  const VectorXd offsets = random.chance(0.5) ? MatrixXd::Zero(choices, 1) : random.matrix(choices, 1, -2, 1);
  const double capacity = random.uniform(1, 22);
  const Variable z(choices, {.boolean = true});
  return {
      minimize(-unit.cost * dot(values, z),
               {unit.row * dot(means, z) + norm(unit.row * (multiply(spreads, z) + offsets)) <= unit.row * capacity}),
      least_over(choices, 0, 1, [&](const VectorXd& taken) {
        return means.dot(taken) + (spreads.cwiseProduct(taken) + offsets).norm() <= capacity ? -values.dot(taken) : inf;
      })};
}

// Squares and reciprocals of single integers, which have secants, under a constraint that couples them.
Enumerated batch_sizes(Random& random, Scales unit) {
  const VectorXd setups = random.matrix(4, 1, 1, 30);
  const VectorXd wishes = random.matrix(4, 1, 0, 6);
  const VectorXd weights = random.matrix(4, 1, 1, 6).array().round();
  const double total = random.integer(10, 50);
  const Variable n(4, {.lower = 0, .upper = 6, .integer = true});
  return {minimize(unit.cost * (dot(setups, inv_pos(n)) + sum_squares(n - wishes)),
                   {unit.row * dot(weights, n) == unit.row * total}),
          least_over(4, 1, 6, [&](const VectorXd& sizes) {
            return weights.dot(sizes) == total ? setups.cwiseQuotient(sizes).sum() + (sizes - wishes).squaredNorm()
                                               : inf;
          })};
}

// The design of an experiment: how often to take each of five measurements of two unknowns.
Enumerated design(Random& random, Scales unit) {
  const MatrixXd V = random.matrix(2, 5);
  const bool is_d_optimal = random.chance(0.5);
  const Variable n(5, {.lower = 0, .upper = 3, .integer = true});
  const Expr information = V * diag_matrix(n) * V.transpose();
  const Expr cost = is_d_optimal ? 10 - log_det(information) : -lambda_min(unit.amount * information) / unit.amount;
  return {minimize(unit.cost * cost, {unit.row * sum(n) <= unit.row * 6.5}),
          least_over(5, 0, 3, [&](const VectorXd& times) {
            const MatrixXd M = V * times.asDiagonal() * V.transpose();
            const double determinant = M(0, 0) * M(1, 1) - M(0, 1) * M(0, 1);
            if (times.sum() > 6 || determinant <= 0) return inf;
            return is_d_optimal ? 10 - std::log(determinant)
                                : std::hypot((M(0, 0) - M(1, 1)) / 2, M(0, 1)) - M.trace() / 2;
          })};
}

// The nearest point of a lattice. Its integers have no bounds, but the basis keeps the answer within 3 of the origin.
Enumerated lattice(Random& random, Scales unit) {
  const MatrixXd basis = MatrixXd::Identity(4, 4) + 0.15 * random.matrix(4, 4);
  const VectorXd target = basis * random.matrix(4, 1);
  const double p = std::array{1.0, 2.0, 3.0}[random.integer(0, 2)];
  const Variable n(4, {.integer = true});
  return {minimize(unit.cost / unit.amount * norm(unit.amount * (basis * n - target), p)),
          least_over(4, -3, 3, [&](const VectorXd& point) {
            return std::pow((basis * point - target).array().abs().pow(p).sum(), 1 / p);
          })};
}

class Enumeration : public ::testing::TestWithParam<std::string> {};

TEST_P(Enumeration, FindsNoBetterPointInAnyUnits) {
  if (GetParam().ends_with("outer_approximation") && !has_linear_models()) GTEST_SKIP() << "this build has no HiGHS";
  constexpr std::array families = {machines, best_subset, few_assets, chance_knapsack, batch_sizes, design, lattice};
  constexpr int rounds = 20;
  for (int seed = 0; seed < rounds * length(families); ++seed) {
    Random random(seed);
    const auto any_unit = [&] {
      return seed < length(families) ? 1 : wide_units[random.integer(0, length(wide_units) - 1)];
    };
    const Scales unit{any_unit(), any_unit(), any_unit()};
    const auto [problem, best] = families[seed % families.size()](random, unit);
    const Solution solution =
        problem.solve({.solver = "builtin", .threads = 1 + seed % 2, .solver_options = {{"search", GetParam()}}});
    if (best == inf) {
      EXPECT_EQ(solution.status(), Status::infeasible) << "seed " << seed;
    } else {
      EXPECT_TRUE(has_optimum(solution, unit.cost * best, 2e-6)) << "seed " << seed;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Searches, Enumeration,
                         ::testing::Values("auto", "branch_and_bound", "outer_approximation",
                                           "iterative_outer_approximation"),
                         [](const auto& search) { return search.param; });

}  // namespace
}  // namespace vexity::testing
