// A geometric program: the sizes of a chain of inverters that drives a load with least delay.
#include <cstdio>

#include <vexity/vexity.hpp>
namespace vx = vexity;

int main() {
  constexpr int stages = 4;
  constexpr double load = 81;
  const vx::Variable size(stages, {.positive = true});

  // Each stage is slowed by the size of the next, and sped by its own.
  const vx::Expr delay = sum(divide(vstack(size.tail(stages - 1), load), size));
  const vx::Solution s = vx::minimize(delay, {size(0) == 1, sum(size) <= 100}).solve();

  const Eigen::VectorXd best = s.value(size);
  std::printf("%s with delay %.5f\nsizes %.3f %.3f %.3f %.3f\n", s.problem_class().c_str(), s.objective(), best(0),
              best(1), best(2), best(3));
}
