#include "recast/restored_rotations.hpp"
#include "search/integers/formulation/domain.hpp"
#include "search/integers/formulation/presolve.hpp"
#include "search/integers/tree/model.hpp"
#include "support/relative.hpp"

namespace vexity::testing {
namespace {

ConeProgram program_of(const Problem& problem) {
  const ConeProgram plain = problem.compile().cone_program();
  return recast::RestoredRotations(plain).program();
}

TEST(Propagation, RoundsIntegersAndCanBeTakenBack) {
  const Variable n(2, {.lower = 0, .upper = 9, .integer = true});
  const mip::RowForm form(program_of(satisfy({3 * n(0) + 2 * n(1) <= 12.5})));
  mip::Domain domain(form);
  ASSERT_TRUE(domain.propagate());
  EXPECT_EQ(domain.upper(0), 4);
  const int root = domain.mark();
  ASSERT_TRUE(domain.tighten({1, true, 3}) && domain.propagate());
  EXPECT_EQ(domain.upper(0), 2);
  EXPECT_FALSE(domain.tighten({0, true, 2}) && domain.tighten({1, true, 4}) && domain.propagate());
  domain.undo(root);
  EXPECT_EQ(std::pair(domain.lower(1), domain.upper(0)), std::pair(0.0, 4.0));
}

TEST(Propagation, ForgivesRounding) {
  const Variable z(2, {.boolean = true});
  const mip::RowForm form(program_of(satisfy({0.1 * z(0) + 0.2 * z(1) <= 0.3})));
  mip::Domain domain(form);
  EXPECT_TRUE(domain.fix(0, 1) && domain.fix(1, 1) && domain.propagate());
}

// The two rows hold only at 0, and shrink each other's ranges by a factor in each round.
TEST(Propagation, NeverLosesAPointToUnderflow) {
  const Variable x(2, {.lower = -1, .upper = 1});
  const mip::RowForm form(program_of(satisfy({x(0) == 0.03 * x(1), x(1) == -0.07 * x(0)})));
  mip::Domain domain(form);
  for (int round = 0; round < 200; ++round) {
    ASSERT_TRUE(domain.propagate());
    ASSERT_TRUE(domain.lower(0) < 0 && domain.upper(0) > 0) << round;
    ASSERT_TRUE(domain.tighten({0, false, std::max(0.9 * domain.upper(0), 1e-200)}));
  }
}

// Each row doubles the other's lower bound.
TEST(Propagation, DoesNotChaseBoundsToInfinity) {
  const Variable n(2, {.lower = 1, .integer = true});
  const mip::RowForm form(program_of(satisfy({n(0) >= 2 * n(1), n(1) >= 2 * n(0)})));
  mip::Domain domain(form);
  EXPECT_TRUE(domain.propagate());
  EXPECT_LT(domain.lower(0), 1000);
}

TEST(IntegerPresolve, CutsALargeMDownAndMapsThePointBack) {
  const Variable on({.boolean = true});
  const Variable x({.lower = 0});
  const Variable y;
  const ConeProgram program = program_of(maximize(x - 3 * on, {x <= 1e9 * on, y == 2 * x + 1, y <= 11}));
  const mip::Presolved presolved(program, true, {});
  const mip::RowForm& form = presolved.form();
  ASSERT_EQ(std::tuple(form.variables(), form.linear_rows()), std::tuple(2, 1));
  // With M = 5 the relaxation's optimum is whole.
  const ConeSolution relaxed = solve(form.relaxation());
  EXPECT_NEAR(relaxed.objective, -2, 1e-7);
  EXPECT_THAT(presolved.original_point(relaxed.x),
              ::testing::UnorderedElementsAre(::testing::DoubleNear(1, 1e-7), ::testing::DoubleNear(5, 1e-7),
                                              ::testing::DoubleNear(11, 1e-7)));
}

double root_bound(const Problem& problem) {
  const SolveOptions options;
  ContextOwner owner;
  const mip::Presolved presolved(program_of(problem), true, {});
  return mip::SearchModel(presolved.form(), mip::Relaxations::conic, Task(options), owner.start(options)).root.value;
}

// For one machine the perspective is the convex hull, so the root has the value of the better of off and on.
TEST(Perspectives, GiveTheHullOfOneMachine) {
  const Variable on({.boolean = true});
  const Variable x({.lower = 0});
  const auto bound_for = [&](const Expr& cost) { return root_bound(minimize(cost + on, {x <= 100 * on})); };
  EXPECT_NEAR(bound_for(square(x) - 4 * x), -3, 1e-6);
  EXPECT_NEAR(bound_for(power(x, 3) - 3 * x), -1, 1e-6);
  EXPECT_NEAR(bound_for(exp(x) - 2 * x), 1, 1e-6);
  EXPECT_NEAR(bound_for(x - 4 * log1p(x)), 4 - 4 * std::log(4), 1e-6);
  EXPECT_NEAR(bound_for(x - 4 * sqrt(x)), -3, 1e-6);
}

TEST(Perspectives, FindTheSwitchOfAVariableWithBothSigns) {
  const Variable on({.boolean = true});
  const Variable x;
  EXPECT_NEAR(root_bound(minimize(square(x) + 4 * x + on, {abs(x) <= 100 * on})), -3, 1e-6);
}

// With nearly independent assets, holding one of four is worth about 1, where the plain relaxation gives about 2.
TEST(Perspectives, ReachCorrelatedRiskThroughItsDiagonal) {
  const Variable held(4, {.boolean = true});
  const Variable x(4, {.lower = 0});
  const MatrixXd F = MatrixXd::Identity(4, 4) + MatrixXd::Constant(4, 4, 0.01);
  const double bound = root_bound(minimize(-sum(x), {norm(F * x) <= 1, x <= 10 * held, sum(held) <= 1}));
  EXPECT_LE(bound, -1 / F.col(0).norm());
  EXPECT_GT(bound, -1.05);
}

}  // namespace
}  // namespace vexity::testing
