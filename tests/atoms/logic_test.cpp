#include "language/models.hpp"
#include "support/relative.hpp"

namespace vexity::testing {
namespace {

// An exact formula has one value at each input, whichever way the objective pushes it.
TEST(Logic, FormulasFollowTheirTruthTables) {
  const Variable z(3, {.boolean = true});
  const Expr a = z(0);
  const Expr b = z(1);
  const Expr c = z(2);
  const Expr formulas = vstack({logic::Not(a), logic::And(a, b, c), logic::Or(a, b, c), logic::Xor(a, b, c),
                                implies(a, b), iff(a, c), logic::Or(logic::And(a, 1 - b), logic::Xor(b, c))});
  for (int code = 0; code < 8; ++code) {
    const bool p = (code & 1) != 0;
    const bool q = (code & 2) != 0;
    const bool r = (code & 4) != 0;
    const Eigen::Vector3d input(p, q, r);
    Eigen::Matrix<bool, 7, 1> truths;
    truths << !p, p && q && r, p || q || r, (p != q) != r, !p || q, p == r, (p && !q) || q != r;
    const VectorXd expected = truths.cast<double>();
    EXPECT_EQ(evaluate(formulas, {{z, input}}), expected) << code;
    const Variable copy(7);
    for (const double sign : {1, -1}) {
      const Solution solution = minimize(sign * sum(copy), {z == input, copy == formulas}).solve();
      EXPECT_TRUE(near(solution.value(copy), expected)) << code;
    }
  }
}

TEST(Logic, WorksOnEachEntryAndWithParameters) {
  const Variable z(3, {.boolean = true});
  const Parameter allowed({.boolean = true});
  Program program = maximize(dot(column({1, 2, 4}), logic::And(z, allowed, column({1, 0, 1})))).compile();
  for (const double value : {1, 0}) {
    program.set(allowed, value);
    EXPECT_NEAR(program.solve().objective(), 5 * value, 1e-9);
  }
}

TEST(Logic, RefusesWhatIsNotBoolean) {
  const Variable z(2, {.name = "z", .boolean = true});
  const Variable share({.name = "share", .lower = 0, .upper = 1});
  EXPECT_ERROR(ValueError, logic::And(z, share), AllOf(HasSubstr("And needs a boolean"), HasSubstr("share")));
  for (const Expr& other : {sum(z), 0.5 * z, Expr(2), Expr(Variable({.integer = true}))})
    EXPECT_ERROR(ValueError, logic::Not(other), HasSubstr("needs a boolean"));
  EXPECT_ERROR(ShapeError, logic::Or(z, Variable(3, {.boolean = true})), HasSubstr("Or"));
  EXPECT_ERROR(ShapeError, implies(z, Variable(3) <= 1), HasSubstr("the condition of implies"));
  EXPECT_ERROR(ValueError, implies(z(0), psd(Variable(2, 2))), HasSubstr("no cone constraint"));
}

// The point of one of two discs that is nearest to (4, 0), which is 1 from the second and 3 from the first.
TEST(Implication, ChoosesAmongConvexSetsInAnyUnits) {
  for (const double unit : wide_units) {
    const Variable x(2, {.lower = -10 * unit, .upper = 10 * unit});
    const Variable second({.boolean = true});
    const std::vector<Constraint> discs = {implies(logic::Not(second), norm(x) <= unit),
                                           implies(second, norm(x - column({4 * unit, 2 * unit})) <= unit)};
    const Expr distance = norm(x - column({4 * unit, 0}));
    EXPECT_TRUE(has_optimum(minimize(distance, discs).solve(), unit)) << unit;
    EXPECT_TRUE(has_optimum(minimize(distance + 5 * unit * second, discs).solve(), 3 * unit)) << unit;
  }
}

TEST(Implication, TakesBoundsFromConstraintsAndSidesFromParameters) {
  const Variable x(3);
  const Variable served(3, {.boolean = true});
  const Parameter demand(3);
  Program program = maximize(10 * sum(served) - sum(x), {implies(served, x == demand), x >= 0, x <= 100}).compile();
  program.set(demand, column({4, 12, 7}));
  EXPECT_TRUE(has_optimum(program.solve(), 6 + 3));
  program.set(demand, column({1e3, 1, -1}));
  EXPECT_TRUE(has_optimum(program.solve(), 9));
}

TEST(Implication, NeedsOnlyTheBoundsThatMatterAndNamesAMissingOne) {
  const Variable z({.boolean = true});
  const Variable x({.name = "x", .upper = 8});
  const Variable y({.name = "y", .lower = 1});
  EXPECT_TRUE(has_optimum(maximize(x - y + 10 * z, {implies(z, x - 2 * y <= 0)}).solve(), 14));
  EXPECT_ERROR(ValueError, satisfy({implies(z, 3 - x <= 0)}).solve(), HasSubstr("x has no lower bound"));
  EXPECT_ERROR(ValueError, satisfy({implies(z, x + square(y) <= 0)}).solve(), HasSubstr("y has no upper bound"));
  const Parameter rate({.name = "rate", .lower = 0});
  const Variable share({.lower = 0, .upper = 1});
  EXPECT_ERROR(ValueError, satisfy({implies(z, rate * share <= 1)}).compile(), HasSubstr("rate has no upper bound"));
  EXPECT_ERROR(DcpError, satisfy({implies(z, square(x) >= 1)}).solve(), HasSubstr("not DCP"));
}

using LogicInModels = ModelTest;

TEST_F(LogicInModels, ImpliesIsAStatementOrAValue) {
  EXPECT_TRUE(gives(R"(
      variables a boolean, b boolean, c boolean, x >= 0 <= 9;
      maximize x + 5 a + 3 b - c + implies(a, c);
      implies(a, 2 <= x <= 6);
      implies(and(a, b), c);
      implies(implies(c, not(b)), x <= 1);
      xor(a, b, c) = 1;)",
                    R"({"objective": 14, "variables": {"a": 1, "b": 1, "c": 1, "x": 6}})"));
  EXPECT_THAT(refusal("variables z boolean, x; minimize implies(z, x <= 1);"), HasSubstr("is a statement"));
  EXPECT_THAT(refusal("variables z boolean, x; implies(z, x <= 1);"), HasSubstr("x has no upper bound"));
}

TEST_F(LogicInModels, AnInfeasibleImplicationIsExplained) {
  for (const char* model : {"variables z boolean, x >= 0 <= 5; z = 1; x >= 4; implies(z, x <= 3);",
                            "variables z boolean, x; x <= 5; z = 1; x >= 4; implies(z, x <= 3);",
                            "variables z boolean, w boolean; z = 1; w = 0; implies(z, w);"})
    EXPECT_THAT(run("solve", model).out, AllOf(HasSubstr("infeasible"), HasSubstr("implies(z, "))) << model;
}

TEST_F(LogicInModels, AFalseComparisonOfNumbersRulesItsConditionOut) {
  EXPECT_TRUE(gives("parameter d[3] = [0; 3; 1]; variable z[3] boolean; maximize sum(z); implies(z, d > 0);",
                    R"({"variables": {"z": [0, 1, 1]}})"));
}

TEST_F(LogicInModels, CallsThatWouldDoNothingAreRefused) {
  EXPECT_THAT(refusal("variable z[3] boolean; or(z) = 1;"), HasSubstr("entry by entry"));
  EXPECT_THAT(refusal("variable z boolean; implies(z);"), HasSubstr("needs a consequence"));
  EXPECT_TRUE(gives("variable z[3] boolean; minimize sum(z); or(z[i] for i in 1..3) = 1;", R"({"objective": 1})"));
}

}  // namespace
}  // namespace vexity::testing
