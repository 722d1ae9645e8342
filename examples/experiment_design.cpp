// D-optimal design: where in [-1, 1] to measure, and how often, to fit a parabola best.
#include <cstdio>

#include <vexity/vexity.hpp>
namespace vx = vexity;

int main() {
  const Eigen::ArrayXd places = Eigen::ArrayXd::LinSpaced(21, -1, 1);
  Eigen::MatrixXd V(21, 3);
  V << Eigen::VectorXd::Ones(21), places.matrix(), places.square().matrix();

  const vx::Variable shares(21, {.lower = 0});
  const vx::Solution s = vx::maximize(log_det(V.transpose() * diag_matrix(shares) * V), {sum(shares) == 1}).solve();

  std::puts("place share");
  const Eigen::VectorXd best = s.value(shares);
  for (int k = 0; k < 21; ++k) {
    if (best(k) > 1e-3) std::printf("%.1f %.5f\n", places(k), best(k));
  }
}
