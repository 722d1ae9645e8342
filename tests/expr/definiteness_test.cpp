#include <fmt/format.h>

#include "support/relative.hpp"

namespace vexity::testing {
namespace {

// Of rank 3. Its first factor is the same for all assets and the others sum to 0, so the least variance of a fully
// invested portfolio is that of the first factor.
MatrixXd singular_covariance() {
  Random random(1);
  MatrixXd F = 0.01 * random.matrix(20, 3);
  F.rowwise() -= F.colwise().mean().eval();
  F.col(0).setConstant(0.01);
  return F * F.transpose();
}

TEST(Definiteness, ARoundedCovarianceIsAccepted) {
  const MatrixXd exact = singular_covariance();
  MatrixXd lopsided = exact.cast<float>().cast<double>();
  lopsided(2, 5) *= 1 + 1e-7;
  const MatrixXd printed = exact.unaryExpr([](double entry) { return std::stod(fmt::format("{:.8g}", entry)); });
  const Variable x(20, {.lower = 0});
  for (const MatrixXd& S : {lopsided, printed}) {
    const Problem least_variance = minimize(quad_form(x, S), {sum(x) == 1});
    EXPECT_TRUE(has_optimum(least_variance.solve(), 1e-4));
    EXPECT_NEAR(solve(least_variance.compile().cone_program()).objective, 1e-4, 1e-10);
    EXPECT_TRUE(has_optimum(maximize(sum(x), {quad_form(x, S) <= 1e-4}).solve(), 1));
    for (const ParameterOptions& options : {ParameterOptions{.symmetric = true}, ParameterOptions{.psd = true}}) {
      const Parameter P(20, 20, options);
      Program program = minimize(quad_form(x, P), {sum(x) == 1}).compile();
      program.set(P, S);
      const Solution& solution = program.solve();
      EXPECT_TRUE(has_optimum(solution, 1e-4));
      EXPECT_EQ(solution.value(P), solution.value(P).transpose());
    }
  }
}

// The eigenvalues are 2.001 and -0.001.
TEST(Definiteness, AnIndefiniteMatrixIsRefusedWithItsEigenvalueAndARemedy) {
  const MatrixXd S = matrix({{1, 1.001}, {1.001, 1}});
  const auto explains = AllOf(HasSubstr("least eigenvalue is -0.001,"), HasSubstr("add 0.0011 to the diagonal"));
  const Variable x(2);
  EXPECT_ERROR(DcpError, minimize(quad_form(x, S)).solve(), explains);
  EXPECT_ERROR(DcpError, maximize(quad_form(x, -S)).solve(), HasSubstr("greatest eigenvalue is 0.001,"));
  EXPECT_ERROR(ValueError, Parameter(2, 2, {.psd = true}).set(S), explains);
  const Parameter P(2, 2, {.symmetric = true});
  P.set(S);
  EXPECT_ERROR(DcpError, minimize(quad_form(x, P)).solve(), explains);
  ConeProgram program = minimize(quad_form(x, MatrixXd::Ones(2, 2))).compile().cone_program();
  program.P.values = {1, 1.001, 1};
  EXPECT_ERROR(ValueError, solve(program), explains);
}

TEST(Definiteness, ALargeEntryHidesNothing) {
  const Variable x(2);
  ConeProgram program = minimize(sum_squares(x)).compile().cone_program();
  program.P.values = {1e8, -1};
  EXPECT_ERROR(ValueError, solve(program), HasSubstr("least eigenvalue is -1,"));
  EXPECT_ERROR(ValueError, Parameter(3, 3, {.symmetric = true}).set(matrix({{1e12, 0, 0}, {0, 1, 1}, {0, 2, 1}})),
               HasSubstr("declared symmetric"));
}

}  // namespace
}  // namespace vexity::testing
