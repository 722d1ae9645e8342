// A new atom, given by its epigraph and used like a built-in one.
#include <cstdio>

#include <vexity/vexity.hpp>
namespace vx = vexity;

int main() {
  const vx::Function deadzone({
      .name = "deadzone",
      .arguments = {{.increasing = vx::Interval{.lower = 0}, .decreasing = vx::Interval{.upper = 0}}},
      .range = {.lower = 0},
      .epigraph = [](vx::Args x, const vx::Expr& t) { return std::vector{t >= 0, x[0] <= t + 1, x[0] >= -t - 1}; },
      .value = [](const vx::ArgumentValues& x) { return std::max(std::abs(x.number()) - 1, 0.0); },
  });
  for (const vx::Counterexample& fault : check_declaration(deadzone.definition())) std::puts(fault.message.c_str());

  const vx::Variable level;
  std::printf("loss %.5f\n", vx::minimize(sum(deadzone(level - Eigen::Vector3d(0, 1, 7)))).solve().objective());
}
