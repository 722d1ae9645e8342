#include "support/support.hpp"

namespace vexity::testing {
namespace {

FunctionDefinition deadzone() {
  return {.name = "deadzone",
          .arguments = {{.increasing = Interval{0, inf}, .decreasing = Interval{-inf, 0}}},
          .range = {0, inf},
          .epigraph = [](Args x, const Expr& t) -> std::vector<Constraint> {
            return {t >= 0, x[0] <= t + 1, x[0] >= -t - 1};
          },
          .value = [](const ArgumentValues& x) { return std::max(std::abs(x.number()) - 1, 0.0); }};
}

FunctionDefinition simple_entropy(bool of_vector, bool with_hessian) {
  FunctionDefinition f{
      .name = "plain_entropy", .arguments = {{.is_array = of_vector}}, .curvature = Curvature::concave};
  f.value = [](const ArgumentValues& x) { return -(x.array() * x.array().log()).sum(); };
  f.gradient = [](const ArgumentValues& x) -> NumberArray { return -1 - x.array().log(); };
  if (with_hessian)
    f.hessian = [](const ArgumentValues& x) -> NumberArray { return (-x.array().inverse()).matrix().asDiagonal(); };
  f.domain_point = [](const ArgumentValues& /*x*/) { return 1.0; };
  return f;
}

Function simple_norm(bool smooth) {
  FunctionDefinition f{.name = "plain_norm",
                       .arguments = {{.is_array = true}, {.name = "p", .is_constant = true, .allowed = {1, inf}}}};
  const auto value = [](const ArgumentValues& x) {
    return std::pow(x.array().abs().pow(x.number(1)).sum(), 1 / x.number(1));
  };
  f.value = value;
  (smooth ? f.gradient : f.subgradient) = [value](const ArgumentValues& x) -> NumberArray {
    return x.array().sign() * (x.array().abs() / std::max(value(x), 1e-300)).pow(x.number(1) - 1);
  };
  return Function(f);
}

std::vector<std::string> properties_of(const std::vector<Counterexample>& findings) {
  std::vector<std::string> names;
  names.reserve(findings.size());
  for (const Counterexample& finding : findings) names.push_back(finding.property);
  return names;
}

TEST(UserFunction, AGraphAppliesToEachEntryAndComposes) {
  const Function f(deadzone());
  const Variable X(2, 2);
  const MatrixXd C = matrix({{3, 0.5}, {-4, 1.5}});
  const Problem problem = minimize(sum(f(X)) + sum_squares(X - C) / 2);
  // The proximal map moves each entry by at most 1, and never into the dead zone.
  EXPECT_TRUE(near(problem.solve().value(X), matrix({{2, 0.5}, {-3, 1}}), 1e-4));
  EXPECT_EQ(problem.solve().problem_class(), "QP");
  const Variable y;
  EXPECT_NEAR(maximize(y, {f(square(y)) <= 3}).solve().objective(), 2, 1e-6);
  EXPECT_EQ(f(square(y) - 3).curvature(), Curvature::unknown);
  EXPECT_EQ(to_string(f(Variable({.name = "y"}))), "deadzone(y)");
}

TEST(UserFunction, WithoutAValueTheGraphIsSolved) {
  FunctionDefinition definition = deadzone();
  definition.value = nullptr;
  const Function f(definition);
  const Variable x(2);
  EXPECT_TRUE(near(evaluate(f(x), {{x, column({-3, 0.2})}}), column({2, 0})));
  EXPECT_TRUE(near(gradient(sum(f(x)), x, {{x, column({-3, 0.2})}}), column({-1, 0})));
}

TEST(UserFunction, TakesParametersAsSettings) {
  const Function scaled({.name = "scaled",
                         .arguments = {{.name = "a", .is_constant = true, .allowed = {0, inf}}, {}},
                         .epigraph = [](Args x, const Expr& t) { return std::vector{x[0] * square(x[1]) <= t}; }});
  const Variable x;
  const Parameter a({.lower = 0});
  const Parameter p({.lower = 1});
  Program by_graph = minimize(scaled(a, x) - x).compile();
  Program by_oracle = minimize(simple_norm(true)(vstack(x, 2 - x), p)).compile();
  for (const double value : {2.0, 4.0}) {
    by_graph.set(a, value);
    by_oracle.set(p, value);
    EXPECT_NEAR(by_graph.solve().objective(), -1 / (4 * value), 1e-6);
    EXPECT_NEAR(by_oracle.solve().objective(), std::pow(2, 1 / value), 1e-6);
  }
  EXPECT_ERROR(ValueError, scaled(-1, x), HasSubstr("the a of scaled must lie in [0, inf]"));
  EXPECT_ERROR(DcpError, minimize(scaled(Parameter(), x)).solve(), HasSubstr("needs declared bounds"));
}

TEST(UserFunction, AGraphIsHeldToTheRules) {
  const Variable x;
  const Variable outside({.name = "outside"});
  const Function wrong(
      {.name = "wrong", .epigraph = [](Args y, const Expr& t) { return std::vector{sqrt(y[0]) <= t}; }});
  EXPECT_ERROR(DcpError, minimize(wrong(x)).solve(), HasSubstr("in the graph of wrong"));
  const Function leaky(
      {.name = "leaky", .epigraph = [&](Args y, const Expr& t) { return std::vector{y[0] + outside <= t}; }});
  EXPECT_ERROR(ValueError, leaky(x), HasSubstr("uses the variable outside"));
  EXPECT_ERROR(ValueError, minimize(Function({.name = "bare"})(x)).solve(), HasSubstr("no implementation"));
}

TEST(SimpleFunction, EntropyInFiftyVariablesMatchesItsConicForm) {
  Random random(1);
  const Variable x(50);
  const MatrixXd A = random.matrix(10, 50);
  const MatrixXd share = random.matrix(50, 1, 0, 1).array().cube();
  const Constraint moments = A * x == A * share / share.sum();
  const Solution conic = maximize(entropy(x), {moments, sum(x) == 1}).solve({.tolerance = 1e-10});
  for (const int kind : {0, 1, 2, 3}) {
    const Function f(simple_entropy(kind / 2 == 1, kind % 2 == 1));
    const Solution simple = maximize(sum(f(x)), {moments, sum(x) == 1}).solve();
    ASSERT_EQ(simple.status(), Status::optimal) << kind;
    EXPECT_NEAR(simple.objective(), conic.objective(), 1e-6);
    EXPECT_NEAR(simple.bound(), conic.objective(), 1e-6);
    EXPECT_TRUE(near(simple.value(x), conic.value(x), 1e-6));
    EXPECT_TRUE(near(simple.dual(moments), conic.dual(moments), 1e-3));
  }
}

TEST(SimpleFunction, ANormFitInFiftyVariablesMatchesItsConicForm) {
  Random random(2);
  const Variable x(50);
  const Expr residual = random.matrix(80, 50) * x - random.matrix(80, 1);
  const Solution conic = minimize(norm(residual, 1.5), {norm(x) <= 0.8}).solve({.tolerance = 1e-10});
  const Solution simple = minimize(simple_norm(true)(residual, 1.5), {norm(x) <= 0.8}).solve();
  ASSERT_EQ(simple.status(), Status::optimal);
  EXPECT_NEAR(simple.objective(), conic.objective(), 1e-6);
  EXPECT_LE(simple.bound(), conic.objective() + 1e-7);
}

TEST(SimpleFunction, SubgradientsSolveKinksAndConstraints) {
  for (int seed = 0; seed < 4; ++seed) {
    Random random(seed);
    const Variable x(4);
    const Expr residual = random.matrix(7, 4) * x - random.matrix(7, 1);
    const double p = seed % 2 == 0 ? 1 : 1.5;
    const Expr f = simple_norm(seed == 3)(residual, p);
    for (const bool constrains : {false, true}) {
      const auto solve_with = [&](const Expr& g) {
        return (constrains ? minimize(sum(x), {g <= 5}) : minimize(g)).solve();
      };
      ASSERT_EQ(solve_with(f).status(), Status::optimal) << seed << constrains;
      EXPECT_NEAR(solve_with(f).objective(), solve_with(norm(residual, p)).objective(), 2e-6);
    }
  }
}

TEST(SimpleFunction, GivesEveryStatus) {
  const Function f(simple_entropy(false, true));
  const Variable x;
  const Variable y;
  const Variable n({.integer = true});
  EXPECT_EQ(satisfy({f(x) >= 0.5}).solve().status(), Status::infeasible);
  EXPECT_EQ(maximize(f(x), {x <= -1}).solve().status(), Status::infeasible);
  EXPECT_EQ(maximize(f(x) + y).solve().status(), Status::unbounded);
  EXPECT_EQ(maximize(f(x)).solve({.max_iterations = 1}).status(), Status::limit);
  // The peak of entr(n / 10) lies at 3.68.
  EXPECT_NEAR(maximize(f(n / 10), {n >= 1}).solve().value(n)(0), 4, 1e-9);
  EXPECT_ERROR(ValueError, maximize(f(x)).to_problem_file(), HasSubstr("without a conic form"));
}

TEST(SimpleFunction, AWrongCurvatureIsNoticed) {
  FunctionDefinition wrong = simple_entropy(false, false);
  wrong.curvature = Curvature::convex;
  const Variable x({.lower = 0.1, .upper = 3});
  EXPECT_ERROR(ValueError, minimize(Function(wrong)(x)).solve(), HasSubstr("crosses one of its own tangents"));
}

TEST(Declarations, EachWrongClaimGetsACounterexample) {
  using ::testing::Contains;
  using ::testing::ElementsAre;
  EXPECT_THAT(properties_of(check_declaration(deadzone())), ElementsAre());
  EXPECT_THAT(properties_of(check_declaration(simple_entropy(true, true))), ElementsAre());
  EXPECT_THAT(properties_of(check_declaration(simple_norm(false).definition())), ElementsAre());
  const auto after = [](FunctionDefinition f, const auto& change) {
    change(f);
    return properties_of(check_declaration(f));
  };
  EXPECT_THAT(after(deadzone(), [](auto& f) { f.range.lower = 0.1; }), ElementsAre("range"));
  EXPECT_THAT(after(deadzone(), [](auto& f) { f.arguments[0].increasing = everywhere; }), ElementsAre("monotonicity"));
  EXPECT_THAT(
      after(deadzone(), [](auto& f) { f.value = [](const ArgumentValues& x) { return std::abs(x.number()); }; }),
      ElementsAre("graph"));
  const FunctionDefinition smooth = simple_entropy(true, true);
  EXPECT_THAT(after(smooth, [](auto& f) { f.curvature = Curvature::convex; }), ElementsAre("curvature"));
  EXPECT_THAT(after(smooth, [](auto& f) { f.gradient = [](const ArgumentValues& x) { return -x.array().log(); }; }),
              ElementsAre("gradient"));
  EXPECT_THAT(
      after(smooth, [](auto& f) { f.hessian = [](const ArgumentValues& /*x*/) { return -MatrixXd::Identity(3, 3); }; }),
      ElementsAre("hessian"));
  EXPECT_THAT(after(smooth, [](auto& f) { f.domain_point = nullptr; }), Contains("domain"));
}

TEST(Derivatives, FollowTheChainRuleThroughProductsAndSymmetry) {
  const Variable x(2);
  const Variable S(2, 2, {.symmetric = true});
  const Parameter a;
  const Assignment at{{x, column({1, 2})}, {S, matrix({{2, 1}, {1, 2}})}, {a, 3}};
  EXPECT_TRUE(
      near(gradient(a * x(0) * exp(x(1)) + 1 / x(1), x, at), column({3 * std::exp(2), 3 * std::exp(2) - 0.25}), 1e-12));
  EXPECT_TRUE(near(gradient(log_det(S) + x(0), S, at), matrix({{2, -1}, {-1, 2}}) / 3, 1e-12));
  EXPECT_TRUE(near(MatrixXd(jacobian(S * square(x), x, at)), matrix({{4, 4}, {2, 8}}), 1e-12));
  EXPECT_TRUE(near(gradient(log_det(S), x, at), column({0, 0}), 0));
  EXPECT_TRUE(near(gradient(sum_squares(cumsum(x)), x, at), column({8, 6}), 1e-12));
  EXPECT_ERROR(ValueError, linearize(sqrt(x(0) - 1), at), HasSubstr("no finite slope"));
  EXPECT_ERROR(ShapeError, gradient(x, x, at), HasSubstr("use jacobian"));
}

// Each entry's distance from the interval [-1, 1]. It has the name of a built-in atom, whose rules must not apply to
// it.
class Overshoot final : public Atom {
 public:
  Overshoot() : Atom("dotsort") {}
  Shape shape(Args args) const override { return args[0].shape(); }
  Interval range(Args /*args*/) const override { return {.lower = 0}; }
  Curvature curvature(Args /*args*/) const override { return Curvature::convex; }
  Monotonicity monotonicity(std::size_t /*index*/, Args /*args*/) const override { return Monotonicity::none; }
  void evaluate(const Operands& args, AtomResult result) const override {
    result = (args[0].matrix().array().abs() - 1).max(0);
  }
  Expr expand(Args args, Expansion& expansion) const override {
    const Variable t(args[0].shape(), {.lower = 0});
    expansion.require(abs(args[0]) <= t + 1);
    return t;
  }
};

TEST(UserAtom, MayHaveAMatrixValue) {
  const auto atom = std::make_shared<Overshoot>();
  const Variable x;
  const Expr misses = call(atom, {x - column({0, 5})});
  const Solution solution = minimize(sum(misses) + x / 2).solve();
  EXPECT_TRUE(near(solution.value(misses), column({0, 3})));
  EXPECT_EQ(minimize(call(atom, {Parameter() * square(x) - 1})).check().verdict(), Verdict::invalid);
}

TEST(UserFunction, APointFoundInTimeIsCheckedAfterIt) {
  Random random(1);
  const MatrixXd A = random.matrix(5, 30, 1, 100).array().round();
  const Variable x(30, {.boolean = true});
  const Variable y;
  std::atomic<bool> cancel = false;
  const auto cancel_at_a_point = [&](const SolveProgress& progress) { cancel = progress.error < inf; };
  const Solution solution =
      minimize(norm(A * x - A.rowwise().sum() / 2, 1) + partial_minimize(abs(y - x(0)) + abs(y), {y}))
          .solve({.solver = "builtin", .cancel = &cancel, .progress = cancel_at_a_point});
  EXPECT_EQ(solution.status(), Status::limit);
  EXPECT_TRUE(solution.has_values());
}

}  // namespace
}  // namespace vexity::testing
