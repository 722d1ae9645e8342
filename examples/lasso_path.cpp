// The lasso for a range of weights, solved on all cores. The signal is a few cosines.
#include <cstdio>
#include <numbers>

#include <vexity/vexity.hpp>
namespace vx = vexity;

int main() {
  constexpr int samples = 32;
  const Eigen::MatrixXd A = Eigen::MatrixXd::NullaryExpr(samples, 5, [](Eigen::Index i, Eigen::Index j) {
    return std::cos(std::numbers::pi * (static_cast<double>(i) + 0.5) * static_cast<double>(j + 1) / samples) / 4;
  });
  const Eigen::VectorXd b = A * Eigen::Vector<double, 5>(3, -2, 0.5, 0, 1.2);

  const vx::Variable x(5);
  const vx::Parameter weight({.lower = 0});
  std::vector<vx::Assignment> rounds(14);
  for (int k = 0; k < 14; ++k) rounds[k] = {{weight, 0.01 + 0.25 * k}};
  const std::vector<vx::Solution> path =
      vx::minimize(sum_squares(A * x - b) / 2 + weight * norm(x, 1)).compile().solve_batch(rounds);

  std::puts("weight coefficients");
  for (const vx::Solution& s : path) {
    const Eigen::VectorXd row = s.value(vstack(weight, x));
    for (const double number : row) std::printf("%.4f ", number);
    std::puts("");
  }
}
