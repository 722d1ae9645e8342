#include "support/parametric.hpp"

namespace vexity::testing {
namespace {

class Resolving : public ::testing::TestWithParam<int> {};

TEST_P(Resolving, EqualsAFreshSolveWithConstants) {
  for (int seed = 0; seed < 5; ++seed) {
    Random random(seed);
    const ParametricModel model(static_cast<ParametricModel::Cones>(GetParam()), random);
    Program program = model.problem.compile();
    for (int round = 0; round < 20; ++round) {
      const ParametricModel::Values values(random);
      model.apply(values, [&](const Parameter& parameter, const auto& value) {
        program.set(parameter, value);
        parameter.set(value);
      });
      const Solution fresh = model.with_constants(values).solve();
      ASSERT_EQ(fresh.status(), values.cap < 0 ? Status::infeasible : Status::optimal)
          << "seed " << seed << ", round " << round;
      for (const Solution& again : {program.solve(), model.problem.solve()}) {
        ASSERT_EQ(again.status(), fresh.status()) << "seed " << seed << ", round " << round;
        if (!fresh.has_values()) continue;
        ASSERT_TRUE(near(scalar(again.objective()), scalar(fresh.objective())));
        ASSERT_TRUE(satisfies_kkt(model.problem, again, {model.x}));
      }
    }
  }
}

INSTANTIATE_TEST_SUITE_P(EachCone, Resolving, ::testing::Range(0, 6));

// Each parameter changes on its own, so that a program which kept stale matrices would show it.
TEST(Program, NoticesWhichParameterHasChanged) {
  const Variable x;
  const Parameter target;
  const Parameter slope;
  const Parameter weight({.lower = 0});
  for (const bool is_computed : {false, true}) {
    const Expr coefficient = is_computed ? exp(log(slope)) : Expr(slope);
    Program program = minimize(square(coefficient * x - target) + weight * square(x)).compile();
    std::array<double, 3> values = {1, 1, 1};
    for (int step = 0; step < 12; ++step) {
      values[step % 3] += 0.5;
      program.set(target, values[0]);
      program.set(slope, values[1]);
      program.set(weight, values[2]);
      if (step % 4 == 3) program = Program(program);
      EXPECT_NEAR(program.solve().value(x)(0), values[1] * values[0] / (values[1] * values[1] + values[2]), 1e-12);
    }
  }
}

class Tracking : public ::testing::Test {
 protected:
  Variable x{2};
  Parameter target{2, {.name = "target", .lower = 0}};
  Problem problem = minimize(sum_squares(x - target));
};

TEST_F(Tracking, AProgramOwnsItsValues) {
  target.set(column({1, 2}));
  Program first = problem.compile();
  Program second = first;
  second.set(target, Eigen::Vector2i(3, 4));
  target.set(column({5, 6}));
  EXPECT_TRUE(near(first.solve().value(x), column({1, 2})));
  EXPECT_TRUE(near(second.solve().value(x), column({3, 4})));
}

TEST_F(Tracking, ARefusedValueLeavesTheOldOne) {
  Program program = problem.compile();
  EXPECT_ERROR(ValueError, program.solve(), HasSubstr("the parameter target has no value"));
  program.set(target, column({1, 2}));
  EXPECT_ERROR(ValueError, program.set(target, column({7, -1})), HasSubstr("target cannot be -1"));
  EXPECT_ERROR(ValueError, program.set(target, column({7, std::nan("")})), HasSubstr("target cannot be nan"));
  EXPECT_ERROR(ShapeError, program.set(target, 3), HasSubstr("target is 2 x 1"));
  EXPECT_ERROR(ValueError, program.set(Parameter({.name = "other"}), 3),
               HasSubstr("other is not a parameter of this problem"));
  EXPECT_TRUE(near(program.solve().value(x), column({1, 2})));
}

TEST_F(Tracking, ABatchReportsProgressAndNamesABadRound) {
  std::vector<Assignment> rounds;
  rounds.reserve(10);
  for (int k = 0; k < 9; ++k) rounds.push_back({{target, column({1.0 * k, 1})}});
  const Program program = problem.compile();
  std::vector<std::size_t> finished;
  const std::vector<Solution> solutions = program.solve_batch(
      rounds, {.progress = [&](const BatchProgress& progress) { finished.push_back(progress.finished); }});
  for (int k = 0; k < 9; ++k) EXPECT_TRUE(near(solutions[k].value(x), column({1.0 * k, 1})));
  EXPECT_THAT(finished, ::testing::ElementsAre(1, 2, 3, 4, 5, 6, 7, 8, 9));
  rounds.emplace_back();
  EXPECT_ERROR(ValueError, program.solve_batch(rounds),
               HasSubstr("round 9 of the batch: the parameter target has no value"));
}

TEST(Program, AValueThatMakesACoefficientUndefinedIsNamed) {
  const Variable x;
  const Parameter a({.name = "a"});
  Program program = minimize(x, {(x / a >= 1).named("ratio")}).compile();
  program.set(a, 0);
  EXPECT_ERROR(ValueError, program.solve(), AllOf(HasSubstr("'ratio'"), HasSubstr("values of a")));
  program.set(a, 2);
  EXPECT_NEAR(program.solve().objective(), 2, 1e-7);
}

TEST(Program, ASparseParameterKeepsItsPattern) {
  constexpr int n = 60000;
  Eigen::SparseMatrix<double> D(n, n);
  D.setIdentity();
  const Parameter S(n, n, {.name = "S", .pattern = D});
  const Variable x(n);
  Program program = minimize(sum(x), {S * x >= 1}).compile();
  program.set(S, Eigen::SparseMatrix<double>(4 * D));
  EXPECT_EQ(program.cone_program().A.nonzeros(), n);
  EXPECT_TRUE(near(scalar(program.solve().objective()), scalar(n / 4.0)));
  D.insert(0, 1) = 1;
  EXPECT_ERROR(ValueError, program.set(S, D), HasSubstr("outside its pattern"));
}

TEST(Program, NewValuesMayNeedAnotherIntegerSolver) {
  const Parameter size({.positive = true});
  const Variable x({.lower = 0, .upper = size});
  const Variable y({.lower = 0, .integer = true});
  Program program = minimize(y, {4.5 * x / size + y >= 5}).compile();
  for (const double value : {1.0, 1e14}) {
    program.set(size, value);
    EXPECT_TRUE(near(scalar(program.solve().objective()), scalar(1))) << value;
  }
}

TEST(Program, AWarmStartSavesIterations) {
  Random random(1);
  const Variable x(20);
  const Parameter b(40);
  Program program = minimize(norm(random.matrix(40, 20) * x - b, 1)).compile();
  const MatrixXd value = random.matrix(40, 1);
  program.set(b, value);
  const int cold = program.solve().iterations();
  program.set(b, value + 1e-3 * random.matrix(40, 1));
  EXPECT_LT(program.solve().iterations(), cold);
}

TEST_F(Tracking, ASolveThatIsCutShortLosesNoReduction) {
  const SolveOptions options{.cone_reductions = {quadratic_to_cone()}};
  Program program = problem.compile(options);
  program.set(target, column({1, 2}));
  program.solve();
  program.set(target, column({3, 4}));
  EXPECT_EQ(program.solve({.time_limit = 0, .cone_reductions = options.cone_reductions}).status(), Status::limit);
  EXPECT_TRUE(near(program.solve(options).value(x), column({3, 4}), 1e-4));
  EXPECT_EQ(program.plan().program.P.nonzeros(), 0);
}

}  // namespace
}  // namespace vexity::testing
