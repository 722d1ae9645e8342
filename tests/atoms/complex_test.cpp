#include <Eigen/Eigenvalues>

#include "support/support.hpp"

namespace vexity::testing {
namespace {

using Eigen::MatrixXcd;
using namespace std::complex_literals;

MatrixXcd random_complex(Random& random, Index rows, Index cols) {
  const MatrixXd real = random.matrix(rows, cols);
  return real + 1i * random.matrix(rows, cols);
}

VectorXd hermitian_spectrum(const MatrixXcd& H) { return Eigen::SelfAdjointEigenSolver<MatrixXcd>(H).eigenvalues(); }

TEST(Complex, FunctionsHaveTheirComplexValues) {
  Random random(1);
  const MatrixXcd A = random_complex(random, 3, 3);
  const MatrixXcd H = A * A.adjoint() + MatrixXcd::Identity(3, 3);
  const VectorXd lambda = hermitian_spectrum(H);
  const VectorXd sigma = (lambda.array() - 1).sqrt();
  const Variable Z(3, 3, {.complex = true});
  const Variable W(3, 3, {.hermitian = true});
  const Eigen::VectorXcd a = A.col(0);
  const Expr z = Z.col(0);
  const std::vector<std::pair<Expr, double>> expected = {
      {sum(abs(Z)), A.cwiseAbs().sum()},
      {norm(z), a.norm()},
      {norm(z, 3), a.cwiseAbs().lpNorm<3>()},
      {norm_inf(z), a.cwiseAbs().maxCoeff()},
      {sum_squares(Z), A.squaredNorm()},
      {quad_form(z, H), a.dot(H * a).real()},
      {quad_form(a, W), a.dot(H * a).real()},
      {imag(dot(a, H * Z.col(1) / (1.0 + 2i))), (a.dot(H * A.col(1)) / (1.0 + 2i)).imag()},
      {sigma_max(Z), sigma(2)},
      {norm_nuc(Z), sigma.sum()},
      {lambda_max(W), lambda(2)},
      {lambda_min(W), lambda(0)},
      {lambda_sum_largest(W, 1.5), lambda(2) + lambda(1) / 2},
      {tr_inv(W), lambda.cwiseInverse().sum()},
      {matrix_frac(H * z, W), a.dot(H * a).real()},
      {log_det(W), std::log(lambda.prod())}};
  for (const auto& [f, value] : expected) {
    EXPECT_TRUE(near(evaluate(f, {{Z, A}, {W, H}}), scalar(value), 1e-10)) << f;
    const Solution solution = (is_convex(f.curvature()) ? minimize : maximize)(f, {Z == A, W == H}).solve();
    EXPECT_TRUE(near(scalar(solution.objective()), scalar(value))) << f;
  }
}

// The Lagrangian |z - c|^2 + Re y'(Az - b) is stationary where 2(z - c) + A'y = 0.
TEST(Complex, AnEqualityHasAComplexDual) {
  Random random(2);
  const MatrixXcd A = random_complex(random, 2, 4);
  const MatrixXcd b = random_complex(random, 2, 1);
  const Parameter c(4, {.complex = true});
  c.set(random_complex(random, 4, 1));
  const Variable z(4, {.complex = true});
  const Constraint fit = A * z == b;
  const Solution solution = minimize(sum_squares(z - c), {fit}).solve();
  EXPECT_LT((A * solution.complex_value(z) - b).norm(), 1e-7);
  EXPECT_LT((2 * solution.complex_value(z - c) + A.adjoint() * solution.complex_dual(fit)).norm(), 1e-6);
  EXPECT_ERROR(ValueError, solution.dual(fit), HasSubstr("complex_dual"));
}

TEST(Complex, TheDualOfAHermitianInequalityIsTheEigenprojection) {
  Random random(3);
  const MatrixXcd A = random_complex(random, 3, 3);
  const MatrixXcd H = A + A.adjoint();
  const Variable t;
  const Constraint margin = psd(H - t * MatrixXd::Identity(3, 3));
  const Solution solution = maximize(t, {margin}).solve();
  const MatrixXcd Y = solution.complex_dual(margin);
  EXPECT_NEAR(solution.objective(), hermitian_spectrum(H)(0), 1e-7);
  EXPECT_NEAR(Y.trace().real(), 1, 1e-7);
  EXPECT_LT((H * Y - solution.objective() * Y).norm(), 1e-6);
}

TEST(Complex, WhatHasNoMeaningSaysSo) {
  const Variable z({.name = "z", .complex = true});
  for (const auto function : {pos, neg, square, entr, logistic}) {
    EXPECT_ERROR(ValueError, function(z), HasSubstr("no meaning for complex numbers, but z is complex"));
  }
  EXPECT_ERROR(ValueError, z <= 1, HasSubstr("complex"));
  EXPECT_ERROR(ValueError, minimize(z), HasSubstr("must be real"));
}

}  // namespace
}  // namespace vexity::testing
