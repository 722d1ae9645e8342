// Markowitz's frontier: the least risk for each expected return, without short sales.
#include <cstdio>

#include <vexity/vexity.hpp>
namespace vx = vexity;

int main() {
  const Eigen::Vector4d returns(0.03, 0.06, 0.09, 0.12);
  const Eigen::Vector4d market(0.02, 0.10, 0.14, 0.20);
  const Eigen::Vector4d own_risk(0.04, 0.08, 0.13, 0.18);

  const vx::Variable x(4, {.lower = 0});
  const vx::Parameter target;
  const vx::Expr variance = square(dot(market, x)) + sum_squares(multiply(own_risk, x));
  vx::Program program = vx::minimize(variance, {sum(x) == 1, dot(returns, x) == target}).compile();

  std::puts("return risk");
  for (int step = 0; step <= 16; ++step) {
    const double wanted = 0.035 + 0.005 * step;
    program.set(target, wanted);
    std::printf("%.3f %.6f\n", wanted, std::sqrt(program.solve().objective()));
  }
}
