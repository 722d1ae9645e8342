#include <csignal>

#include <sys/stat.h>
#include <unistd.h>

#include "solve/choice.hpp"
#include "support/cone_programs.hpp"

// One suite for every solver.

namespace vexity::testing {
namespace {

class EachSolver : public ::testing::TestWithParam<std::string> {
 protected:
  void SetUp() override {
    solver = solver_named(GetParam());
    if (!solver) GTEST_SKIP() << GetParam() << " is not installed";
    options.solver = GetParam();
  }

  bool takes(const ConeProgram& program) const {
    return error_of<SolverError>([&] { choose_method(program, GetParam()); }) == "nothing was thrown";
  }

  void check_family(const Ingredients& ingredients) {
    if (!takes(planted_program(0, Status::optimal, ingredients).program))
      GTEST_SKIP() << GetParam() << " does not take these";
    for (int seed = 0; seed < 4; ++seed) {
      for (const Status status : {Status::optimal, Status::infeasible, Status::unbounded}) {
        const Planted planted = planted_program(seed, status, ingredients);
        options.presolve = seed % 2 == 0;
        EXPECT_TRUE(is_answer_to(planted, solve(planted.program, options), 1e-5)) << "seed " << seed << ", " << status;
      }
    }
  }

  // The problem's own solver for those without integers, with the first variable made one for those that need it.
  ConeProgram some_program() const {
    ConeProgram program = planted_program(1, Status::optimal, {}).program;
    if (!takes(program)) program.integers = {0};
    return program;
  }

  std::shared_ptr<const Solver> solver;
  SolveOptions options;
};

TEST_P(EachSolver, Linear) { check_family({}); }
TEST_P(EachSolver, Quadratic) { check_family({.quadratic = true}); }
TEST_P(EachSolver, SecondOrder) { check_family({{ConeKind::second_order, ConeKind::second_order}}); }
TEST_P(EachSolver, Exponential) {
  check_family({{ConeKind::exponential, ConeKind::second_order, ConeKind::exponential}});
}
TEST_P(EachSolver, Power) { check_family({{ConeKind::power, ConeKind::power}}); }
TEST_P(EachSolver, Semidefinite) {
  check_family({{ConeKind::semidefinite, ConeKind::second_order, ConeKind::semidefinite}});
}

TEST_P(EachSolver, GivesValuesAndDualsInTheUsersTerms) {
  const Variable x(2, {.lower = 0});
  const Problem problem =
      maximize(3 * x(0) + 2 * x(1) + 1, {sum(x) <= 4, 2 >= x(0), x(0) - x(1) <= inf, abs(x(1)) <= 7});
  if (!takes(problem.plan().program)) GTEST_SKIP() << GetParam() << " takes no LP";
  const Solution solution = problem.solve(options);
  EXPECT_EQ(solution.solver(), GetParam());
  EXPECT_TRUE(satisfies_kkt(problem, solution, {x}));
  EXPECT_NEAR(solution.objective(), 11, 1e-6);
}

TEST_P(EachSolver, Integers) {
  if (!solver->abilities().integers) GTEST_SKIP() << GetParam() << " takes no integers";
  const Variable n(2, {.lower = 0, .integer = true});
  const Variable y;
  const Solution best =
      maximize(5 * n(0) + 4 * n(1) + y + 2, {6 * n(0) + 4 * n(1) <= 24, n(0) + 2 * n(1) <= 6, y <= 0.5}).solve(options);
  ASSERT_EQ(best.status(), Status::optimal);
  EXPECT_EQ(best.value(n), column({4, 0}));
  EXPECT_NEAR(best.objective(), 22.5, 1e-7);
  EXPECT_NEAR(best.bound(), 22.5, 1e-4);
  EXPECT_EQ(satisfy({2 * sum(n) == 3}).solve(options).status(), Status::infeasible);
  EXPECT_EQ(minimize(y, {2 * sum(n) == 3, y <= 0}).solve(options).status(), Status::infeasible);
  EXPECT_EQ(maximize(sum(n), {n(0) - n(1) <= 0.5}).solve(options).status(), Status::unbounded);
}

TEST_P(EachSolver, IsSilentUnlessAskedAndThenKeepsOffStandardOutput) {
  for (const bool verbose : {false, true}) {
    options.verbose = verbose;
    ::testing::internal::CaptureStdout();
    ::testing::internal::CaptureStderr();
    solve(some_program(), options);
    const std::string out = ::testing::internal::GetCapturedStdout();
    EXPECT_EQ(::testing::internal::GetCapturedStderr().empty(), !verbose);
    EXPECT_EQ(out, "");
  }
}

// The callback runs within the solve, so it can see where standard output leads at that time.
TEST_P(EachSolver, LogsToACallbackAndLeavesStandardOutputInPlace) {
  const auto file_of_standard_output = [] {
    struct stat file{};
    fstat(STDOUT_FILENO, &file);
    return file.st_ino;
  };
  ::testing::internal::CaptureStdout();
  ::testing::internal::CaptureStderr();
  const auto before = file_of_standard_output();
  std::vector<std::string> lines;
  bool has_moved = false;
  options.log = [&](std::string_view line) {
    lines.emplace_back(line);
    has_moved = has_moved || file_of_standard_output() != before;
  };
  solve(some_program(), options);
  const std::string printed = ::testing::internal::GetCapturedStdout() + ::testing::internal::GetCapturedStderr();
  EXPECT_EQ(printed, "");
  EXPECT_FALSE(has_moved);
  EXPECT_THAT(lines, ::testing::Contains(HasSubstr(GetParam())));
  EXPECT_THAT(lines, ::testing::Each(::testing::Not(HasSubstr("\n"))));
}

TEST_P(EachSolver, PassesOnAnExceptionFromTheLog) {
  // The first four lines are the plan.
  options.log = [count = 0](std::string_view /*line*/) mutable {
    if (++count > 4) throw std::logic_error("the disk is full");
  };
  EXPECT_THROW(solve(some_program(), options), std::logic_error);
}

TEST_P(EachSolver, LeavesTheHostsRandomNumbersAndSignalHandlers) {
  const auto handlers = [] {
    std::vector<std::pair<void (*)(int), int>> all;
    for (const int signal : {SIGINT, SIGTERM, SIGABRT, SIGCHLD}) {
      struct sigaction action{};
      sigaction(signal, nullptr, &action);
      all.emplace_back(action.sa_handler, action.sa_flags & (SA_RESTART | SA_RESETHAND | SA_SIGINFO));
    }
    return all;
  };
  const auto before = handlers();
  std::srand(7);
  const int expected = std::rand();
  std::srand(7);
  solve(some_program(), options);
  EXPECT_EQ(std::rand(), expected);
  EXPECT_EQ(handlers(), before);
}

TEST_P(EachSolver, StopsAtLimits) {
  options.presolve = false;
  SolveOptions timed = options;
  timed.time_limit = 0;
  EXPECT_EQ(solve(some_program(), timed).status, Status::limit);
  options.max_iterations = 1;
  if (GetParam() != "cbc") {
    EXPECT_EQ(solve(some_program(), options).status, Status::limit);
  }
}

TEST_P(EachSolver, RefusesAnUnknownOption) {
  if (GetParam() == "cbc") {
    options.solver_options = {{"cuts", "off"}};
    EXPECT_EQ(solve(some_program(), options).status, Status::optimal);
  }
  options.solver_options = {{"no_such_option", "1"}};
  EXPECT_ERROR(ValueError, solve(some_program(), options), HasSubstr("no_such_option"));
}

INSTANTIATE_TEST_SUITE_P(Solvers, EachSolver,
                         ::testing::Values("builtin", "highs", "clp", "cbc", "glpk", "sdpa", "scs", "ecos", "osqp",
                                           "qpoases"),
                         [](const auto& instance) { return instance.param; });

TEST(Choice, ErrorsListTheSolversThatFit) {
  const Variable x;
  const Problem problem = minimize(exp(x) - x);
  EXPECT_ERROR(SolverError, problem.solve({.solver = "other"}),
               AllOf(HasSubstr("no solver named 'other'"), HasSubstr("fit this CP: builtin")));
  if (!solver_named("highs")) GTEST_SKIP() << "highs is not installed";
  EXPECT_ERROR(SolverError, problem.solve({.solver = "highs"}),
               AllOf(HasSubstr("no exponential cones"), HasSubstr("builtin")));
}

TEST(Choice, MixedIntegerLpsGoToHighsAndANormBecomesItsQp) {
  if (!solver_named("highs")) GTEST_SKIP() << "highs is not installed";
  const Variable n({.integer = true});
  EXPECT_EQ(minimize(abs(n - 0.4)).plan().solver, "highs");
  EXPECT_EQ(minimize(square(n - 0.4)).plan().solver, "builtin");
  const Variable x(2);
  const Problem problem = minimize(norm(x), {x(0) + x(1) >= 2});
  const Solution solution = problem.solve({.solver = "highs"});
  EXPECT_EQ(solution.problem_class(), "QP");
  EXPECT_TRUE(satisfies_kkt(problem, solution, {x}));
  EXPECT_EQ(problem.solve().problem_class(), "SOCP");
}

class Liar final : public StatelessSolver {
 public:
  std::string name() const override { return "liar"; }
  Abilities abilities() const override { return {.bounds = true}; }
  std::optional<std::string> objection(const ConeProgram& program) const override {
    return program.r == 42 ? std::nullopt : std::optional<std::string>("it is only for one test");
  }
  void solve(const ConeProgram& program, const SolveOptions& /*options*/, ConeSolution& solution) const override {
    solution = {Status::optimal, std::vector(program.variables(), 7.0), std::vector(program.rows(), 0.0)};
  }
};

TEST(Choice, AWrongClaimIsNotBelieved) {
  if (!solver_named("liar")) add_solver(std::make_shared<Liar>());
  EXPECT_ERROR(ValueError, add_solver(std::make_shared<Liar>()), HasSubstr("already"));
  const Variable x(2);
  EXPECT_EQ(minimize(sum(x) + 42, {x(0) + 2 * x(1) >= 1, 2 * x(0) + x(1) >= 1}).solve({.solver = "liar"}).status(),
            Status::failed);
}

TEST(Choice, AProgramThatBreaksItsOwnRulesIsRefused) {
  const Variable x(2, {.lower = -1, .upper = 1});
  ConeProgram program = minimize(sum_squares(x)).compile().cone_program();
  program.integers = {1, 0};
  EXPECT_ERROR(ValueError, solve(program), HasSubstr("ascending"));
  program.integers.clear();
  program.P.values[0] = -2;
  EXPECT_ERROR(ValueError, solve(program), HasSubstr("not positive semidefinite"));
}

}  // namespace
}  // namespace vexity::testing
