#include "support/support.hpp"

namespace vexity::testing {
namespace {

// The support function, which tells convex sets apart.
double support(const Set& set, const MatrixXd& direction) {
  const Variable x(direction.size());
  const Solution solution = maximize(dot(direction, x), {in(x, set)}).solve();
  EXPECT_EQ(solution.status(), Status::optimal) << set.name();
  return solution.objective();
}

SetDefinition disc_by_oracle() {
  return {.name = "disc",
          .arguments = {{.is_array = true}},
          .oracle = [](const ArgumentValues& x) -> std::optional<Halfspace> {
            if (x.matrix().norm() <= 1) return std::nullopt;
            return Halfspace{-x.matrix().normalized(), -1};
          }};
}

TEST(Sets, TheAlgebraAddsAndMapsSupportFunctions) {
  const MatrixXd c = column({3, -4});
  const MatrixXd A = matrix({{1, 2, 0}, {0, 1, 1}});
  const Set ball = sets::norm_ball(2);
  EXPECT_NEAR(support(ball + sets::box(0, 1), c), 5 + 3, 1e-6);
  EXPECT_NEAR(support(ball - sets::simplex(), c), 5 + 4, 1e-6);
  EXPECT_NEAR(support(-2 * sets::simplex() + column({1, 1}), c), 8 - 1, 1e-6);
  EXPECT_NEAR(support(A * ball, c), (A.transpose() * c).norm(), 1e-6);
  EXPECT_NEAR(support(ball & sets::nonnegative(), c), 3, 1e-6);
  EXPECT_NEAR(support(sets::product({sets::box(0, 2), sets::finite({-1.5, 7})}), c), 6 + 6, 1e-6);
  EXPECT_NEAR(support(sets::integers() & sets::norm_ball(2, 2.5), c), 11, 1e-6);
  EXPECT_NEAR(support(sets::finite({column({1, 0}), column({0, -1})}), c), 4, 1e-6);
  EXPECT_ERROR(ValueError, Variable() * ball, HasSubstr("must be constant"));
}

TEST(Sets, ConesTakeTuplesOrVectorsAndKeepTheirDuals) {
  const Variable t;
  const Constraint cone = in({t, column({3, 4})}, sets::second_order_cone());
  EXPECT_TRUE(near(minimize(t, {cone}).solve().dual(cone), column({1, -0.6, -0.8})));
  EXPECT_NEAR(minimize(t, {in(vstack(1, 1, t), sets::exponential_cone())}).solve().objective(), std::exp(1), 1e-6);
  EXPECT_NEAR(minimize(t, {in(vstack(t, 1, 2), sets::rotated_second_order_cone())}).solve().objective(), 2, 1e-6);
  EXPECT_NEAR(minimize(t, {in({t, 1, 2}, sets::power_cone(0.25))}).solve().objective(), 16, 1e-5);
  EXPECT_ERROR(ShapeError, in({t, t}, sets::exponential_cone()), HasSubstr("has 3 parts"));
}

TEST(Sets, AnOracleOrABarrierIsEnough) {
  const SetDefinition by_barrier{
      .name = "disc", .arguments = {{.is_array = true}}, .barrier = [](Args x) { return -log(1 - sum_squares(x[0])); }};
  for (const SetDefinition& definition : {disc_by_oracle(), by_barrier}) {
    EXPECT_NEAR(support(Set(definition) + sets::box(0, 1), column({2, -1, 2})), 3 + 4, 1e-6);
    const Variable x(2);
    EXPECT_EQ(satisfy({in(x, Set(definition)), sum(x) >= 1.5}).solve().status(), Status::infeasible);
    EXPECT_TRUE(check_declaration(definition).empty());
  }
}

TEST(Sets, AWrongOracleGetsACounterexample) {
  SetDefinition wrong = disc_by_oracle();
  wrong.oracle = [](const ArgumentValues& x) {
    return x.matrix().norm() <= 1 ? std::nullopt : std::optional(Halfspace{-x.matrix().normalized(), -0.5});
  };
  ASSERT_EQ(check_declaration(wrong).size(), 1U);
  EXPECT_THAT(check_declaration(wrong)[0].message, HasSubstr("cuts off the member"));
  wrong.interior_point = [](const ArgumentValues& /*x*/) { return 2.0; };
  EXPECT_ERROR(ValueError, satisfy({in(Variable(2), Set(wrong))}).solve(), HasSubstr("not in the interior"));
}

}  // namespace
}  // namespace vexity::testing
