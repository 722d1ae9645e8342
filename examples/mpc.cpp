// Model predictive control of a cart with a limited force, in closed loop. The loop does not allocate.
#include <cstdio>

#include <vexity/vexity.hpp>
namespace vx = vexity;

int main() {
  constexpr int horizon = 40;
  const Eigen::Matrix2d A{{1, 0.5}, {0, 1}};
  const Eigen::Vector2d B(0.125, 0.5);

  const vx::Parameter now(2);
  const vx::Variable X(2, horizon + 1);
  const vx::Variable U(1, horizon, {.lower = -1, .upper = 1});
  std::vector<vx::Constraint> dynamics = {X.col(0) == now};
  for (int t = 0; t < horizon; ++t) dynamics.push_back(X.col(t + 1) == A * X.col(t) + B * U(t));
  vx::Program controller = vx::minimize(sum_squares(X) + sum_squares(U), dynamics).compile();

  Eigen::Vector2d state(10, 0);
  Eigen::Matrix<double, 1, horizon> plan;
  std::puts("time position velocity force");
  for (int step = 0; step < 30; ++step) {
    controller.set(now, state);
    const vx::Solution& s = controller.solve();
    if (s.status() != vx::Status::optimal) return 1;
    s.copy_value(U, Eigen::Map<Eigen::MatrixXd>(plan.data(), 1, horizon));
    std::printf("%.1f %.6f %.6f %.6f\n", 0.5 * step, state(0), state(1), plan(0));
    state = A * state + B * plan(0);
  }
}
