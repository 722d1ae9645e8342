#pragma once

#include "base/numbers.hpp"

namespace vexity::lower {

/// The sum of two constants of a row, or 0 where they cancel but for their last bits. A row keeps no trace of its
/// terms, so 0.1 + 0.2 <= 0.3 would otherwise be an exact contradiction.
inline double sum_of_constants(double a, double b) {
  constexpr double last_bits = 8 * machine_epsilon;
  const double sum = a + b;
  return std::abs(sum) < last_bits * std::abs(b) ? 0 : sum;
}

}  // namespace vexity::lower
