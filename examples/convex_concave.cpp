// The convex-concave procedure: the point outside the unit disc that is nearest to one inside it.
#include <cstdio>

#include <vexity/vexity.hpp>
namespace vx = vexity;

int main() {
  const vx::Variable x(2);
  Eigen::VectorXd point = Eigen::Vector2d(2, 0);
  for (int round = 0; round < 25; ++round) {
    // A convex function lies above its tangent, so every round stays outside the disc.
    const vx::Expr tangent = linearize(norm(x), {{x, point}});
    point = vx::minimize(sum_squares(x - Eigen::Vector2d(0.3, 0.4)), {tangent >= 1}).solve().value(x);
  }
  std::printf("point %.5f %.5f\n", point(0), point(1));
}
