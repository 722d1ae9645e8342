#include "support/control_model.hpp"

// What a loop needs when time runs out: the last iterate, and a point to start from.

namespace vexity::testing {
namespace {

// The nearest point to the target in a box, under a budget that does not bind. With `cone` it is an SOCP.
class NearestInBox : public ::testing::Test {
 protected:
  NearestInBox() { target.set(VectorXd::LinSpaced(n, -3, 3)); }

  Problem problem(bool cone) const { return minimize(cone ? norm(x - target) : sum_squares(x - target), {budget}); }
  VectorXd nearest() const { return VectorXd::LinSpaced(n, -3, 3).cwiseMax(-1).cwiseMin(1); }

  static constexpr int n = 12;
  Variable x{n, {.name = "x", .lower = -1, .upper = 1}};
  Parameter target{n};
  Constraint budget = sum(x) <= 5;
  VectorXd point = VectorXd::Zero(n);
};

TEST_F(NearestInBox, ALimitLeavesAnIterateThatImproves) {
  for (const bool cone : {false, true}) {
    double last_distance = inf;
    for (const int iterations : {0, 4}) {
      Program program =
          problem(cone).compile({.max_iterations = iterations, .solver_options = {{"exact_finish", "0"}}});
      const Solution& solution = program.solve();
      ASSERT_EQ(solution.status(), Status::limit);
      EXPECT_FALSE(solution.has_values());
      EXPECT_ERROR(ValueError, solution.copy_value(x, point), HasSubstr("no solution"));
      ASSERT_TRUE(solution.has_iterate());
      solution.copy_iterate(x, point);
      EXPECT_LE(point.cwiseAbs().maxCoeff(), 1);
      EXPECT_GT(solution.residuals().gap + solution.residuals().dual + solution.residuals().primal, 1e-8);
      EXPECT_LT((point - nearest()).norm(), std::exchange(last_distance, (point - nearest()).norm()));
    }
    EXPECT_LT(last_distance, 0.3);
  }
}

TEST_F(NearestInBox, AnIterateComesBackThroughPresolve) {
  const Variable fixed;
  const Solution solution = minimize(norm(x - fixed), {fixed == 3, sum(x) <= 100}).solve({.max_iterations = 2});
  ASSERT_EQ(solution.status(), Status::limit);
  solution.copy_iterate(x + fixed, point);
  EXPECT_TRUE(near(point, VectorXd::Constant(n, 4), 0.05));
}

TEST_F(NearestInBox, ACancelledActiveSetLeavesItsPoint) {
  std::atomic<bool> cancel = false;
  Program program = problem(false).compile(
      {.cancel = &cancel, .progress = [&](const SolveProgress& progress) { cancel = progress.iteration == 2; }});
  const Solution& solution = program.solve();
  ASSERT_EQ(solution.status(), Status::limit);
  EXPECT_EQ(solution.iterations(), 2);
  solution.copy_iterate(x, point);
  EXPECT_TRUE(near(point, nearest()));
  EXPECT_GT(solution.residuals().primal, 0.01);
}

TEST_F(NearestInBox, ThereIsNoIterateWithoutAPoint) {
  const Solution solution = problem(false).solve();
  EXPECT_TRUE(solution.has_iterate());
  const Solution infeasible = minimize(sum(x), {sum(x) >= n + 1}).solve();
  EXPECT_FALSE(infeasible.has_iterate());
  EXPECT_ERROR(ValueError, infeasible.copy_iterate(x, point), HasSubstr("no iterate: the status is infeasible"));
}

TEST_F(NearestInBox, SolvesThatAreCutShortGoOnFromOneAnother) {
  Program program = problem(true).compile({.max_iterations = 4});
  ASSERT_EQ(program.solve().status(), Status::limit);
  for (int round = 0; round < 3; ++round) program.solve().copy_iterate(x, point);
  EXPECT_TRUE(near(point, nearest(), 1e-4));
}

TEST_F(NearestInBox, AStartSavesIterationsAndServesOneSolve) {
  const int from_cold = problem(false).compile().solve().iterations();
  ASSERT_GT(from_cold, 0);
  Program program = problem(false).compile({.start = {{x, nearest()}}});
  EXPECT_EQ(program.solve().iterations(), 0);
  program.set_start(x, -nearest());
  EXPECT_GT(program.solve().iterations(), from_cold);
  const Solution& again = program.solve();
  EXPECT_EQ(again.iterations(), 0);
  EXPECT_TRUE(near(again.value(x), nearest()));
}

TEST_F(NearestInBox, TheInteriorPointMethodBeginsAtTheStart) {
  const VectorXd guess = VectorXd::LinSpaced(n, 0.5, -0.25);
  problem(true).solve({.max_iterations = 0, .start = {{x, guess}}}).copy_iterate(x, point);
  EXPECT_TRUE(near(point, guess, 1e-12));
  for (const double far : {1e3, 1e300, inf})
    EXPECT_TRUE(near(problem(true).solve({.start = {{x, VectorXd::Constant(n, far)}}}).value(x), nearest()));
}

TEST_F(NearestInBox, ABadStartIsNamed) {
  Program program = problem(false).compile();
  const Variable stranger({.name = "stranger"});
  EXPECT_ERROR(ValueError, program.solve({.start = {{stranger, 1}}}), HasSubstr("stranger, which is not a variable"));
  EXPECT_ERROR(ShapeError, program.set_start(x, VectorXd::Zero(2)), HasSubstr("x is 12 x 1"));
  EXPECT_ERROR(ValueError, program.set_start(x, VectorXd::Constant(n, std::nan(""))), HasSubstr("NaN"));
  EXPECT_ERROR(ValueError, solve(program.cone_program(), {.start = {{x, point}}}),
               HasSubstr("a cone program takes none"));
  EXPECT_TRUE(near(program.solve().value(x), nearest()));
}

TEST_F(NearestInBox, ADiagnosisPassesOverTheStart) {
  const Variable y;
  const SolveOptions options{.start = {{x, point}, {y, 0}}};
  const Solution solution = minimize(sum(x), {budget, y >= 1, y <= 0}).solve(options);
  EXPECT_EQ(diagnose(solution, options).conflict.size(), 2);
}

TEST(Copying, GivesPartsOfVariablesAndDuals) {
  const MatrixXd wanted = matrix({{1, 2, 3}, {2, 5, 6}, {3, 6, 9}});
  const Variable X(3, 3, {.symmetric = true});
  const Parameter most;
  const Constraint cap = X <= most;
  const Constraint twice = X(0, 0) >= 2;
  Program program = minimize(sum_squares(X - wanted), {cap, twice, twice}).compile();
  program.set(most, 7);
  const Solution& solution = program.solve();
  MatrixXd out = MatrixXd::Zero(4, 4);
  solution.copy_value(X.block(1, 0, 2, 3).transpose(), out.bottomRightCorner(3, 2));
  EXPECT_TRUE(near(out.bottomRightCorner(3, 2), matrix({{2, 3}, {5, 6}, {6, 7}})));
  solution.copy_dual(cap, out.topLeftCorner(3, 3));
  EXPECT_TRUE(near(out.topLeftCorner(3, 3), matrix({{0, 0, 0}, {0, 0, 0}, {0, 0, 4}})));
  solution.copy_dual(twice, out.topLeftCorner(1, 1));
  EXPECT_NEAR(out(0, 0), 2, 1e-9);
  EXPECT_ERROR(ShapeError, solution.copy_dual(cap, out), HasSubstr("the place for its dual is 4 x 4"));
  EXPECT_ERROR(ValueError, solution.copy_dual(X <= 1, out.topLeftCorner(3, 3)), HasSubstr("not in this problem"));
}

}  // namespace
}  // namespace vexity::testing
