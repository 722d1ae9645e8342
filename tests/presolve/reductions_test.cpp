#include "support/cone_programs.hpp"

namespace vexity::testing {
namespace {

// Solves with the reductions and nothing else, and retrieves without the library's own check.
void check_through(const ConeReductions& reductions, const Ingredients& ingredients) {
  for (int seed = 0; seed < 12; ++seed) {
    for (const Status status : {Status::optimal, Status::infeasible, Status::unbounded}) {
      const Planted planted = planted_program(seed, status, ingredients);
      const SolveOptions options{.presolve = false, .cone_reductions = reductions};
      if (plan(planted.program, options).reductions.size() < reductions.size()) continue;
      EXPECT_TRUE(is_answer_to(planted, solve(planted.program, options))) << "seed " << seed << ", " << status;
    }
  }
  EXPECT_THAT(
      plan(planted_program(3, Status::optimal, ingredients).program, {.presolve = false, .cone_reductions = reductions})
          .reductions,
      ::testing::Contains(reductions.back()->name()));
}

const Ingredients all_cones{
    {ConeKind::second_order, ConeKind::second_order, ConeKind::exponential, ConeKind::power, ConeKind::semidefinite},
    true};
const Ingredients cluttered{{ConeKind::second_order}, true, true, true};

TEST(ConeReductions, BoundsToRows) { check_through({bounds_to_rows()}, cluttered); }
TEST(ConeReductions, QuadraticToCone) { check_through({quadratic_to_cone()}, all_cones); }
TEST(ConeReductions, SecondOrderToTriples) { check_through({second_order_to_triples()}, all_cones); }
TEST(ConeReductions, SecondOrderToSemidefinite) { check_through({second_order_to_semidefinite()}, all_cones); }
TEST(ConeReductions, PowerToSecondOrder) { check_through({power_to_second_order()}, all_cones); }
TEST(ConeReductions, SplitFreeVariables) { check_through({split_free_variables()}, all_cones); }
TEST(ConeReductions, EliminateEqualities) { check_through({bounds_to_rows(), eliminate_equalities()}, cluttered); }
TEST(ConeReductions, Simplify) { check_through({simplify()}, cluttered); }

TEST(ConeReductions, EachRuleOfSimplifyWorksAlone) {
  const ConeProgram program = planted_program(0, Status::optimal, cluttered).program;
  for (const auto rule : {&SimplifyOptions::fixed_variables, &SimplifyOptions::singleton_rows,
                          &SimplifyOptions::duplicate_rows, &SimplifyOptions::redundant_rows}) {
    SimplifyOptions rules{false, false, false, false, false};
    rules.*rule = true;
    const ConeProgram smaller = simplify(rules)->apply(program).program;
    // The row that is switched off goes under any rules.
    EXPECT_LT(smaller.rows() + smaller.variables(), program.rows() + program.variables() - 1);
    check_through({simplify(rules)}, cluttered);
  }
  const auto rows_left = [&](bool dependent) {
    return simplify({.dependent_equalities = dependent})->apply(program).program.rows();
  };
  EXPECT_EQ(rows_left(true), rows_left(false) - 1);
}

TEST(ConeReductions, Equilibrate) {
  for (int seed = 0; seed < 12; ++seed) {
    Planted planted = planted_program(seed, seed % 3 == 0 ? Status::infeasible : Status::optimal, all_cones);
    Random random(seed);
    rescale(planted.program, 1.5, random);
    const SolveOptions options{.presolve = false, .cone_reductions = {equilibrate()}};
    EXPECT_LE(std::ranges::max(plan(planted.program, options).program.A.values), 4);
    EXPECT_TRUE(is_answer_to(planted, solve(planted.program, options))) << "seed " << seed;
  }
}

TEST(ConeReductions, Dualize) {
  for (int seed = 0; seed < 6; ++seed) {
    Random random(seed);
    const Variable X(8, 8, {.symmetric = true});
    const Problem problem = minimize(trace(random.definite(8) * X), {psd(X), trace(X) == 1, X(0, 1) >= 0.1});
    EXPECT_THAT(problem.plan().reductions, ::testing::Contains("dualize"));
    EXPECT_TRUE(satisfies_kkt(problem, problem.solve(), {X}));
  }
}

// The bisection bound of a cycle of n nodes is n/4 times the second eigenvalue of its Laplacian.
TEST(ConeReductions, ReduceFace) {
  for (const int n : {8, 11, 20}) {
    const Variable X(n, n, {.symmetric = true});
    Expr cut = 0;
    for (int k = 0; k < n; ++k) cut += (1 - X(k, (k + 1) % n)) / 2;
    const Problem problem = minimize(cut, {psd(X), diag(X) == 1, sum(X) == 0});
    EXPECT_THAT(problem.plan().reductions, ::testing::Contains("reduce_face"));
    EXPECT_NEAR(problem.solve().objective(), n * (1 - std::cos(2 * std::numbers::pi / n)) / 2, 1e-7);
    EXPECT_TRUE(satisfies_kkt(problem, problem.solve(), {X}));
    EXPECT_EQ(satisfy({psd(X), diag(X) == 1, sum(X) == 0, cut <= 0.01}).solve().status(), Status::infeasible);
  }
}

// The determinant is -y^2, so the optimum is 0. On the face alone it would be -1.
TEST(ConeReductions, ReduceFaceDoesNotCloseADualityGap) {
  const Variable t;
  const Variable y({.lower = -1});
  const Solution solution = minimize(y, {psd(t * MatrixXd::Ones(2, 2) + y * matrix({{1, 0}, {0, -1}}))}).solve();
  EXPECT_TRUE(solution.status() == Status::failed || std::abs(solution.objective()) < 1e-3);
}

MatrixXd banded(Index order, Index width, Random& random) {
  MatrixXd C = MatrixXd::Zero(order, order);
  for (Index j = 0; j < order; ++j) {
    for (Index i = std::max<Index>(0, j - width); i <= j; ++i) C(i, j) = C(j, i) = random.uniform(-1, 1);
  }
  return C;
}

TEST(ConeReductions, ChordalDecompositionCompletesDualsAndCertificates) {
  for (int seed = 0; seed < 4; ++seed) {
    Random random(seed);
    MatrixXd C = banded(70, seed, random);
    C(0, 69) = C(69, 0) = 0.5;
    const Variable d(70);
    const Constraint cone = psd(diag_matrix(d) - C);
    const Problem problem = minimize(sum(d), {cone});
    EXPECT_THAT(problem.plan().reductions, ::testing::Contains("chordal_decomposition"));
    const Solution solution = problem.solve();
    EXPECT_TRUE(satisfies_kkt(problem, solution, {d}));

    const ConeProgram too_small = satisfy({cone, sum(d) <= solution.objective() - 1}).compile().cone_program();
    EXPECT_TRUE(is_answer_to({too_small, Status::infeasible, 0}, solve(too_small)));
  }
}

}  // namespace
}  // namespace vexity::testing
