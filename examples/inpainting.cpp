// Restores a picture from a third of its pixels, by least total variation.
#include <cstdio>

#include <vexity/vexity.hpp>
namespace vx = vexity;

int main() {
  constexpr int side = 48;
  const vx::Variable U(side, side);
  std::vector<vx::Constraint> known;
  Eigen::MatrixXd seen = Eigen::MatrixXd::Constant(side, side, -1);
  for (int i = 0; i < side; ++i) {
    for (int j = 0; j < side; ++j) {
      if ((7 * i * i + 13 * j + 5 * i * j + 3 * j * j) % 31 >= 10) continue;
      seen(i, j) = std::hypot(i - 20, j - 26) < 13 ? 1 : j < 14 || i > 38 ? 0.5 : 0;
      known.push_back(U(i, j) == seen(i, j));
    }
  }
  const vx::Solution s = vx::minimize(tv(U), known).solve();

  std::printf("variation %.5f\nwhat is known, and beside it the result\n", s.objective());
  const Eigen::MatrixXd both = s.value(hstack(seen, U));
  for (const auto& row : both.rowwise()) {
    for (const double grey : row) std::printf("%.2f ", grey);
    std::puts("");
  }
}
