// A landing on least fuel, with limited thrust, inside a glide cone.
#include <cstdio>

#include <vexity/vexity.hpp>
namespace vx = vexity;

int main() {
  constexpr int steps = 40;
  constexpr double h = 0.5;
  const Eigen::MatrixXd gravity = Eigen::Vector3d(0, 0, -3.7).replicate(1, steps);

  const vx::Variable position(3, steps + 1);
  const vx::Variable velocity(3, steps + 1);
  const vx::Variable thrust(3, steps);
  const auto before = [](const vx::Expr& X) { return X.block(0, 0, 3, steps); };
  const auto after = [](const vx::Expr& X) { return X.block(0, 1, 3, steps); };
  const vx::Expr effort = norm(thrust, 2, vx::each_column);
  const vx::Solution s =
      vx::minimize(h * sum(effort),
                   {position.col(0) == Eigen::Vector3d(200, 50, 400), velocity.col(0) == Eigen::Vector3d(10, 0, -20),
                    position.col(steps) == 0, velocity.col(steps) == 0,
                    after(velocity) == before(velocity) + h * (thrust + gravity),
                    after(position) == before(position) + h / 2 * (before(velocity) + after(velocity)), effort <= 10,
                    0.5 * norm(position.block(0, 0, 2, steps), 2, vx::each_column) <= position.block(2, 0, 1, steps)})
          .solve();

  std::printf("fuel %.5f\nx y height thrust\n", s.objective());
  const Eigen::MatrixXd path = s.value(vstack(before(position), effort));
  for (const auto& at : path.colwise()) std::printf("%.2f %.2f %.2f %.3f\n", at(0), at(1), at(2), at(3));
}
