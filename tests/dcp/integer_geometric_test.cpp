#include "language/models.hpp"
#include "support/relative.hpp"

namespace vexity::testing {
namespace {

// For given n and m, the best w is the least that the constraint allows, or else the root of 3 / (n m).
TEST(IntegerGeometricPrograms, AgreeWithEnumeration) {
  for (int seed = 0; seed < 6; ++seed) {
    Random random(seed);
    const double load = random.uniform(20, 200);
    const double area = random.uniform(2, 40);
    const double unit = wide_units[seed % wide_units.size()];
    const Variable n(2, {.upper = 12, .positive = true, .integer = true});
    const Variable w({.positive = true});
    const Expr product = n(0) * n(1);
    const Solution solution =
        minimize(load / n(0) + 2 * load / power(n(1), 2) + product * w / unit + 3 * unit / w, {n(0) * w >= area * unit})
            .solve();
    double best = inf;
    for (double first = 1; first <= 12; ++first) {
      for (double second = 1; second <= 12; ++second) {
        const double width = std::max(area / first, std::sqrt(3 / (first * second)));
        best = std::min(best, load / first + 2 * load / (second * second) + first * second * width + 3 / width);
      }
    }
    EXPECT_TRUE(has_optimum(solution, best, 1e-5)) << "seed " << seed;
    EXPECT_EQ(solution.problem_class(), "MIGP");
    EXPECT_EQ(solution.value(n), MatrixXd(solution.value(n).array().round()));
  }
}

TEST(IntegerGeometricPrograms, TakeBoundsFromConstraintsAndNameAMissingOne) {
  const Variable n({.name = "n", .positive = true, .integer = true});
  const Variable x({.positive = true});
  EXPECT_TRUE(has_optimum(maximize(n * x, {n <= 7.5, x <= 2}).solve(), 14));
  EXPECT_EQ(maximize(n * x, {n <= 2.9, n >= 2.1, x <= 2}).solve().status(), Status::infeasible);
  EXPECT_ERROR(DcpError, maximize(n * x, {n * x <= 5}).solve(), HasSubstr("the integer n needs an upper bound"));
}

using IntegerGeometricModels = ModelTest;

TEST_F(IntegerGeometricModels, AreExplainedIfInfeasible) {
  EXPECT_THAT(
      run("solve", "variables n positive integer <= 5, x positive; minimize n * x + 7 / n; x >= 1; n * x <= 0.5;").out,
      AllOf(HasSubstr("infeasible"), HasSubstr("n * x <= 0.5")));
}

}  // namespace
}  // namespace vexity::testing
