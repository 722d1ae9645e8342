#pragma once

#include <random>

#include "base/fail.hpp"
#include "extend/signature.hpp"

namespace vexity::extend {

/// Draws points for the check of a declaration, and keeps its findings.
class Sampler {
 public:
  explicit Sampler(unsigned seed) : engine_(seed) {}

  double uniform(double low, double high) {
    return low + (high - low) * static_cast<double>(engine_() >> 11) * 0x1p-53;
  }
  /// Settings within their allowed ranges, and zeros for the rest.
  ArgumentValues shapes(const std::vector<ArgumentDefinition>& arguments);
  /// Around a centre, at one of several scales.
  Eigen::VectorXd near(const Eigen::VectorXd& centre);

  /// Keeps the first report on each property.
  template <class... Values>
  void report(std::string_view property, fmt::format_string<Values...> message, Values&&... values) {
    if (std::ranges::find(findings, property, &Counterexample::property) != findings.end()) return;
    findings.push_back({std::string(property), fmt::format(message, std::forward<Values>(values)...)});
  }

  std::vector<Counterexample> findings;

 private:
  std::mt19937_64 engine_;
};

}  // namespace vexity::extend
