#include "language/models.hpp"

// Kinds of fault that users have met in other tools. Each value follows from a short calculation.

namespace vexity::testing {
namespace {

class Pitfalls : public ModelTest {};

TEST_F(Pitfalls, AnAdjointConjugatesOnlyItsOwnFactor) {
  EXPECT_TRUE(gives("variable z complex; z' (2im) = 4;", R"({"variables": {"z": {"re": 0, "im": 2}}})"));
}

TEST_F(Pitfalls, DiagonalsAndKroneckerProductsKeepTheirOrder) {
  EXPECT_TRUE(gives("variable X[2, 3]; minimize sum_squares(X); diag(X, 1) = [1; 2]; diag(X, -1) = 3;",
                    R"({"variables": {"X": [[0, 1, 0], [3, 0, 2]]}})"));
  EXPECT_TRUE(gives("variables u[2], v[2]; kron(u, [1; 2]) = [1; 2; 3; 6]; kron([1; 2], v) = [1; 3; 2; 6];",
                    R"({"variables": {"u": [1, 3], "v": [1, 3]}})"));
}

TEST_F(Pitfalls, ARowOfZerosStillHasToHold) {
  EXPECT_TRUE(gives("variable x[2]; [1, 2; 0, 0] x = [1; 1e-3];", R"({"status": "infeasible"})"));
}

TEST_F(Pitfalls, DependentEqualitiesMayAgreeUpToRounding) {
  EXPECT_TRUE(gives("variable x[2]; minimize x[1]; [0.1, 0.2; 0.2, 0.1; 0.3, 0.3] x = [0.5; 0.4; 0.9];",
                    R"({"objective": 1})"));
}

TEST_F(Pitfalls, AwkwardWeightsAreExact) {
  EXPECT_TRUE(gives("variable x[3]; maximize weighted_geo_mean(x, [1/7; 2/11; 52/77]); sum(x) <= 77;",
                    R"({"variables": {"x": [11, 14, 52]}})"));
}

TEST_F(Pitfalls, HugeAndInfiniteLimitsDoNoHarm) {
  EXPECT_TRUE(gives("variable x[2]; minimize sum_squares(x - 3); cap: x <= [1; inf]; -1e12 <= x <= 1e12;",
                    R"({"objective": 4, "variables": {"x": [1, 3]}, "duals": {"cap": [4, 0]}})"));
}

TEST_F(Pitfalls, InfeasibleComesBeforeUnbounded) {
  EXPECT_TRUE(gives("variables x, y; minimize y; 1 <= x <= 0;", R"({"status": "infeasible"})"));
}

TEST_F(Pitfalls, AHermitianDeterminantIsNotDoubled) {
  EXPECT_TRUE(
      gives("variable X[2, 2] hermitian; maximize log_det(X) / log(3); X = [2, 1im; -1im, 2];", R"({"objective": 1})"));
}

TEST_F(Pitfalls, OddPowersKeepSignsAndDomains) {
  EXPECT_TRUE(gives("variable x[3]; minimize norm(x, 3); x = [-3; 4; -5];", R"({"objective": 6})"));
  EXPECT_TRUE(gives("variable x >= -9; minimize (x + 2)^5 + x;", R"({"objective": -2})"));
}

TEST_F(Pitfalls, AMatrixDualHasNoPackingFactor) {
  EXPECT_TRUE(gives("variable t; minimize t; gap: t eye(2) >> [0, 1; 1, 0];",
                    R"({"duals": {"gap": [[0.5, 0.5], [0.5, 0.5]]}})"));
}

TEST_F(Pitfalls, QuadraticFormsUseTheWholeMatrixAndKeepSmallEigenvalues) {
  EXPECT_THAT(refusal("variable x[2]; minimize quad_form(x, [1, 5; 0, 1]);"), HasSubstr("quad_form"));
  EXPECT_TRUE(gives("variable x[2]; minimize quad_form(x, [0.1, -0.3; -0.3, 0.9]); x[1] = 3;",
                    R"({"variables": {"x": [3, 1]}})"));
  EXPECT_TRUE(gives("variable x[2]; minimize quad_form(x, [1e-8, 0; 0, 1]) - 2e-3 x[1];", R"({"objective": -100})"));
  EXPECT_TRUE(gives("variable x[2]; maximize x[1]; quad_form(x, [1e-8, 0; 0, 1]) <= 1;", R"({"objective": 10000})"));
}

TEST_F(Pitfalls, RepeatedAndSwappedOperandsStayDistinct) {
  EXPECT_TRUE(gives("variable x[2] >= 0; maximize sum(x); sum(x[[1; 1; 2; 2; 2]]) <= 6;", R"({"objective": 3})"));
  EXPECT_TRUE(gives("variables u, v; minimize pos(u - v) + 5 pos(v - u) + abs(u + u) + abs(v + v); u = 1; v = 3;",
                    R"({"objective": 18})"));
}

TEST_F(Pitfalls, RowNormsHaveOneDualEach) {
  EXPECT_TRUE(gives("variable X[2, 3]; maximize dot([3, 4, 0; 0, 0, 2], X); rows: norm(X, each_row) <= 1;",
                    R"({"duals": {"rows": [5, 2]}})"));
}

TEST_F(Pitfalls, ASoftMaximumMayBeNegative) {
  EXPECT_THAT(refusal("variable x[2] >= -1; minimize square(log_sum_exp(x));"),
              HasSubstr("square is convex and not monotone"));
  EXPECT_TRUE(
      gives("variable x[2] >= -0.5; minimize square(log_sum_exp(x)) / (log(2) - 0.5)^2;", R"({"objective": 1})"));
}

TEST_F(Pitfalls, AnUndefinedDefaultNamesItsParameter) {
  EXPECT_THAT(refusal("parameter rate = 0 / 0;"), HasSubstr("the parameter rate"));
}

TEST_F(Pitfalls, AZeroWeightKeepsTheDomain) {
  EXPECT_TRUE(gives("variable x; minimize x + 0 inv_pos(x + 5) - 0 sqrt(x - 2);", R"({"objective": 2})"));
}

TEST_F(Pitfalls, AnExponentWithANarrowRangeStaysAVariable) {
  EXPECT_TRUE(gives("variable t >= 0 <= 0.5; minimize 4^t - 10 t;", R"({"objective": -3})"));
}

TEST_F(Pitfalls, AHugeEntryHidesNoNegativeEigenvalue) {
  EXPECT_THAT(refusal("variable x[2] >= -1 <= 1; minimize quad_form(x, [1e12, 0; 0, -50]);"), HasSubstr("not DCP"));
}

TEST_F(Pitfalls, ATinyCoefficientCountsBesideIntegers) {
  const std::string model = "parameter s; variable x >= 0 <= s; variable y in 0..5; minimize y; 4.5 x / s + y >= 5;";
  EXPECT_TRUE(gives(model, R"({"objective": 1})", {"--set", "s=1e10"}));
  EXPECT_TRUE(gives(model, R"({"objective": 1})", {"--set", "s=1e14"}));
}

TEST_F(Pitfalls, ALoopOverOneNumberIsASlip) {
  EXPECT_THAT(refusal("parameter n = 3; variable x[n]; for i in n { x[i] >= 1; }"), HasSubstr("such as 1..n"));
}

TEST_F(Pitfalls, CrossedBoundsCountInALoopToo) {
  EXPECT_TRUE(gives("variable x; x = 1; for i in 1..2 { variable z >= 2 <= 1; }", R"({"status": "infeasible"})"));
}

TEST_F(Pitfalls, AVariableThatAFunctionBindsIsNotReported) {
  const Json found = report("solve", "variables x, y; minimize partial_minimize(square(y - 3) + square(x - y), y);");
  EXPECT_NEAR(found["variables"]["x"], 3, 1e-5);
  EXPECT_FALSE(found["variables"].contains("y"));
}

TEST_F(Pitfalls, ABranchTakenWithoutDataIsACondition) {
  const Json found = report("check", "parameter p; variable x; minimize p > 0 ? square(x) : sqrt(x);");
  EXPECT_TRUE(matches(found, Json::parse(R"({"verdict": "conditional", "conditions": ["p > 0"]})"), 0));
  EXPECT_EQ(report("check", "parameter p >= 1; variable x; minimize p > 0 ? square(x) : sqrt(x);")["verdict"], "valid");
}

TEST_F(Pitfalls, AnAssertionKeepsItsPlaceAmongTheDuals) {
  EXPECT_TRUE(gives("variable x[2]; minimize 2 sum(x); for i in 1..2 { low: (i == 1 ? 5 : x) >= 1; }",
                    R"({"duals": {"low": [[0, 0], [2, 2]]}})"));
}

TEST_F(Pitfalls, ASemidefiniteAssertionNeedsSymmetry) {
  EXPECT_THAT(refusal("[1, 2; 0, 1] >> 0;"), HasSubstr("not symmetric"));
}

TEST_F(Pitfalls, SamplingCopesWithFixedAndEmptySizes) {
  EXPECT_EQ(run("check", "set S(c[2])(x[2]) convex { constraints := { x <= c; } }", {"--functions"}).status, 0);
  EXPECT_EQ(run("check", "function f(x[0]) convex, increasing { value := sum(x); }", {"--functions"}).status, 0);
}

TEST_F(Pitfalls, AWrittenFileSaysWhatItsVariablesAre) {
  const std::string file = folder.path("out.mps");
  run("convert", "variable X[2, 2] symmetric >= 1; minimize sum(X);", {file});
  EXPECT_THAT(read_file(file), AllOf(HasSubstr("X[1,2]"), HasSubstr("X[2,2]")));
  EXPECT_THAT(
      run("convert", "variables x positive, y positive; minimize x + y; x y >= 16;", {folder.path("out.cbf")}).err,
      HasSubstr("logarithms"));
}

}  // namespace
}  // namespace vexity::testing
