#include "support/relative.hpp"

namespace vexity::testing {
namespace {

TEST(Noise, ALargeEntryErasesNoEqualityOfSymmetry) {
  const Variable x;
  for (const double corner : {1e11, 1e18}) {
    EXPECT_TRUE(has_optimum(minimize(x, {psd(block_matrix({{corner, x}, {3, 1}}))}).solve(), 3));
  }
  EXPECT_EQ(minimize(x, {psd(block_matrix({{1e11 + x, 1}, {2, 1}}))}).solve().status(), Status::infeasible);
}

// The largest eigenvalue of the symmetric matrix is 3.
TEST(Noise, RoundedDataMakesNoEqualityOfSymmetry) {
  const Variable t;
  const MatrixXd I = MatrixXd::Identity(2, 2);
  const MatrixXd rounded = matrix({{2, 1}, {1 + 6e-8, 2}});
  EXPECT_TRUE(has_optimum(minimize(t, {psd(t * I - rounded)}).solve(), 3));
  EXPECT_TRUE(has_optimum(maximize(t, {psd(3 * I - t * rounded)}).solve(), 1));
  EXPECT_TRUE(has_optimum(minimize(t, {psd(t * I - matrix({{3, 1e-17}, {0, 0}}))}).solve(), 3));
}

TEST(Noise, OnePartOfAComplexEqualityMayBeRounding) {
  using Complex = std::complex<double>;
  const Variable x(2, {.lower = 0});
  const Eigen::RowVector2cd noisy(Complex(1, 3e-16), Complex(5, 1e-16));
  for (const Complex factor : {Complex(1, 0), Complex(0, 1e-9), Complex(1e9, 0)}) {
    EXPECT_TRUE(has_optimum(minimize(sum(x), {(factor * noisy) * x == factor * Complex(10, -2e-15)}).solve(), 2));
  }
  EXPECT_EQ(minimize(sum(x), {noisy * x == Complex(10, 1e-3)}).solve().status(), Status::infeasible);

  const Parameter row(1, 2, {.complex = true});
  Program program = minimize(sum(x), {row * x == 10}).compile();
  program.set(row, noisy);
  EXPECT_TRUE(has_optimum(program.solve(), 2));
  program.set(row, Eigen::RowVector2cd(Complex(1, 1e-3), Complex(4, -1e-3)));
  EXPECT_TRUE(has_optimum(program.solve(), 4));
}

TEST(Noise, ConstantsThatCancelAreNoContradiction) {
  const Variable x({.lower = 1});
  const Parameter shares(2);
  shares.set(column({0.1, 0.2}));
  EXPECT_TRUE(has_optimum(minimize(x, {0 * x + (0.1 + 0.2) <= 0.3, sum(shares) == 0.3}).solve(), 1));
  EXPECT_EQ(minimize(x, {sum(shares) <= 0.3 - 1e-12}).solve().status(), Status::infeasible);
}

TEST(Noise, AVariableInOtherUnitsIsNone) {
  const Variable x;
  const Variable y;
  const std::complex<double> i(0, 1);
  EXPECT_TRUE(has_optimum(minimize(y, {x + 1e-14 * i * y == 1.0 + 3e-14 * i}).solve(), 3));
  EXPECT_EQ(minimize(x, {vstack(x, y) == Eigen::Vector2cd(1e13, 1.0 + i)}).solve().status(), Status::infeasible);
}

}  // namespace
}  // namespace vexity::testing
