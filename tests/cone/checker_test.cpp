#include "cone/checker.hpp"

#include <vexity/solvers/solver.hpp>

#include "support/support.hpp"

namespace vexity::testing {
namespace {

// minimize x + 2y subject to x + y >= 1, x, y >= 0, whose solution is (1, 0) with the dual 1.
ConeProgram small_lp() {
  const Variable v(2, {.lower = 0});
  return minimize(v(0) + 2 * v(1), {sum(v) >= 1}).compile().cone_program();
}

Status earned(Status claim, Vector x, Vector z) {
  const ConeProgram program = small_lp();
  ConeSolution solution{.status = claim, .x = std::move(x), .z = std::move(z), .residuals = {}};
  Checker(program).judge(program, 1e-8, solution);
  return solution.status;
}

TEST(Checker, GradesAClaimOfOptimality) {
  EXPECT_EQ(earned(Status::optimal, {1, 0}, {1}), Status::optimal);
  EXPECT_EQ(earned(Status::optimal, {1 + 1e-6, 0}, {1}), Status::inaccurate);
  EXPECT_EQ(earned(Status::optimal, {0, 1}, {1}), Status::failed);
  EXPECT_EQ(earned(Status::optimal, {0.5, 0}, {1}), Status::failed);
  EXPECT_EQ(earned(Status::optimal, {1, 0}, {3}), Status::failed);
  EXPECT_EQ(earned(Status::optimal, {1, std::nan("")}, {1}), Status::failed);
}

TEST(Checker, RefusesFalseCertificates) {
  EXPECT_EQ(earned(Status::infeasible, {}, {1}), Status::failed);
  EXPECT_EQ(earned(Status::unbounded, {-1, 0}, {}), Status::failed);
}

TEST(ConeProgram, MalformedDataIsRefused) {
  ConeProgram program = small_lp();
  program.q.pop_back();
  EXPECT_ERROR(ValueError, solve(program), HasSubstr("q has 1 entries"));
  program = small_lp();
  program.cones.clear();
  EXPECT_ERROR(ValueError, solve(program), HasSubstr("cones cover 0 rows"));
  program = small_lp();
  program.A.values[0] = std::nan("");
  EXPECT_ERROR(ValueError, solve(program), HasSubstr("row 0 holds a NaN"));
}

}  // namespace
}  // namespace vexity::testing
