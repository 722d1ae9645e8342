#include <Eigen/QR>

#include "support/support.hpp"

namespace vexity::testing {
namespace {

TEST(Papers, ToyProblemOfTheRewritingPaper) {
  const Variable alice;
  const Variable bob;
  const Solution solution = minimize(maximum(alice + bob + 2, -alice - bob), {alice <= 0, bob == -0.5}).solve();
  EXPECT_NEAR(solution.objective(), 1.0, 1e-7);
  EXPECT_EQ(solution.problem_class(), "LP");
}

TEST(Papers, NormInfExampleOfConvexJl) {
  const Variable x(3);
  EXPECT_NEAR(minimize(norm_inf(x), {x(0) + x(1) == 5, x(2) <= x(1)}).solve().objective(), 2.5, 1e-7);
}

TEST(Papers, SumAndIndexModelsAtFullSize) {
  constexpr int n = 10000;
  const Variable x;
  const Variable entries(n);
  Expr repeated = 0;
  Expr indexed = 0;
  for (int i = 0; i < n; ++i) {
    repeated = repeated + x;
    indexed = indexed + entries(i);
  }
  const Solution first = minimize(norm(repeated - 1), {x >= 0}).solve();
  EXPECT_NEAR(first.value(x)(0), 1.0 / n, 1e-10);
  const Solution second = minimize(norm(indexed - 1), {entries >= 0}).solve();
  EXPECT_NEAR(second.objective(), 0, 1e-7);
  EXPECT_NEAR(second.value(entries).sum(), 1, 1e-7);
}

TEST(Papers, TransposeAndMatrixModelsAtFullSize) {
  Random random(1);
  const MatrixXd A = random.matrix(500, 500);
  const MatrixXd B = random.matrix(500, 500);
  const Variable X(500, 500);
  EXPECT_NEAR(minimize(norm_fro(X.transpose() - A), {X(0, 0) == 1}).solve().objective(), 1 - A(0, 0), 1e-6);
  EXPECT_NEAR(minimize(norm_fro(X - A), {X == B}).solve().objective(), (B - A).norm(), 1e-5);
}

TEST(Problem, IsClassedAsSpecificallyAsPossible) {
  const Variable x(2);
  const auto class_of = [](const Problem& problem) { return problem_class(problem.compile().cone_program()); };
  EXPECT_EQ(class_of(minimize(norm(x, 1) + max(x))), "LP");
  EXPECT_EQ(class_of(minimize(square(pos(x(0)) + pos(x(0) - 1)))), "QP");
  EXPECT_EQ(class_of(maximize(-sum(huber(x)))), "QP");
  EXPECT_EQ(class_of(minimize(sum(x), {sum_squares(x) <= 1})), "SOCP");
  EXPECT_EQ(class_of(minimize(lambda_max(diag_matrix(x)))), "SDP");
  EXPECT_EQ(class_of(minimize(log_sum_exp(x))), "CP");
  EXPECT_EQ(class_of(minimize(Variable({.boolean = true}))), "MILP");
}

TEST(Problem, LeastSquaresMatchesQr) {
  Random random(2);
  const MatrixXd A = random.matrix(20, 6);
  const VectorXd b = random.matrix(20, 1);
  const Variable x(6);
  const MatrixXd expected = A.householderQr().solve(b);
  EXPECT_TRUE(near(minimize(sum_squares(A * x - b)).solve().value(x), expected));
  EXPECT_NEAR(minimize(norm(A * x - b)).solve().objective(), (A * expected - b).norm(), 1e-7);
}

TEST(Problem, DualsFollowTheSidesAsWritten) {
  const Variable x(3);
  const Constraint total = sum(x) == 4;
  const Constraint spread = 1 == x(0) - x(1);
  const Constraint reserve = x(2) >= 0.5;
  const Solution solution = maximize(dot(column({5, 3, 1}), x), {total, spread, reserve}).solve();
  EXPECT_NEAR(solution.objective(), 15.5, 1e-7);
  EXPECT_NEAR(solution.dual(total)(0), 4, 1e-6);
  EXPECT_NEAR(solution.dual(spread)(0), -1, 1e-6);
  EXPECT_NEAR(solution.dual(reserve)(0), 3, 1e-6);
}

TEST(Problem, RandomModelsMeetTheirOptimalityConditions) {
  for (int seed = 0; seed < 40; ++seed) {
    Random random(seed);
    const Variable x(5, {.lower = -2});
    const Variable Y(2, 3, {.upper = random.matrix(2, 3, 0.1, 1)});
    const Expr cost = sum_squares(random.matrix(4, 5) * x - 1) + norm(x, 1) + quad_form(x, random.definite(5)) +
                      sum(huber(Y - 2, 0.5)) - sqrt(x(0) + 3);
    const Problem problem =
        minimize(cost, {norm(Y, 2, each_row) <= 1 + x.head(2), random.matrix(2, 5) * x == 0.1 * Y.col(0),
                        min(Y, each_column) >= -1, quad_form(x, random.definite(5)) <= 0.3});
    ASSERT_TRUE(satisfies_kkt(problem, problem.solve(), {x, Y})) << "seed " << seed;
  }
}

TEST(Problem, ReportsInfeasibleAndUnbounded) {
  const Variable x;
  const Variable y;
  EXPECT_EQ(minimize(x, {x >= 1, square(x) <= 0.25}).solve().status(), Status::infeasible);
  EXPECT_EQ(maximize(x - abs(y), {x >= y}).solve().status(), Status::unbounded);
  EXPECT_EQ(maximize(y, {x >= 5, x <= 2}).solve().status(), Status::infeasible);
  EXPECT_ERROR(ValueError, maximize(x).solve().value(x), HasSubstr("the status is unbounded"));
}

TEST(Problem, InfiniteLimitsSwitchRowsOff) {
  const Variable x(2);
  const Constraint cap = x <= column({inf, 2});
  const Solution solution = minimize(sum_squares(x - 4), {cap}).solve();
  EXPECT_TRUE(near(solution.value(x), column({4, 2})));
  EXPECT_TRUE(near(solution.dual(cap), column({0, 4})));
  EXPECT_ERROR(ValueError, satisfy({(x == inf).named("far")}).solve(), HasSubstr("'far' holds a NaN, or an infinity"));
}

TEST(Problem, ADomainBindsUnderAZeroWeight) {
  const Variable x;
  EXPECT_NEAR(minimize(square(x + 2) - 0 * sqrt(x)).solve().objective(), 4, 1e-6);
}

TEST(Solution, RefusesWhatIsNotOfItsProblem) {
  const Variable x;
  const Solution solution = minimize(square(x)).solve();
  EXPECT_ERROR(ValueError, solution.value(x + Variable({.name = "other"})), HasSubstr("other is not in this problem"));
  EXPECT_ERROR(ValueError, solution.dual(x >= 0), HasSubstr("not in this problem"));
}

TEST(Solution, KeepsTheParameterValuesOfItsSolve) {
  const Variable x;
  const Parameter target;
  const Problem problem = minimize(square(x - target));
  target.set(1);
  const Solution first = problem.solve();
  target.set(5);
  EXPECT_NEAR(problem.solve().value(x)(0), 5, 1e-6);
  EXPECT_NEAR(first.value(x + target)(0), 2, 1e-6);
}

TEST(Solve, HonoursLimitsAndRefusesBadOptions) {
  const Variable x(3);
  const Problem problem = minimize(norm(x - 1, 1), {norm(x) <= 1});
  EXPECT_EQ(problem.solve({.max_iterations = 1}).status(), Status::limit);
  EXPECT_EQ(problem.solve({.time_limit = 0}).status(), Status::limit);
  EXPECT_ERROR(ValueError, problem.solve({.tolerance = 0}), HasSubstr("tolerance"));
  EXPECT_ERROR(SolverError, problem.solve({.solver = "oracle"}), AllOf(HasSubstr("oracle"), HasSubstr("builtin")));
}

TEST(Solve, PrintsOnlyWhenVerbose) {
  const Variable x;
  const Problem problem = minimize(abs(x - 1));
  ::testing::internal::CaptureStderr();
  problem.solve();
  EXPECT_EQ(::testing::internal::GetCapturedStderr(), "");
  ::testing::internal::CaptureStderr();
  problem.solve({.verbose = true});
  EXPECT_THAT(::testing::internal::GetCapturedStderr(), HasSubstr("gap"));
}

}  // namespace
}  // namespace vexity::testing
