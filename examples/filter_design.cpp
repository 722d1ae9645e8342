// A filter with complex taps that passes one frequency, and is as small as possible away from it.
#include <cstdio>
#include <numbers>

#include <vexity/vexity.hpp>
namespace vx = vexity;

constexpr int taps = 15;

// Row k, times the taps, is the response at frequency k.
Eigen::MatrixXcd responses(const Eigen::VectorXd& frequencies) {
  const Eigen::MatrixXd phases = frequencies * Eigen::RowVectorXd::LinSpaced(taps, 0, taps - 1);
  return (std::complex<double>(0, -1) * phases).array().exp();
}

int main() {
  constexpr double pi = std::numbers::pi;
  constexpr double centre = 1;
  constexpr double width = 0.7;
  const Eigen::VectorXd stop_band = Eigen::VectorXd::LinSpaced(600, centre + width, centre + 2 * pi - width);

  const vx::Variable h(taps, {.complex = true});
  const vx::Solution s =
      vx::minimize(norm_inf(responses(stop_band) * h), {responses(Eigen::VectorXd::Constant(1, centre)) * h == 1})
          .solve();

  std::printf("sidelobe %.6f\nfrequency gain\n", s.objective());
  const Eigen::VectorXd all = Eigen::VectorXd::LinSpaced(400, -pi, pi);
  const Eigen::VectorXd gains = s.value(abs(responses(all) * h));
  for (int k = 0; k < all.size(); ++k) std::printf("%.4f %.6f\n", all(k), gains(k));
}
