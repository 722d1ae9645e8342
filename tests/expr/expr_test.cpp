#include "support/random_affine.hpp"

namespace vexity::testing {
namespace {

template <class A, class B>
concept Comparable = requires(A a, B b) { a <= b; };
static_assert(!std::is_convertible_v<Constraint, bool>);
static_assert(Comparable<int, Variable> && !Comparable<Constraint, int>, "0 <= x <= 1 must not compile");

TEST(Evaluate, AgreesWithEigenOnRandomAffineExpressions) {
  for (int seed = 0; seed < 500; ++seed) {
    RandomAffine generator(seed, true);
    const Index rows = generator.extent();
    const auto [expr, value] = generator.expression(rows, generator.extent(), 5);
    Assignment point;
    for (const auto& [variable, numbers] : generator.variables) point.set(variable, numbers);
    for (const auto& [parameter, numbers] : generator.parameters) point.set(parameter, numbers);
    ASSERT_TRUE(near(evaluate(expr, point), value, 1e-12)) << "seed " << seed << ": " << expr;
  }
}

TEST(Evaluate, NamesWhatHasNoValue) {
  const Variable x({.name = "x"});
  const Parameter a({.name = "a"});
  EXPECT_ERROR(ValueError, evaluate(x + 1), HasSubstr("variable x"));
  EXPECT_ERROR(ValueError, evaluate(a * x, {{x, 1}}), HasSubstr("parameter a"));
}

TEST(Evaluate, GivesExtendedValuesOutsideADomain) {
  const Variable x;
  EXPECT_EQ(evaluate(sqrt(x), {{x, -1}})(0), -inf);
  EXPECT_EQ(evaluate(inv_pos(x), {{x, -1}})(0), inf);
  EXPECT_EQ(evaluate(sqrt(x), {{x, -1e-9}})(0), 0);
}

TEST(Expr, CapturesEigenExpressionsByValue) {
  MatrixXd A = MatrixXd::Ones(2, 2);
  const Expr captured = (2 * A).transpose();
  A.setZero();
  EXPECT_TRUE(near(evaluate(captured), MatrixXd::Constant(2, 2, 2)));
  EXPECT_TRUE(near(evaluate(Eigen::Vector2i(1, 2).asDiagonal()), matrix({{1, 0}, {0, 2}})));
  EXPECT_TRUE(near(evaluate(Eigen::Array2f(1, 2)), column({1, 2})));
  const Eigen::SparseMatrix<double, Eigen::RowMajor> by_rows = matrix({{0, 3}, {4, 0}}).sparseView();
  EXPECT_TRUE(near(evaluate(by_rows), matrix({{0, 3}, {4, 0}})));
}

TEST(Expr, RefusesShapesThatDoNotFit) {
  const Variable x(3, {.name = "x"});
  const Variable X(2, 3, {.name = "X"});
  EXPECT_ERROR(ShapeError, x + x.transpose(), AllOf(HasSubstr("3 x 1"), HasSubstr("1 x 3")));
  EXPECT_ERROR(ShapeError, x <= X, AllOf(HasSubstr("x is 3 x 1"), HasSubstr("X is 2 x 3")));
  EXPECT_ERROR(ShapeError, x * x, HasSubstr("multiply(a, b)"));
  EXPECT_ERROR(ShapeError, x(3), HasSubstr("index 3 is outside x"));
  EXPECT_ERROR(ShapeError, X(1), HasSubstr("a row and a column"));
  EXPECT_ERROR(ShapeError, X.block(1, 1, 2, 2), HasSubstr("does not fit"));
  EXPECT_ERROR(ShapeError, hstack(x, X), HasSubstr("equally many rows"));
  EXPECT_ERROR(ShapeError, norm(X), AllOf(HasSubstr("norm_fro"), HasSubstr("sigma_max")));
  EXPECT_ERROR(ShapeError, minimize(x), HasSubstr("must be a scalar"));
  EXPECT_ERROR(ShapeError, Variable(-1), HasSubstr("negative"));
  EXPECT_ERROR(ShapeError, Variable(1000000, 1000000), HasSubstr("limit"));
}

TEST(Expr, RefusesNumbersThatCannotBeUsed) {
  const Variable x(2, {.name = "x"});
  EXPECT_ERROR(ValueError, x + column({1, std::nan("")}), HasSubstr("entry (1, 0)"));
  EXPECT_ERROR(ValueError, multiply(column({inf, 1}), x), HasSubstr("coefficient of x is infinite"));
  EXPECT_ERROR(ValueError, x / 0, HasSubstr("division by zero"));
  EXPECT_ERROR(ValueError, sqrt(Expr(-1)), HasSubstr("undefined"));
}

TEST(Expr, PrintsAsMathematics) {
  const Variable x(3, {.name = "x"});
  const Variable X(3, 3, {.name = "X", .symmetric = true});
  const Parameter a({.name = "a"});
  EXPECT_EQ(to_string(a * (x(0) - (x(1) + 2)) / 3), "a * (x(0) - (x(1) + 2)) / 3");
  EXPECT_EQ(to_string(norm(X * x - 1, 1) + sum(square(x.head(2)))), "norm(X * x - 1, 1) + sum(square(x(0:1)))");
  EXPECT_EQ(to_string(max(X, each_row).transpose()), "max(X, each_row)'");
  EXPECT_EQ(to_string((-x <= column({1, 2, 3})).named("cap")), "cap: -x <= [1; 2; 3]");
}

TEST(Expr, AMillionAdditionsNeedNoDeepRecursion) {
  constexpr int terms = 1000000;
  const Variable x(10, {.lower = 1});
  Expr total = 0;
  for (int i = 0; i < terms; ++i) total = total + x(i % 10);
  EXPECT_THAT(to_string(total), HasSubstr("..."));
  const Solution solution = minimize(total + norm(x - 1)).solve();
  EXPECT_TRUE(near(scalar(solution.objective()), scalar(terms)));
  EXPECT_TRUE(near(solution.value(total), scalar(terms)));
}

TEST(Parameter, KeepsItsValueWhenANewOneIsRefused) {
  const Parameter price(2, {.name = "price", .lower = 0});
  price.set(column({1, 2}));
  EXPECT_ERROR(ValueError, price.set(column({1, -2})), AllOf(HasSubstr("price"), HasSubstr("lower bound")));
  EXPECT_ERROR(ValueError, price.set(column({1, std::nan("")})), AllOf(HasSubstr("price"), HasSubstr("NaN")));
  EXPECT_ERROR(ShapeError, price.set(1), AllOf(HasSubstr("price"), HasSubstr("2 x 1")));
  EXPECT_TRUE(near(evaluate(price), column({1, 2})));
}

TEST(Parameter, EnforcesItsAttributes) {
  EXPECT_ERROR(ValueError, Parameter({.integer = true}).set(0.5), HasSubstr("integer"));
  EXPECT_ERROR(ValueError, Parameter({.positive = true}).set(0), HasSubstr("positive"));
  EXPECT_ERROR(ValueError, Parameter(2, 2, {.symmetric = true}).set(matrix({{1, 2}, {3, 4}})), HasSubstr("symmetric"));
  EXPECT_ERROR(ValueError, Parameter(2, 2, {.psd = true}).set(matrix({{1, 2}, {2, 1}})),
               HasSubstr("negative eigenvalue"));
  const Parameter diagonal(2, 2, {.pattern = MatrixXd::Identity(2, 2).sparseView()});
  EXPECT_ERROR(ValueError, diagonal.set(MatrixXd::Ones(2, 2)), HasSubstr("outside its pattern"));
}

}  // namespace
}  // namespace vexity::testing
