#include "cone/proof_checker.hpp"

#include "support/support.hpp"

namespace vexity::testing {
namespace {

bool is_certificate(const Problem& problem, Vector& z) {
  const ConeProgram program = problem.compile().cone_program();
  return ProofChecker(program).accepts_certificate(program, Units(program), z);
}

bool is_ray(const Problem& problem, Vector& x) {
  const ConeProgram program = problem.compile().cone_program();
  return ProofChecker(program).accepts_ray(program, Units(program), x);
}

// The residual is 1e-12, and yet x = 1e12 is feasible.
TEST(ProofChecker, TakesNoSmallResidualForACertificate) {
  const Variable x;
  Vector z = {1};
  EXPECT_FALSE(is_certificate(satisfy({1e-12 * x >= 1}), z));
}

TEST(ProofChecker, SweepsTheDustOutOfACertificate) {
  const Variable x;
  const Variable y;
  Vector z = {1, 1, 1e-7};
  EXPECT_TRUE(is_certificate(satisfy({x >= 2, x <= 1, y <= 5}), z));
  EXPECT_THAT(z, ::testing::ElementsAre(1, 1, 0));
}

// The stock k = 10^t misses being a ray only in its first entry, by 1e-12 of its last.
TEST(ProofChecker, TakesNoCompoundingStockForARay) {
  const Variable k(13, {.lower = 0});
  Vector x(13);
  for (int t = 0; t < 13; ++t) x[t] = std::pow(10, t - 12);
  EXPECT_FALSE(is_ray(maximize(k(12), {k(0) == 1, k.tail(12) <= 10 * k.head(12)}), x));
  EXPECT_TRUE(is_ray(maximize(k(12), {k.tail(12) <= 10 * k.head(12)}), x));
}

TEST(ProofChecker, SweepsTheDustOutOfARay) {
  const Variable v(3);
  Vector x = {1, 1, 1e-5};
  EXPECT_TRUE(is_ray(maximize(v(0), {v(0) <= v(1), power_cone(v(1), 1, v(2), 0.3)}), x));
  EXPECT_THAT(x, ::testing::ElementsAre(1, 1, 0));
}

}  // namespace
}  // namespace vexity::testing
