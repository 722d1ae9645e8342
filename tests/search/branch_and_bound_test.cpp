#include <thread>

#include "support/relative.hpp"

namespace vexity::testing {
namespace {

// The continuous variable has a closed-form best value, 1 below its limit or at it, so enumeration needs no solver.
TEST(BranchAndBound, AgreesWithEnumeration) {
  for (int seed = 0; seed < 45; ++seed) {
    Random random(seed);
    const Variable n(4, {.lower = -2, .upper = 2, .integer = true});
    const Variable y;
    const Expr residual = random.matrix(5, 4) * n - random.matrix(5, 1, -2, 2);
    const Expr cost = seed % 3 == 0 ? sum_squares(residual) : seed % 3 == 1 ? norm(residual) : log_sum_exp(residual);
    const Expr limit = dot(random.matrix(4, 1), n);
    const Expr excess = norm(n - random.matrix(4, 1)) - random.uniform(0.5, 3);
    const Solution solution = minimize(cost + square(y - 1), {y <= limit, excess <= 0}).solve();

    double best = inf;
    for (int code = 0; code < 625; ++code) {
      const Assignment point = {
          {n, Eigen::Vector4i(code % 5 - 2, code / 5 % 5 - 2, code / 25 % 5 - 2, code / 125 - 2)}};
      if (evaluate(excess, point)(0) <= 0) best = std::min(best, evaluate(cost + square(neg(limit - 1)), point)(0));
    }
    ASSERT_EQ(solution.status(), best == inf ? Status::infeasible : Status::optimal) << "seed " << seed;
    if (best == inf) continue;
    EXPECT_TRUE(near(scalar(solution.objective()), scalar(best), 2e-6)) << "seed " << seed;
    EXPECT_LE(solution.bound(), best + 1e-6);
  }
}

TEST(BranchAndBound, ReportsIncumbentAndBoundAtALimit) {
  Random random(1);
  const Variable n(25, {.integer = true});
  const Constraint box = abs(n) <= 9;
  const Solution solution =
      minimize(sum_squares(random.matrix(25, 25) * n - random.matrix(25, 1)), {box}).solve({.max_nodes = 10});
  EXPECT_EQ(solution.status(), Status::limit);
  EXPECT_EQ(solution.problem_class(), "MIQP");
  EXPECT_EQ(solution.nodes(), 10);
  EXPECT_LT(solution.bound(), solution.objective());
  EXPECT_EQ(solution.value(n), MatrixXd(solution.value(n).array().round()));
  EXPECT_ERROR(ValueError, solution.dual(box), HasSubstr("no duals"));
}

TEST(BranchAndBound, ALargeCoefficientHidesNoFraction) {
  const Variable on({.boolean = true});
  const Variable x({.lower = 0});
  const Solution solution = minimize(10 * on + square(x - 2), {x <= 1e7 * on}).solve();
  EXPECT_NEAR(solution.objective(), 4, 1e-6);
}

TEST(BranchAndBound, RoundsUpWhatALargeCoefficientLeavesNearZero) {
  const Variable on(8, {.boolean = true});
  const Variable x(8, {.lower = 1});
  const Solution solution = minimize(sum(on) + sum(x), {x <= 1e8 * on}).solve({.solver = "builtin", .max_nodes = 1});
  EXPECT_NEAR(solution.objective(), 16, 1e-6);
}

TEST(BranchAndBound, TakesSemidefiniteConesAndParameters) {
  const Variable n({.integer = true});
  const Parameter p;
  Program program = minimize(n, {psd(block_matrix({{n, p}, {p, 2}}))}).compile();
  for (const double value : {1.0, 3.0, 4.0}) {
    program.set(p, value);
    EXPECT_NEAR(program.solve().objective(), std::ceil(value * value / 2), 1e-9);
  }
}

// Numbers whose first half sums to what the second does. It takes many nodes to find such a split.
struct Partition {
  explicit Partition(int count) : side(count, {.boolean = true}), planted(VectorXd::Zero(count)) {
    Random random(count);
    sizes = random.matrix(count, 1, 1e3, 1e4).array().round();
    planted.head(count / 2).setOnes();
    const double excess = 2 * sizes.dot(planted) - sizes.sum();
    sizes(excess > 0 ? count - 1 : 0) += std::abs(excess);
  }
  Expr imbalance() const { return 2 * dot(sizes, side) - sizes.sum(); }

  Variable side;
  VectorXd planted;
  VectorXd sizes;
};

TEST(BranchAndBound, TakesAStartAsItsFirstIncumbent) {
  const Partition model(30);
  for (const Expr& cost : {abs(model.imbalance()), square(model.imbalance()), norm(vstack({model.imbalance(), 0}))}) {
    const Problem problem = minimize(1 + cost);
    EXPECT_EQ(problem.solve({.solver = "builtin", .max_nodes = 1}).status(), Status::limit);
    for (const char* solver : {"builtin", ""})
      EXPECT_TRUE(
          has_optimum(problem.solve({.solver = solver, .max_nodes = 1, .start = {{model.side, model.planted}}}), 1))
          << solver;
  }
}

TEST(BranchAndBound, PassesOverAStartThatIsInfeasible) {
  const Variable n(2, {.lower = 0, .integer = true});
  const Problem problem = maximize(sum(n), {norm(n) <= 5});
  EXPECT_TRUE(has_optimum(problem.solve({.start = {{n, column({40, -3.5})}}}), 7));
}

TEST(BranchAndBound, RepeatsExactlyOnSeveralThreads) {
  const Partition model(14);
  const Problem problem = minimize(norm(vstack({model.imbalance() + 0.5, 1})));
  for (const char* search : {"branch_and_bound", "outer_approximation"}) {
    if (search == std::string("outer_approximation") && !solver_named("highs")) continue;
    const SolveOptions options{.threads = 3, .solver_options = {{"search", search}}};
    const Solution first = problem.solve(options);
    EXPECT_TRUE(has_optimum(first, std::hypot(0.5, 1))) << search;
    EXPECT_GT(first.nodes(), 100) << search;
    const Solution second = problem.solve(options);
    EXPECT_EQ(std::tuple(second.nodes(), second.iterations(), second.bound()),
              std::tuple(first.nodes(), first.iterations(), first.bound()))
        << search;
  }
}

TEST(BranchAndBound, ReportsProgressInTheUsersTermsAndOnTheUsersThread) {
  const Partition model(12);
  for (const char* solver : {"builtin", ""}) {
    std::vector<SolveProgress> states;
    const auto record = [&states, caller = std::this_thread::get_id()](const SolveProgress& state) {
      EXPECT_EQ(std::this_thread::get_id(), caller);
      states.push_back(state);
    };
    const Problem problem = maximize(1e-9 * (100 - abs(model.imbalance() + 0.5)));
    EXPECT_TRUE(has_optimum(problem.solve({.solver = solver, .progress = record}), 99.5e-9)) << solver;
    ASSERT_FALSE(states.empty()) << solver;
    for (const SolveProgress& state : states) {
      EXPECT_LE(state.objective, 99.501e-9) << solver;
      EXPECT_GE(state.bound, 99.499e-9) << solver;
    }
    EXPECT_LE(states.back().bound, 100.001e-9) << solver;
    EXPECT_THROW(
        problem.solve({.solver = solver, .progress = [](const SolveProgress&) { throw std::logic_error("stop"); }}),
        std::logic_error)
        << solver;
  }
}

TEST(BranchAndBound, ClosesAWholeObjectiveAtAStartThatIsOptimal) {
  const Variable n(2, {.lower = 0, .upper = 10, .integer = true});
  const Solution solution =
      minimize(sum(n), {2 * sum(n) >= 19}).solve({.solver = "builtin", .start = {{n, column({4, 6})}}});
  EXPECT_TRUE(has_optimum(solution, 10));
  EXPECT_EQ(solution.bound(), 10);
}

// With y = n the objective is 2 n^2 - 6.4 n, which is least at n = 2.
TEST(BranchAndBound, SumsTheSquaresThatPresolveBringsTogether) {
  const Variable n({.integer = true});
  const Variable y;
  const Problem problem = minimize(quad_form(vstack({n, y}), matrix({{2, -1}, {-1, 2}})) - 6.4 * n, {y == n});
  EXPECT_TRUE(has_optimum(problem.solve({.threads = 2}), -4.8));
  if (!solver_named("highs")) return;
  EXPECT_TRUE(has_optimum(problem.solve({.solver_options = {{"search", "outer_approximation"}}}), -4.8));
}

TEST(BranchAndBound, StopsAtEachNodeLimitOnSeveralThreads) {
  const Partition model(8);
  const Problem problem = minimize(square(model.imbalance() + 0.5));
  const int needed = problem.solve({.threads = 3}).nodes();
  for (int most = 1; most < needed; most += 3)
    EXPECT_LE(problem.solve({.threads = 3, .max_nodes = most}).nodes(), most);
}

TEST(BranchAndBound, NamesTheChoicesOfSearch) {
  const Variable n({.integer = true});
  EXPECT_ERROR(ValueError, minimize(square(n)).solve({.solver_options = {{"search", "fast"}}}),
               HasSubstr("outer_approximation"));
}

}  // namespace
}  // namespace vexity::testing
