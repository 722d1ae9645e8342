#include "search/integers/big_m.hpp"
#include "support/relative.hpp"

// Models on which outside solvers, left to themselves, claim a wrong optimum or call a feasible problem infeasible.

namespace vexity::testing {
namespace {

std::vector<std::string> outside_integer_solvers() {
  std::vector<std::string> names;
  for (const char* name : {"highs", "cbc", "glpk"}) {
    if (solver_named(name)) names.emplace_back(name);
  }
  return names;
}

struct LotSizing {
  LotSizing(int periods, int seed) {
    Random random(seed);
    demands = random.matrix(periods, 1, 20, 200);
    setups = random.matrix(periods, 1, 100, 600);
  }

  // By Wagner and Whitin's recursion: each lot covers the demands of a run of periods.
  double least_cost() const {
    std::vector<double> until(demands.size() + 1, inf);
    until[0] = 0;
    for (int first = 0; first < demands.size(); ++first) {
      double cost = until[first] + setups(first);
      for (int last = first; last < demands.size(); ++last) {
        cost += demands(last) * (last - first);
        until[last + 1] = std::min(until[last + 1], cost);
      }
    }
    return until.back();
  }

  Problem problem(double big_m, double amount_unit = 1, double cost_unit = 1) const {
    const Variable made(demands.size(), {.lower = 0});
    const Variable runs(demands.size(), {.boolean = true});
    const Expr stock = cumsum(made - amount_unit * demands);
    return minimize(cost_unit * (dot(setups, runs) + sum(stock) / amount_unit),
                    {stock >= 0, made <= big_m * amount_unit * runs});
  }

  VectorXd demands;
  VectorXd setups;
};

TEST(IntegerClaims, LotSizingInAnyUnits) {
  for (const std::string& solver : outside_integer_solvers()) {
    for (const double amount_unit : {1e-8, 1e4, 1e6, 1e8}) {
      const LotSizing model(12, 1);
      EXPECT_TRUE(
          has_optimum(model.problem(1e4, amount_unit, 1e-3).solve({.solver = solver}), 1e-3 * model.least_cost(), 2e-6))
          << solver << ", unit " << amount_unit;
    }
  }
}

TEST(IntegerClaims, ALargeMHidesNoOptimum) {
  for (const std::string& solver : outside_integer_solvers()) {
    for (const double big_m : {1e7, 1e10}) {
      const LotSizing model(14, 2);
      EXPECT_TRUE(has_optimum(model.problem(big_m).solve({.solver = solver}), model.least_cost(), 2e-6))
          << solver << ", M " << big_m;
    }
  }
}

// Any two items overfill the knapsack by at least one unit.
TEST(IntegerClaims, AKnapsackThatIsOverfilledByOneUnit) {
  const Variable z(3, {.boolean = true});
  const Problem problem = maximize(dot(column({3, 3, 4}), z), {dot(column({5e7 + 1, 5e7, 7.5e7}), z) <= 1e8});
  for (const std::string& solver : outside_integer_solvers())
    EXPECT_TRUE(has_optimum(problem.solve({.solver = solver}), 4)) << solver;
}

// Only the last item fits. GLPK's simplex method cycles on the relaxation.
TEST(IntegerClaims, AKnapsackWithSizesFromOneToABillion) {
  const Variable z(5, {.boolean = true});
  const Problem problem = maximize(dot(column({9, 2, 7, 5, 1}), z),
                                   {dot(column({2e8, 2, 4e8, 8, 4}), z) <= 5, dot(column({2, 8e8, 7, 3, 3}), z) <= 8});
  for (const std::string& solver : outside_integer_solvers())
    EXPECT_TRUE(has_optimum(problem.solve({.solver = solver, .time_limit = 60}), 1)) << solver;
}

// Jobs that are released together finish earliest in total if the shortest goes first.
TEST(IntegerClaims, JobsDoNotOverlapAtLargeTimes) {
  constexpr double release = 1.7e9;
  const VectorXd durations = column({7, 2, 9, 4, 3, 8});
  const Variable starts(6, {.lower = release});
  std::vector<Constraint> apart;
  for (int i = 0; i < 6; ++i) {
    for (int j = 0; j < i; ++j) {
      const Variable later({.boolean = true});
      apart.push_back(starts(i) + durations(i) <= starts(j) + 1e8 * later);
      apart.push_back(starts(j) + durations(j) <= starts(i) + 1e8 * (1 - later));
    }
  }
  const Problem problem = minimize(sum(starts - release), apart);
  for (const std::string& solver : outside_integer_solvers())
    EXPECT_TRUE(has_optimum(problem.solve({.solver = solver}), 5 * 2 + 4 * 3 + 3 * 4 + 2 * 7 + 8, 1e-5)) << solver;
}

TEST(IntegerClaims, ACoefficientThatIsTinyOnlyByItsUnitIsTaken) {
  const Variable x({.lower = 0});
  const Variable on({.boolean = true});
  const Problem problem = maximize(x - 2 * on, {1e-14 * x <= 5e-14 * on});
  for (const std::string& solver : outside_integer_solvers())
    EXPECT_TRUE(has_optimum(problem.solve({.solver = solver}), 3)) << solver;
}

// HiGHS searches reliably only with its own threshold for small coefficients, which would drop the 1e-10.
TEST(IntegerClaims, HighsGetsNoCoefficientThatItsSearchWouldDrop) {
  if (!solver_named("highs")) GTEST_SKIP() << "highs is not installed";
  const Variable n(2, {.lower = 0, .upper = 9, .integer = true});
  const Problem problem = maximize(sum(n), {n(0) + 1e-10 * n(1) <= 3.5, n(0) + n(1) <= 20});
  const Problem wider = maximize(sum(n), {1e9 * n(0) + 1e-10 * n(1) <= 3.5e9, n(0) + 1e-10 * n(1) <= 3.5});
  for (const Problem* either : {&problem, &wider}) {
    const Plan plan = either->plan();
    const auto is_dropped = [](double value) { return std::abs(value) <= 1e-9; };
    EXPECT_TRUE(plan.solver != "highs" || std::ranges::none_of(plan.program.A.values, is_dropped));
  }
  EXPECT_TRUE(has_optimum(problem.solve(), 12));
}

// The relaxation needs only a millionth of each binary, which is no reason to scale their count up by a million.
TEST(IntegerClaims, ARowOfIntegersKeepsItsSizeBesideALargeM) {
  const Variable x(3);
  const Variable on(3, {.boolean = true});
  const Problem problem = minimize(norm(x - column({1e-4, 2e-4, 4e-4}), 1), {abs(x) <= 100 * on, sum(on) <= 2});
  for (const std::string& solver : outside_integer_solvers()) {
    const ConeProgram given = problem.plan({.solver = solver}).program;
    EXPECT_LT(std::ranges::max(given.b), 100) << solver;
    EXPECT_TRUE(has_optimum(problem.solve({.solver = solver}), 1e-4)) << solver;
  }
}

class Naysayer final : public StatelessSolver {
 public:
  std::string name() const override { return "naysayer"; }
  Abilities abilities() const override { return {.integers = true, .bounds = true}; }
  std::optional<std::string> objection(const ConeProgram& program) const override {
    return program.r == 43 ? std::nullopt : std::optional<std::string>("it is only for one test");
  }
  void solve(const ConeProgram& /*program*/, const SolveOptions& /*options*/, ConeSolution& solution) const override {
    solution = {.status = Status::infeasible};
  }
};

TEST(IntegerClaims, InfeasibleIsNotBelievedWhereAPointIsEasyToFind) {
  if (!solver_named("naysayer")) add_solver(std::make_shared<Naysayer>());
  const Variable n(2, {.lower = 0, .upper = 9, .integer = true});
  EXPECT_TRUE(has_optimum(minimize(sum(n) + 43, {3 * n(0) + 5 * n(1) == 19}).solve({.solver = "naysayer"}), 48));
  EXPECT_EQ(minimize(sum(n) + 43, {3 * n(0) + 5 * n(1) == 7}).solve({.solver = "naysayer"}).status(),
            Status::infeasible);
}

TEST(BigM, ShrinksToWhatTheCutoffAllowsAndKeepsTheOptimum) {
  const LotSizing model(6, 3);
  const ConeProgram program = model.problem(1e12).compile().cone_program();
  const SolveOptions options;
  ContextOwner owner;
  EXPECT_FALSE(with_tight_big_ms(program, inf, Task(options), owner.start(options)))
      << "without a cutoff, nothing limits the stock";
  const std::optional<TightProgram> tight =
      with_tight_big_ms(program, model.least_cost(), Task(options), owner.start(options));
  ASSERT_TRUE(tight);
  // All that is made is either demanded or in stock at the end, at a cost of 1.
  EXPECT_LT(-std::ranges::min(tight->program.A.values), 2 * (model.demands.sum() + model.least_cost()));
  EXPECT_NEAR(solve(tight->program, {.solver = "builtin"}).objective / model.least_cost(), 1, 2e-6);
}

}  // namespace
}  // namespace vexity::testing
