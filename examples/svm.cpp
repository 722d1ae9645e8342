// A support vector machine with hinge loss. The duals show which points hold the boundary.
#include <cstdio>

#include <vexity/vexity.hpp>
namespace vx = vexity;

int main() {
  const Eigen::Matrix<double, 6, 2> points{{3, 3}, {4, 5}, {6, 2}, {1, 1}, {0, 1}, {-1, -2}};
  const Eigen::Vector<double, 6> labels(1, 1, 1, -1, -1, -1);

  const vx::Variable w(2);
  const vx::Variable offset;
  const vx::Variable hinge(6, {.lower = 0});
  const vx::Constraint margins = multiply(labels, points * w + offset) >= 1 - hinge;
  const vx::Solution s = vx::minimize(sum_squares(w) / 2 + 10 * sum(hinge), {margins}).solve();

  std::printf("normal %.5f %.5f\noffset %.5f\nsupport", s.value(w)(0), s.value(w)(1), s.value(offset)(0));
  const Eigen::VectorXd weights = s.dual(margins);
  for (int k = 0; k < 6; ++k) {
    if (weights(k) > 1e-4) std::printf(" %d", k);
  }
  std::puts("");
}
