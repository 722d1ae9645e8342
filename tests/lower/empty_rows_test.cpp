#include "support/relative.hpp"

namespace vexity::testing {
namespace {

// maximize x subject to a x <= first, and x <= second.
class EmptyRow : public ::testing::Test {
 protected:
  Solution with_constants(double first, double second) const {
    return maximize(x, {column({0, 1}) * x <= column({first, second})}).solve();
  }

  Variable x;
};

TEST_F(EmptyRow, MayHoldRoundingNoise) {
  EXPECT_TRUE(has_optimum(with_constants(-3e-17, 0.065), 0.065));
  EXPECT_TRUE(has_optimum(maximize(x, {column({0, 1}) * x - column({-3e-17, 0.065}) <= 0}).solve(), 0.065));
  const Parameter G(2);
  const Parameter h(2);
  for (const char* method : {"active_set", "interior_point"}) {
    Program program = maximize(x, {G * x <= h}).compile({.solver_options = {{"method", method}}});
    program.set(G, column({0, 1}));
    program.set(h, column({-3e-17, 0.065}));
    EXPECT_TRUE(has_optimum(program.solve(), 0.065)) << method;
  }
}

TEST_F(EmptyRow, IsStillAContradictionInSmallUnitsOrBesideAHugeLimit) {
  EXPECT_EQ(with_constants(-3e-17, 1e-9).status(), Status::infeasible);
  EXPECT_EQ(with_constants(-3e-17, 1e-16).status(), Status::infeasible);
  EXPECT_EQ(with_constants(-1e-9, 1e20).status(), Status::infeasible);
}

TEST_F(EmptyRow, GetsItsConstantBackWithItsCoefficient) {
  const Parameter G(2);
  Program program = maximize(x, {G * x <= column({-3e-17, 1})}).compile();
  program.set(G, column({0, 1}));
  EXPECT_TRUE(has_optimum(program.solve(), 1));
  program.set(G, column({1e-17, 1}));
  EXPECT_TRUE(has_optimum(program.solve(), -3));
}

}  // namespace
}  // namespace vexity::testing
