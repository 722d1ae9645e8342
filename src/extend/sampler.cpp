#include "extend/sampler.hpp"

namespace vexity::extend {

ArgumentValues Sampler::shapes(const std::vector<ArgumentDefinition>& arguments) {
  ArgumentValues point;
  for (const ArgumentDefinition& argument : arguments) {
    const auto [rows, cols] = argument.is_array ? argument.sample_shape : Shape{};
    const auto [lower, upper] = argument.allowed;
    const double middle = std::clamp(0.0, lower, upper);
    Eigen::MatrixXd& value = point.values.emplace_back(Eigen::MatrixXd::Zero(rows, cols));
    if (!argument.is_constant) continue;
    for (double& entry : value.reshaped()) entry = uniform(std::max(lower, middle - 3), std::min(upper, middle + 3));
  }
  return point;
}

Eigen::VectorXd Sampler::near(const Eigen::VectorXd& centre) {
  const double scale = std::pow(10.0, uniform(-1.5, 1));
  return centre.unaryExpr([&](double entry) { return entry + uniform(-scale, scale); });
}

}  // namespace vexity::extend
