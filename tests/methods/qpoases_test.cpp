#include <future>

#include <dlfcn.h>

#include "support/cone_programs.hpp"

// What the suite for every solver leaves out.

namespace vexity::testing {
namespace {

class Qpoases : public ::testing::Test {
 protected:
  void SetUp() override {
    if (!solver_named("qpoases")) GTEST_SKIP() << "qpoases is not installed";
  }

  /// The point in a box that is nearest to `target`. The box is written as rows, which presolve is told to leave.
  Program clamping() const { return minimize(sum_squares(x - target), {x <= 1, x >= -1}).compile(options); }
  static MatrixXd clamped(const MatrixXd& values) { return values.cwiseMax(-1).cwiseMin(1); }
  static MatrixXd spread() { return VectorXd::LinSpaced(size, -3, 3); }

  static constexpr int size = 12;
  const Variable x{size};
  const Parameter target{size};
  SolveOptions options{.solver = "qpoases", .presolve = false};
};

TEST_F(Qpoases, IsNeverChosenUnasked) {
  EXPECT_EQ(minimize(sum_squares(x), {sum(x) == 1}).plan().solver, "builtin");
  EXPECT_EQ(minimize(sum(x), {x >= 1}).plan().solver, "builtin");
}

TEST_F(Qpoases, DoesNotDisplaceTheRealBlas) {
  for (const char* name : {"dgemm_", "dpotrf_"}) {
    Dl_info found{};
    ASSERT_NE(dladdr(dlsym(RTLD_DEFAULT, name), &found), 0) << name;
    EXPECT_THAT(found.dli_fname, Not(HasSubstr("qpOASES"))) << name;
  }
}

TEST_F(Qpoases, ObjectsToALargeProgram) {
  const Variable many(3000);
  EXPECT_ERROR(SolverError, minimize(sum_squares(many), {sum(many) == 1}).solve(options), HasSubstr("dense method"));
}

TEST_F(Qpoases, TakesAProgramWithoutRowsInSilence) {
  const Variable y(2, {.lower = 1});
  ::testing::internal::CaptureStdout();
  const Solution solution = minimize(sum_squares(y - column({0, 3}))).solve(options);
  EXPECT_EQ(::testing::internal::GetCapturedStdout(), "");
  EXPECT_TRUE(near(solution.value(y), column({1, 3}), 1e-9));
}

// Without q, the planted ray costs nothing, so the set of solutions has no end.
TEST_F(Qpoases, DoesNotTakeAFlatObjectiveForUnbounded) {
  for (int seed = 0; seed < 10; ++seed) {
    ConeProgram program = planted_program(seed, Status::unbounded, {.quadratic = true}).program;
    std::ranges::fill(program.q, 0.0);
    const ConeSolution reference = solve(program);
    ASSERT_EQ(reference.status, Status::optimal);
    EXPECT_TRUE(is_answer_to({program, Status::optimal, reference.objective}, solve(program, options))) << seed;
  }
}

TEST_F(Qpoases, TakesBadUnits) {
  for (int seed = 0; seed < 10; ++seed) {
    Random random(seed);
    Planted planted = planted_program(seed, Status::optimal, {.quadratic = seed % 2 == 0});
    rescale(planted.program, 6, random);
    const ConeSolution solution = solve(planted.program, options);
    ASSERT_EQ(solution.status, Status::optimal) << seed;
    EXPECT_NEAR(solution.objective, planted.optimum, 1e-6 * (1 + std::abs(planted.optimum))) << seed;
  }
}

TEST_F(Qpoases, KeepsTheWorkingSetForNewVectors) {
  Program program = clamping();
  program.set(target, spread());
  EXPECT_GT(program.solve().iterations(), 0);
  // The same rows are active.
  program.set(target, 1.01 * spread());
  const Solution& hot = program.solve();
  EXPECT_EQ(hot.iterations(), 0);
  EXPECT_TRUE(near(hot.value(x), clamped(1.01 * spread()), 1e-9));
  program.set(target, -spread());
  EXPECT_TRUE(near(program.solve().value(x), clamped(-spread()), 1e-9));
}

TEST_F(Qpoases, KeepsTheWorkingSetForNewMatrices) {
  const Parameter weight({.lower = 0});
  const Parameter slope;
  const Constraint row = slope * sum(x) >= size;
  Program program = minimize(weight * sum_squares(x), {row}).compile(options);
  bool is_first = true;
  for (const auto& [w, s] : {std::pair(1.0, 1.0), {1.5, 1.0}, {1.5, 1.25}, {0.5, 0.75}}) {
    program.set(weight, w);
    program.set(slope, s);
    const Solution& solution = program.solve();
    EXPECT_EQ(solution.iterations() > 0, std::exchange(is_first, false));
    EXPECT_TRUE(near(solution.value(x), VectorXd::Constant(size, 1 / s), 1e-9));
    EXPECT_TRUE(near(solution.dual(row), scalar(2 * w / (s * s)), 1e-9));
  }
}

TEST_F(Qpoases, WithoutWarmStartForgetsTheSolvesBefore) {
  options.warm_start = false;
  Program program = clamping();
  program.set(target, spread());
  const Solution first = program.solve();
  ASSERT_GT(first.iterations(), 0);
  program.set(target, 1.01 * spread());
  program.solve();
  program.set(target, spread());
  const Solution& again = program.solve();
  EXPECT_EQ(again.iterations(), first.iterations());
  EXPECT_EQ(again.value(x), first.value(x));
}

TEST_F(Qpoases, GoesOnAfterALimitOnIterations) {
  options.max_iterations = 3;
  Program program = clamping();
  program.set(target, spread());
  ASSERT_EQ(program.solve().status(), Status::limit);
  for (int round = 0; round < 4 * size; ++round) EXPECT_LE(program.solve().iterations(), 3);
  ASSERT_EQ(program.solve().status(), Status::optimal);
  EXPECT_TRUE(near(program.solve().value(x), clamped(spread()), 1e-9));
}

TEST_F(Qpoases, FollowsALoopThroughEveryStatus) {
  const Variable y(2, {.lower = 0});
  const Parameter cap;
  const Parameter weight({.lower = 0});
  Program program = minimize(weight * square(y(0)) - 4 * y(0) + y(1), {sum(y) <= cap}).compile(options);
  const auto solve_for = [&](double cap_value, double weight_value) {
    program.set(cap, cap_value);
    program.set(weight, weight_value);
    return program.solve();
  };
  EXPECT_NEAR(solve_for(1, 1).objective(), -3, 1e-8);
  EXPECT_NEAR(solve_for(inf, 1).objective(), -4, 1e-8);
  EXPECT_EQ(solve_for(-1, 1).status(), Status::infeasible);
  EXPECT_NEAR(solve_for(3, 0).objective(), -12, 1e-8);
  EXPECT_EQ(solve_for(inf, 0).status(), Status::unbounded);
  EXPECT_NEAR(solve_for(3, 2).objective(), -2, 1e-8);
}

TEST_F(Qpoases, AgreesWithTheBuiltInSolverInALoop) {
  constexpr int rows = 20;
  const Parameter A(rows, size);
  const Parameter b(rows);
  for (const int curved : {0, size / 2, size}) {
    Random random(curved);
    const MatrixXd F = random.matrix(std::max(curved, 1), size) * (curved > 0 ? 1 : 0);
    const Problem problem = minimize(sum_squares(F * x) + dot(target, x), {A * x <= b, sum(x) == 0, x >= -1});
    Program hot = problem.compile(options);
    Program reference = problem.compile();
    MatrixXd A_value = random.matrix(rows, size);
    for (int round = 0; round < 30; ++round) {
      if (round % 3 == 0) A_value += 0.1 * random.matrix(rows, size);
      const Assignment values{{A, A_value}, {b, random.matrix(rows, 1, 1, 2)}, {target, random.matrix(size, 1)}};
      hot.set(values);
      reference.set(values);
      const Solution& solution = hot.solve();
      ASSERT_EQ(solution.status(), Status::optimal) << curved << ", " << round;
      EXPECT_NEAR(solution.objective(), reference.solve().objective(), 1e-6) << curved << ", " << round;
    }
  }
}

TEST_F(Qpoases, TakesItsOwnOptionsAndLogsItsIterations) {
  std::string log;
  options.log = [&](std::string_view line) { log += line; };
  const Problem problem = minimize(sum_squares(x - spread()), {x <= 1});
  problem.solve(options);
  EXPECT_THAT(log, HasSubstr("StepLength"));
  log.clear();
  options.solver_options = {{"printLevel", "0"}};
  problem.solve(options);
  EXPECT_THAT(log, Not(HasSubstr("StepLength")));
  options.solver_options = {{"enableRamping", "2"}};
  EXPECT_ERROR(ValueError, problem.solve(options), HasSubstr("at most 1"));
}

// Its cold start takes an iteration for each variable, which together take seconds.
TEST_F(Qpoases, StopsWithinARunAtTheTimeLimit) {
  const Variable many(1500);
  options.time_limit = 0.2;
  const Solution solution = minimize(sum_squares(many), {sum(many) >= 1}).solve(options);
  EXPECT_EQ(solution.status(), Status::limit);
  EXPECT_LT(solution.iterations(), 1500);
}

// The infeasible programs make qpOASES raise errors, which a handler that another thread has reset would print.
TEST_F(Qpoases, IsRightAndSilentOnSeveralThreads) {
  const auto count_right_answers = [this] {
    int right = 0;
    for (int seed = 0; seed < 10; ++seed) {
      const Planted planted =
          planted_program(seed, seed % 2 == 0 ? Status::optimal : Status::infeasible, {.quadratic = true});
      right += is_answer_to(planted, solve(planted.program, options)) ? 1 : 0;
    }
    return right;
  };
  ::testing::internal::CaptureStdout();
  ::testing::internal::CaptureStderr();
  std::array<std::future<int>, 4> counts;
  for (auto& count : counts) count = std::async(std::launch::async, count_right_answers);
  int right = 0;
  for (auto& count : counts) right += count.get();
  EXPECT_EQ(::testing::internal::GetCapturedStdout() + ::testing::internal::GetCapturedStderr(), "");
  EXPECT_EQ(right, 40);
}

}  // namespace
}  // namespace vexity::testing
