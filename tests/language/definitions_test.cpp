#include "language/models.hpp"

namespace vexity::testing {
namespace {

class Definitions : public ModelTest {
 protected:
  void expect_sound(const std::string& model) const {
    const CommandResult result = run("check", model, {"--functions"});
    EXPECT_EQ(result.status, 0) << result.out << result.err;
  }
};

// Figures 7 and 8 are those of the 2006 paper.
TEST_F(Definitions, TheSimpleImplementationsOfFigure7) {
  const std::string library = R"(
      function min( x, y ) concave, nondecreasing {
        value := x < y ? x : y;
        supergradient := x < y ? ( 1, 0 ) : ( 0, 1 );
      }
      set pos( x ) convex {
        interior_point := 1.0;
        indicator := x < 0 ? +Inf : 0;
        oracle := x < 0 ? ( 1, 0 ) : ( 0, 0 );
        barrier := neglog( x );
      }
      function neglog( x ) convex {
        domain_point := 1.0;
        value := x <= 0 ? +Inf : - log( x );
        gradient := - 1 / x;
        Hessian := 1 / x^2;
      })";
  expect_sound(library);
  EXPECT_TRUE(gives(library + "variable x; maximize min(sqrt(x), 6 - x);", R"({"status": "optimal", "objective": 2})"));
  EXPECT_TRUE(gives(library + "variable x[2] in pos; minimize sum_squares(x - [-1; 2]);",
                    R"({"status": "optimal", "objective": 1})"));
  EXPECT_TRUE(
      gives(library + "variable x; minimize neglog(x) + x / 4;", R"({"status": "optimal", "variables": {"x": 4}})"));
}

TEST_F(Definitions, TheGraphImplementationsOfFigure8) {
  const std::string library = R"(
      function abs( x ) convex, >= 0 {
        value := x < 0 ? -x : x;
        epigraph := { -abs <= x <= +abs; }
      }
      function min( x, y ) concave, nondecreasing {
        value := x < y ? x : y;
        supergradient := x < y ? ( 1, 0 ) : ( 0, 1 );
        hypograph := { min <= x; min <= y; }
      }
      function entropy( x ) concave {
        value := x < 0 ? -Inf : x = 0 ? 0 : - x log( x );
        hypograph := { ( x, entropy ) in hypo_entropy; }
      }
      set simplex( x[n] ) convex { constraints := { sum( x ) = 1; x >= 0; } }
      set hypo_entropy(x, y) convex )";
  const std::string model = "variable x[4] in simplex; maximize min(sum(entropy(x)), 5) - abs(x[1] - x[2]);";
  const std::string expected = R"({"status": "optimal", "objective": 1.386294361})";
  for (const std::string body : {"{ constraints := (y, x, 1) in exponential_cone; }",
                                 "{ interior_point := (1, -1); barrier := -log(x) - log(entr(x) - y); }"}) {
    const std::string definitions = library + body;
    EXPECT_TRUE(gives(definitions + model, expected));
    expect_sound(definitions);
  }
}

TEST_F(Definitions, ADcpValueIsItsOwnGraph) {
  const std::string library = R"(
      function deadzone(x) convex, >= 0, increasing if x >= 0, decreasing if x <= 0 {
        value := maximum(abs(x) - 1, 0);
        epigraph := { deadzone >= 0; -deadzone - 1 <= x <= deadzone + 1; }
      }
      function cosh(x) convex, >= 1 { value := (exp(x) + exp(-x)) / 2; gradient := (exp(x) - exp(-x)) / 2; }
      function twice(x) { value := 2 x; })";
  expect_sound(library);
  EXPECT_TRUE(gives(library + "variable x[2]; minimize sum(deadzone(twice(x))) + cosh(x[1] - 3); x = [3; -2];",
                    R"({"objective": 9})"));
}

TEST_F(Definitions, TheExampleNormsGiveTheOptimaOfTheBuiltInOnes) {
  const std::string include = "include \"" + (source_dir() / "examples/models/norms.cvx").string() + "\";";
  const std::vector<std::string> data = {"--set", "A=[1, 2; 3, -1; 0, 1; 2, 2; -1, 4]", "--set", "b=1,0,3,-2,5"};
  for (const std::string objective : {"norm_inf( A x - b );", "norm_p( A x - b, p ); parameter p >= 1 = 1.5;",
                                      "norm_largest( A x - b, L ); parameter L in 1..m = 2;"}) {
    const std::string model = "parameters A[m, n], b[m]; variable x[n]; minimize " + objective;
    const Json built_in = report("solve", model, data);
    EXPECT_TRUE(matches(report("solve", model + include, data),
                        {{"status", "optimal"}, {"objective", built_in["objective"]}}, 1e-6));
  }
  expect_sound(include);
}

TEST_F(Definitions, SimpleImplementationsNeedNoOptimum) {
  const std::string library = "function f(x) convex { value := x * x; gradient := 2 * x; } variables x, y;";
  EXPECT_TRUE(gives(library + "f(x - 5) <= 1;", R"({"status": "optimal"})"));
  EXPECT_TRUE(gives(library + "minimize y; f(x - 1) <= 2; y <= x;", R"({"status": "unbounded"})"));
}

TEST_F(Definitions, SimpleImplementationsReachFarSteepAndEdgeOptima) {
  const std::string library = R"(
      function lg(x) concave, increasing { value := x > 0 ? log(x) : -inf; gradient := 1 / x; domain_point := 1; }
      function xl(x) convex { value := x * log(x); gradient := log(x) + 1; domain_point := 1; }
      function q(x) convex { value := x * x * x * x; gradient := 4 * x * x * x; })";
  for (const auto& [model, optimum] : std::vector<std::pair<std::string, double>>{
           {"variable x; maximize lg(x); x <= 1e7;", std::log(1e7)},
           {"variable x[2] integer >= 0; maximize sum(lg(x)); x[1] + 5 x[2] <= 7;", std::log(2)},
           {"variable x[3]; minimize sum(xl(x)); x[1] = 0; sum(x) = 1;", -std::log(2)},
           {"variable x; minimize q(x); x >= 1e3;", 1e12}}) {
    EXPECT_TRUE(matches(report("solve", library + model), {{"status", "optimal"}, {"objective", optimum}}, 1e-6))
        << model;
  }
  EXPECT_THAT(refusal("set P(x) convex { barrier := 1 / x; interior_point := 1; } variable x in P; minimize x;"),
              HasSubstr("must be convex by the DCP rules"));
  expect_sound("function f(X[n, n]) concave { value := log_det(X); domain_point := eye(n); }");
}

TEST_F(Definitions, SettingsHavePreconditions) {
  const std::string library = R"(
      function pow_p(p, x) convex(x) if p >= 1, increasing(x) if x >= 0 { value := power(abs(x), p); }
      set ball_p(p)(x[n]) convex if p >= 1 { constraints := norm(x, p) <= 1; }
      variable x[2]; parameter q;)";
  EXPECT_TRUE(matches(report("check", library + "minimize pow_p(q, x[1]);"),
                      Json::parse(R"({"verdict": "conditional", "conditions": ["q >= 1"]})"), 0));
  EXPECT_TRUE(gives(library + "maximize sum(x); x in ball_p(q);", R"({"objective": 1.414213562})", {"--set", "q=2"}));
  EXPECT_THAT(refusal(library + "x in ball_p(q);", {"--set", "q=0.5"}), HasSubstr("declared only if p >= 1"));
}

TEST_F(Definitions, SetsHaveAnAlgebra) {
  const auto support = [&](const std::string& set) {
    return report("solve", "variable x[2]; maximize 3 x[1] - 4 x[2]; x in " + set + ";");
  };
  for (const auto& [set, value] : std::vector<std::pair<std::string, double>>{{"2 norm_ball(2) + box(0, 1)", 13},
                                                                              {"[1; 1] - simplex / 2", 1},
                                                                              {"[1; 2] box(-1, 1)", 5},
                                                                              {"norm_ball(1, 2.5) & integers", 8},
                                                                              {"(1..3, {0.5, 2})", 7}}) {
    EXPECT_TRUE(matches(support(set), {{"objective", value}}, 1e-6)) << set;
  }
  EXPECT_THAT(support("simplx")["error"].get<std::string>(), HasSubstr("did you mean 'simplex'"));
  EXPECT_THAT(refusal("parameter p[2] in simplex = [0.5; 0.6];"), HasSubstr("this assertion is false"));
  EXPECT_THAT(refusal("parameter L in 1..3 = 4;"), HasSubstr("L"));
  EXPECT_TRUE(gives("variable y; minimize y; 3 in y + box(0, 1);", R"({"objective": 2})"));
}

TEST_F(Definitions, MistakesAreNamed) {
  const std::string use = " variable x; minimize f(x);";
  EXPECT_THAT(refusal("function f(x) convex { epigraf := f >= x; }" + use), HasSubstr("did you mean 'epigraph'"));
  EXPECT_THAT(refusal("function f(x) convex { epigraph := f >= sqrt(x); }" + use), HasSubstr("in the graph of f"));
  EXPECT_THAT(
      refusal("function f(x) convex { epigraph := f >= g(x); } function g(x) convex { epigraph := g >= f(x); }" + use),
      HasSubstr("in terms of itself"));
  EXPECT_THAT(refusal("function f(x[2]) convex { value := norm(x); }" + use), HasSubstr("does not fit the sizes"));
  EXPECT_THAT(refusal("function f(x) convex;" + use), HasSubstr("no implementation"));
  EXPECT_EQ(report("check", "function f(x) convex;" + use)["verdict"], "valid");
  const CommandResult wrong =
      run("check", "function f(x) convex, increasing { value := x^2; gradient := x; }", {"--functions"});
  EXPECT_EQ(wrong.status, 1);
  EXPECT_THAT(wrong.out, AllOf(HasSubstr("it is not increasing in x"), HasSubstr("the derivative towards")));
}

}  // namespace
}  // namespace vexity::testing
