#include "base/sparse.hpp"
#include "cone/validate.hpp"
#include "lower/live_entries.hpp"
#include "support/random_affine.hpp"

namespace vexity::testing {
namespace {

struct Stacked {
  Vector x;
  std::vector<Constraint> mentions;
};

// The unknowns in the order of the columns, and constraints that keep every variable and parameter in the problem.
Stacked stacked_unknowns(const RandomAffine& generator) {
  Stacked result;
  for (const auto& [variable, value] : generator.variables) {
    const MatrixXd numbers = evaluate(variable.unknowns(), {{variable, value}});
    result.x.insert(result.x.end(), numbers.data(), numbers.data() + numbers.size());
    result.mentions.push_back(variable.block(0, 0, 0, 0) == 0);
  }
  return result;
}

VectorXd slack_at(const ConeProgram& program, const Vector& x) {
  Vector product(program.rows(), 0.0);
  add_product(program.A, x, product);
  return Eigen::Map<const VectorXd>(program.b.data(), program.rows()) -
         Eigen::Map<const VectorXd>(product.data(), program.rows());
}

// Subexpressions that have got variables come last among the columns, and their equations last among the rows. Each
// pass settles one more level of them.
void add_defined_values(const ConeProgram& program, Vector& x) {
  constexpr int deepest_definition = 30;
  const int count = program.variables() - length(x);
  x.resize(program.variables(), 0.0);
  for (int pass = 0; pass < deepest_definition && count > 0; ++pass)
    Eigen::Map<VectorXd>(x.data(), length(x)).tail(count) -= slack_at(program, x).tail(count);
}

double objective_at(const ConeProgram& program, const Vector& x) {
  Vector gradient(x.size(), 0.0);
  add_symmetric_product(program.P, x, gradient);
  double value = program.r;
  for (std::size_t j = 0; j < x.size(); ++j) value += (0.5 * gradient[j] + program.q[j]) * x[j];
  return value;
}

class RandomLowering : public ::testing::TestWithParam<bool> {};

TEST_P(RandomLowering, MatricesReproduceTheExpression) {
  for (int seed = 0; seed < 3000; ++seed) {
    RandomAffine generator(seed, GetParam());
    const Index rows = generator.extent();
    const auto [expr, value] = generator.expression(rows, generator.extent(), 2 + seed % 6);
    const auto [cost, cost_value] = generator.expression(1, 1, 4);
    auto [x, constraints] = stacked_unknowns(generator);
    constraints.push_back(expr >= 0);
    // A first round at other values shows that the tape leaves nothing behind.
    for (const auto& [parameter, numbers] : generator.parameters) parameter.set(-3 * numbers);
    Program program = minimize(cost, constraints).compile();
    program.cone_program();
    for (const auto& [parameter, numbers] : generator.parameters) program.set(parameter, numbers);
    const ConeProgram& lowered = program.cone_program();
    validate_structure(lowered);
    add_defined_values(lowered, x);
    ASSERT_TRUE(near(slack_at(lowered, x).head(value.size()), value.reshaped(), 1e-10))
        << "seed " << seed << ": " << expr;
    ASSERT_TRUE(near(scalar(objective_at(lowered, x)), cost_value, 1e-10)) << "seed " << seed << ": " << cost;
  }
}

INSTANTIATE_TEST_SUITE_P(Parameters, RandomLowering, ::testing::Bool());

TEST(Lowering, KeepsAQuadraticObjectiveQuadratic) {
  Random random(1);
  const Variable x(4);
  const MatrixXd P = random.definite(3);
  const MatrixXd weights = random.matrix(4, 1, 0, 1);
  Program program =
      minimize(3 * quad_form(x({2, 0, 2}), P) + dot(weights, square(x)) + sum_squares(x.tail(2))).compile();
  const VectorXd point = random.matrix(4, 1);
  const VectorXd picked = point({2, 0, 2});
  const double expected =
      3 * picked.dot(P * picked) + point.cwiseAbs2().dot(weights.col(0)) + point.tail(2).squaredNorm();
  EXPECT_EQ(program.cone_program().rows(), 0);
  EXPECT_NEAR(objective_at(program.cone_program(), {point.begin(), point.end()}), expected, 1e-12);
}

TEST(Lowering, LeastSquaresDoesNotFormTheNormalMatrix) {
  const Variable x(30);
  Program program = minimize(sum_squares(Random(2).matrix(5, 30) * x - 1)).compile();
  EXPECT_EQ(program.cone_program().P.nonzeros(), 5);
  EXPECT_EQ(program.cone_program().A.nonzeros(), 5 * 30 + 5);
}

TEST(Lowering, EqualAtomsAreExpandedOnce) {
  const Variable x(3);
  Program program = minimize(norm(x - 1), {norm(x - 1) <= 2, norm(x - 2) <= 3}).compile();
  EXPECT_EQ(program.cone_program().variables(), 3 + 2);
}

TEST(Lowering, SharedSubexpressionsDoNotMultiplyTheWork) {
  const Variable x(2);
  Expr doubled = x;
  Expr weighted = x;
  for (int level = 0; level < 60; ++level) {
    doubled = doubled + doubled;
    weighted = multiply(column({0.5, 0.25}), weighted) + weighted({1, 0}) / 2;
  }
  Program program = satisfy({doubled >= 0, weighted >= 0}).compile();
  const Vector point = {1, 3};
  VectorXd expected = column({1, 3});
  for (int level = 0; level < 60; ++level)
    expected = column({0.5 * expected(0) + 0.5 * expected(1), 0.25 * expected(1) + 0.5 * expected(0)});
  EXPECT_TRUE(
      near(slack_at(program.cone_program(), point), column({0x1p60, 3 * 0x1p60, expected(0), expected(1)}), 1e-12));
}

TEST(Lowering, ZerosInDenseDataAreNotStored) {
  const Variable x(40);
  Program program = satisfy({MatrixXd::Identity(40, 40) * x <= 1}).compile();
  EXPECT_EQ(program.cone_program().A.nonzeros(), 40);
}

// The slack of `expr >= 0` at a point where the one variable has these values.
VectorXd lowered_value(const Expr& expr, const VectorXd& unknowns) {
  Program program = satisfy({expr >= 0}).compile();
  Vector x(unknowns.begin(), unknowns.end());
  add_defined_values(program.cone_program(), x);
  return slack_at(program.cone_program(), x).head(expr.size());
}

MatrixXd wavy(Index rows, Index cols) {
  return MatrixXd::NullaryExpr(rows, cols, [](Index i, Index j) { return std::sin(1.0 + i + 7.0 * j); });
}

TEST(Lowering, ADenseFactorOfMostlyZerosGivesTheSameProduct) {
  const Variable X(90, 3);
  const MatrixXd point = wavy(90, 3);
  MatrixXd C = MatrixXd::Constant(70, 90, -0.0);
  for (Index i = 0; i < 70; ++i) C(i, i * 13 % 90) = C(i, 89) = 1.0 + i;
  // The zeros of this one end after most of its columns, where the sparse copy is given up.
  MatrixXd late = C;
  late.rightCols(20) = wavy(70, 20);
  for (const MatrixXd& factor : {C, late}) {
    const MatrixXd product = factor * point;
    EXPECT_TRUE(near(lowered_value(factor * X, point.reshaped()), product.reshaped(), 1e-12));
    EXPECT_TRUE(near(lowered_value(X.transpose() * factor.transpose(), point.reshaped()),
                     product.transpose().reshaped(), 1e-12));
  }
}

TEST(Lowering, AProductPassesOverEntriesThatAreAlwaysZero) {
  const Variable x(16);
  const VectorXd point = wavy(16, 1);
  const MatrixXd C = wavy(64, 64);
  const Expr blocks = kron(MatrixXd::Identity(4, 4), diag_matrix(x));
  // The two parts are live in different entries, and in some of the same.
  const Expr sparse = blocks - 2 * hstack(blocks.rightCols(63), MatrixXd::Zero(64, 1)) - 0.5 * blocks.transpose();
  const MatrixXd value = evaluate(sparse, {{x, point}});
  const Parameter P(64, 64, {.value = C});
  for (const Expr& factor : {Expr(C), Expr(P)}) {
    EXPECT_TRUE(near(lowered_value(factor * sparse, point), (C * value).reshaped(), 1e-12));
    EXPECT_TRUE(near(lowered_value(sparse * factor, point), (value * C).reshaped(), 1e-12));
  }
}

TEST(Lowering, FindsTheEntriesThatAreAlwaysZero) {
  const Variable x(2);
  const Expr E = vstack(diag_matrix(x) - diag_matrix(x), hstack(0, x(0)));
  const Buffer<double> live = lower::live_entries(E.node(), 1000);
  EXPECT_THAT(live, ::testing::ElementsAre(1, 0, 0, 0, 1, 1));
  EXPECT_THAT(lower::live_entries(E.node(), 0), ::testing::Each(1));
}

TEST(Lowering, AMatrixThatIsSymmetricByConstructionNeedsNoEqualities) {
  const Variable P(6, 6, {.symmetric = true});
  const Parameter A(6, 6);
  A.set(Random(3).matrix(6, 6));
  EXPECT_EQ(satisfy({psd(-A.transpose() * P - P * A)}).compile().cone_program().rows(), 21);
  EXPECT_EQ(satisfy({psd(A * P)}).compile().cone_program().rows(), 21 + 15);
}

}  // namespace
}  // namespace vexity::testing
