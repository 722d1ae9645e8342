#include <Eigen/Eigenvalues>

#include "support/relative.hpp"

namespace vexity::testing {
namespace {

using Eigen::MatrixXcd;

bool reduces_face(const Problem& problem) {
  return std::ranges::count(problem.plan().reductions, "reduce_primal_face") > 0;
}

// t^4 - 2 t^2 + 3 has the minimum 2, and needs no power above t^2 in its squares.
TEST(PrimalFaces, ASumOfSquaresInTooLargeABasis) {
  for (const int order : {4, 6, 9}) {
    const Variable Q(order, order, {.psd = true});
    const Variable bound;
    std::vector<Expr> coefficients(2 * order - 1, Expr(0));
    for (int j = 0; j < order; ++j) {
      for (int i = 0; i < order; ++i) coefficients[i + j] += Q(i, j);
    }
    VectorXd wanted = VectorXd::Zero(2 * order - 1);
    wanted.head(5) << 3, 0, -2, 0, 1;
    coefficients[0] += bound;
    const Problem problem = maximize(bound, {vstack(coefficients) == wanted});
    EXPECT_TRUE(reduces_face(problem));
    EXPECT_TRUE(has_optimum(problem.solve(), 2, 1e-7));
  }
}

TEST(PrimalFaces, AZeroOnTheDiagonalForbidsItsRow) {
  const Variable x;
  const Variable y;
  const Constraint cone = psd(block_matrix({{0, x - 2}, {x - 2, y}}));
  EXPECT_TRUE(has_optimum(minimize(x + y, {cone}).solve(), 2, 1e-7));
  EXPECT_EQ(satisfy({cone, x >= 3}).solve().status(), Status::infeasible);
}

// A state with the pure marginal vv' is a product, so the least energy is that of the other part under (v' x I) H (v x
// I).
TEST(PrimalFaces, APureMarginal) {
  Random random(1);
  const std::complex<double> i(0, 1);
  const MatrixXcd G = random.matrix(6, 6) + i * random.matrix(6, 6);
  const MatrixXcd H = G + G.adjoint();
  const Eigen::VectorXcd v = (random.matrix(2, 1) + i * random.matrix(2, 1)).normalized();
  MatrixXcd K(6, 3);
  K << v(0) * MatrixXcd::Identity(3, 3), v(1) * MatrixXcd::Identity(3, 3);
  const MatrixXcd reduced = K.adjoint() * H * K;
  MatrixXd real_form(6, 6);
  real_form << reduced.real(), -reduced.imag(), reduced.imag(), reduced.real();

  const Variable X(6, 6, {.hermitian = true});
  const Parameter marginal(2, 2, {.hermitian = true});
  Program program = minimize(real(trace(H * X)), {psd(X), partial_trace(X, {2, 3}, 1) == marginal}).compile();
  program.set(marginal, MatrixXcd(MatrixXcd::Identity(2, 2) / 2));
  ASSERT_EQ(program.solve().status(), Status::optimal);
  program.set(marginal, MatrixXcd(v * v.adjoint()));
  EXPECT_TRUE(has_optimum(program.solve(), Eigen::SelfAdjointEigenSolver<MatrixXd>(real_form).eigenvalues()(0), 1e-7));
}

// The fidelity of a pure state vv' and any other S is sqrt(v'Sv).
TEST(PrimalFaces, ASingularPrincipalBlock) {
  Random random(2);
  const VectorXd v = random.matrix(3, 1).normalized();
  const MatrixXd S = random.definite(3);
  const Variable Z(3, 3);
  const auto fidelity = [&](const MatrixXd& state) {
    return maximize(trace(Z), {psd(block_matrix({{state, Z}, {Z.transpose(), S}}))});
  };
  EXPECT_TRUE(has_optimum(fidelity(v * v.transpose()).solve(), std::sqrt(v.dot(S * v)), 1e-7));
  EXPECT_FALSE(reduces_face(fidelity(v * v.transpose() + 1e-9 * MatrixXd::Identity(3, 3))));
}

}  // namespace
}  // namespace vexity::testing
