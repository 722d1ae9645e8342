// The least risky portfolio that holds at most two of four assets.
#include <cstdio>

#include <vexity/vexity.hpp>
namespace vx = vexity;

int main() {
  const Eigen::Vector4d returns(0.03, 0.06, 0.09, 0.12);
  const Eigen::Vector4d market(0.02, 0.10, 0.14, 0.20);
  const Eigen::Vector4d own_risk(0.04, 0.08, 0.13, 0.18);

  const vx::Variable x(4, {.lower = 0});
  const vx::Variable held(4, {.boolean = true});
  const vx::Expr risk = norm(vstack(dot(market, x), multiply(own_risk, x)));
  const vx::Solution s = vx::minimize(risk, {sum(x) == 1, dot(returns, x) == 0.07, x <= held, sum(held) <= 2}).solve();

  const Eigen::VectorXd shares = s.value(x);
  std::printf("risk %.6f\nshares %.3f %.3f %.3f %.3f\n", s.objective(), shares(0), shares(1), shares(2), shares(3));
}
