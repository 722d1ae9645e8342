// The chance of a response as a function of the dose, by maximum likelihood.
#include <cstdio>

#include <vexity/vexity.hpp>
namespace vx = vexity;

int main() {
  const Eigen::Vector3d dose(1, 2, 3);
  const Eigen::Vector3d trials(10, 10, 10);
  const Eigen::Vector3d responses(2, 5, 8);

  const vx::Variable intercept;
  const vx::Variable slope;
  const vx::Expr log_odds = intercept + slope * dose;
  const vx::Solution s = vx::maximize(dot(responses, log_odds) - dot(trials, logistic(log_odds))).solve();

  std::printf("intercept %.5f\nslope %.5f\n", s.value(intercept)(0), s.value(slope)(0));
}
