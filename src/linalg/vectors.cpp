#include "linalg/vectors.hpp"

#include <cmath>

namespace vexity::linalg {

VEXITY_WIDE_VECTORS double dot(ConstSpan a, ConstSpan b) {
  const std::size_t count = a.size();
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (std::size_t i = 0; i < count; ++i) sum += a[i] * b[i];
  return sum;
}

VEXITY_WIDE_VECTORS void add_scaled(double alpha, ConstSpan x, Span y) {
  for (std::size_t i = 0; i < x.size(); ++i) y[i] += alpha * x[i];
}

VEXITY_WIDE_VECTORS void scale(double alpha, Span x) {
  for (double& entry : x) entry *= alpha;
}

VEXITY_WIDE_VECTORS double largest(ConstSpan x) {
  const std::size_t count = x.size();
  double most = 0;
#pragma omp simd reduction(max : most)
  for (std::size_t i = 0; i < count; ++i) most = std::abs(x[i]) > most ? std::abs(x[i]) : most;
  return most;
}

VEXITY_WIDE_VECTORS bool all_finite(ConstSpan x) {
  const std::size_t count = x.size();
  double sum = 0;
  // Zero times an infinity or a NaN is a NaN, which the sum keeps.
#pragma omp simd reduction(+ : sum)
  for (std::size_t i = 0; i < count; ++i) sum += 0 * x[i];
  return sum == 0;
}

double euclidean_norm(ConstSpan x) { return std::sqrt(dot(x, x)); }

}  // namespace vexity::linalg
