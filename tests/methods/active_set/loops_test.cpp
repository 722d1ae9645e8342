#include "support/cone_programs.hpp"
#include "support/control_model.hpp"

namespace vexity::testing {
namespace {

class ControlLoop : public ::testing::TestWithParam<int> {};

// The interior-point method, from cold, shares no numerical code with the active-set method.
TEST_P(ControlLoop, HasTheOptimaOfTheInteriorPointMethodInAnyUnits) {
  const auto style = static_cast<ControlModel::Style>(GetParam());
  constexpr int seeds = 6;
  constexpr int steps = 15;
  MethodCounter counter;
  for (int seed = 0; seed < seeds; ++seed) {
    Random random(seed);
    ControlModel model(style, random, seed % 2 == 0 ? 0 : 5);
    Program program = model.problem.compile(counter.options());
    for (int step = 0; step < steps; ++step) {
      model.advance(program, random);
      const Solution& solution = program.solve();
      const Solution reference = model.problem.solve();
      ASSERT_EQ(solution.status(), Status::optimal) << "seed " << seed << ", step " << step;
      ASSERT_NEAR(solution.objective() / reference.objective(), 1, 1e-7) << "seed " << seed << ", step " << step;
    }
  }
  // Without any curvature it may run out of work. Without a cost on the inputs, it may meet an unstable inverse.
  const bool is_hard = style == ControlModel::Style::linear || style == ControlModel::Style::few_outputs;
  EXPECT_GE(counter.solved, (is_hard ? 0.5 : 0.95) * seeds * steps);
}

INSTANTIATE_TEST_SUITE_P(EachStyle, ControlLoop, ::testing::Range(0, ControlModel::styles));

TEST(ActiveSet, SolvesPlantedProgramsAndLeavesTheProofsToOthers) {
  MethodCounter counter;
  int with_optimum = 0;
  for (int seed = 0; seed < 120; ++seed) {
    const Status status = seed % 6 == 0 ? Status::infeasible : seed % 6 == 3 ? Status::unbounded : Status::optimal;
    Planted planted =
        planted_program(seed, status, {.quadratic = seed % 2 == 0, .bounds = seed % 5 != 0, .clutter = seed % 7 < 2});
    Random random(seed);
    rescale(planted.program, seed % 4 == 0 ? 4 : 0, random);
    ASSERT_TRUE(is_answer_to(planted, solve(planted.program, counter.options()))) << "seed " << seed;
    with_optimum += status == Status::optimal ? 1 : 0;
  }
  EXPECT_GE(counter.solved, 0.9 * with_optimum);
}

// Far from its end, the optimal input is that of the infinite horizon: u = -a p x / (1 + p), where p solves the
// algebraic Riccati equation p = 1 + a^2 p / (1 + p). Condensing would meet a^400 = 1e120.
TEST(ActiveSet, ControlsAnUnstablePlantOverALongHorizon) {
  constexpr int horizon = 400;
  constexpr double a = 2;
  const double p = 2 + std::sqrt(5.0);
  const Parameter start;
  const Variable x(horizon + 1);
  const Variable u(horizon, {.lower = -10, .upper = 10});
  MethodCounter counter;
  Program program =
      minimize(sum_squares(x) + sum_squares(u), {x(0) == start, x.tail(horizon) == a * x.head(horizon) + u})
          .compile(counter.options());
  for (const double state : {1.0, -3.0}) {
    program.set(start, state);
    EXPECT_NEAR(program.solve().value(u)(0), -a * p * state / (1 + p), 1e-12);
  }
  // The input saturates once, which leads to the state 2 * 7 - 10 = 4.
  program.set(start, 7);
  EXPECT_NEAR(program.solve().objective(), 49 + 100 + 16 * p, 1e-10);
  EXPECT_EQ(counter.solved, 3);
}

// With orthonormal columns the lasso shrinks each entry of b by half the weight.
TEST(ActiveSet, FollowsALassoPathWithExactZerosAndDuals) {
  const VectorXd b = column({3, -2, 0.5, -0.25});
  const Variable x(4);
  const Parameter weight({.lower = 0});
  const Constraint cap = abs(x) <= 2;
  MethodCounter counter;
  Program program = minimize(sum_squares(x - b) + weight * norm(x, 1), {cap}).compile(counter.options());
  for (const double value : {7.0, 4.5, 1.5, 0.75, 0.0, 5.0}) {
    program.set(weight, value);
    const Solution& solution = program.solve();
    for (int j = 0; j < 4; ++j) {
      const double shrunk = std::max(std::abs(b(j)) - value / 2, 0.0);
      EXPECT_NEAR(solution.value(x)(j), std::copysign(std::min(shrunk, 2.0), b(j)), shrunk == 0 ? 0 : 1e-12) << value;
      EXPECT_NEAR(solution.dual(cap)(j), 2 * std::max(shrunk - 2, 0.0), 1e-12) << value;
    }
  }
  EXPECT_EQ(counter.solved, 6);
}

TEST(ActiveSet, StartsFromTheLastWorkingSet) {
  Random random(3);
  ControlModel model(ControlModel::Style::soft_by_pos, random);
  MethodCounter counter;
  Program program = model.problem.compile(counter.options());
  const MatrixXd state = 2 * random.matrix(model.start.rows(), 1);
  program.set(model.start, state);
  EXPECT_GT(program.solve().iterations(), 3);
  program.set(model.start, (1 + 1e-6) * state);
  EXPECT_EQ(program.solve().iterations(), 0);
  EXPECT_EQ(counter.solved, 2);
}

TEST(ActiveSet, TakesLimitsThatVanishMeetAndCross) {
  const Variable x(2);
  const Parameter least(2);
  const Parameter most(2);
  const Parameter total;
  const Constraint above = x >= least;
  MethodCounter counter;
  Program program = minimize(sum_squares(x - 1), {above, x <= most, sum(x) <= total}).compile(counter.options());
  const auto solve_at = [&](const MatrixXd& lower, const MatrixXd& upper, double sum) -> const Solution& {
    program.set(least, lower);
    program.set(most, upper);
    program.set(total, sum);
    return program.solve();
  };
  EXPECT_TRUE(near(solve_at(column({2, -1}), column({3, 0}), 9).value(x), column({2, 0})));
  EXPECT_TRUE(near(solve_at(column({-inf, -inf}), column({inf, inf}), 1).value(x), column({0.5, 0.5})));
  EXPECT_TRUE(near(solve_at(column({4, 0}), column({4, inf}), inf).dual(above), column({6, 0})));
  EXPECT_TRUE(near(solve_at(column({-4, 0}), column({-4, 5}), 9).value(x), column({-4, 1})));
  EXPECT_EQ(counter.solved, 4);
  EXPECT_EQ(solve_at(column({1, 0}), column({0, 5}), 9).status(), Status::infeasible);
  EXPECT_EQ(solve_at(column({1, 1}), column({5, 5}), 1).status(), Status::infeasible);
  EXPECT_TRUE(near(solve_at(column({1.5, -5}), column({5, 5}), 1).value(x), column({1.5, -0.5})));
  EXPECT_EQ(counter.solved, 5);
}

// At the first values, `a` could define y, and t has no cost, so that it could be parked.
TEST(ActiveSet, IsNotMisledByTheFirstValues) {
  const Variable x;
  const Variable y;
  const Variable t({.upper = 2});
  const Parameter a;
  const Parameter price;
  MethodCounter counter;
  Program program =
      minimize(square(x - 3) + square(y) + price * t, {a * y == 0.5 * x - 0.5, x <= t}).compile(counter.options());
  const auto x_at = [&](double coefficient, double cost) {
    program.set(a, coefficient);
    program.set(price, cost);
    return program.solve().value(x)(0);
  };
  EXPECT_NEAR(x_at(1, 0), 2, 1e-9);
  EXPECT_NEAR(x_at(0, 0), 1, 1e-9);
  // 2 (x - 3) + (x - 1) / 2 + 4 = 0.
  EXPECT_NEAR(x_at(1, 4), 1, 1e-9);
  EXPECT_EQ(counter.solved, 3);
}

TEST(ActiveSet, TakesAStateJustBeyondItsLimitAndALimitThatIsSwitchedOff) {
  const Variable x(2, {.upper = 1});
  const Variable u;
  const Parameter start;
  const Parameter most;
  MethodCounter counter;
  Program program =
      minimize(square(x(1) + 5), {x(0) == start, x(1) == x(0) + u, abs(u) <= most}).compile(counter.options());
  program.set(start, std::nextafter(1.0, 2.0));
  for (const double limit : {2.0, inf, 0.0}) {
    program.set(most, limit);
    EXPECT_NEAR(program.solve().value(u)(0), -std::min(limit, 6.0), 1e-12);
  }
  EXPECT_EQ(counter.solved, 3);
}

// Near the set point the objective is far below its terms, whose rounding errors then count.
TEST(ActiveSet, SettlesAtASetPoint) {
  constexpr int steps = 400;
  const MatrixXd A = matrix({{1, 0.1}, {0, 1}});
  const MatrixXd B = column({0.005, 0.1});
  const Variable x(2, 21);
  const Variable u(1, 20, {.lower = -1, .upper = 1});
  const Parameter start(2);
  MethodCounter counter;
  Program program = minimize(sum_squares(x.row(0) - 5) + 0.01 * sum_squares(u),
                             {x.col(0) == start, x.block(0, 1, 2, 20) == A * x.block(0, 0, 2, 20) + B * u})
                        .compile(counter.options("auto"));
  VectorXd state = column({2, 0});
  for (int step = 0; step < steps; ++step) {
    program.set(start, state);
    state = A * state + B * program.solve().value(u)(0);
  }
  EXPECT_TRUE(near(state, column({5, 0}), 1e-9));
  EXPECT_GE(counter.solved, 0.97 * steps);
}

}  // namespace
}  // namespace vexity::testing
