#include "base/numbers.hpp"

#include <cmath>

#include "base/fail.hpp"

namespace vexity {

int checked_count(std::int64_t count, std::string_view what) {
  constexpr int most = std::numeric_limits<int>::max() - 1;
  if (count > most) fail<ValueError>("the number of {} is {}, above the limit of {}", what, count, most);
  return static_cast<int>(count);
}

std::pair<int, int> triangle_place(std::int64_t index) {
  const auto col = static_cast<int>((std::sqrt(8.0 * static_cast<double>(index) + 1) - 1) / 2);
  return {static_cast<int>(index - triangle_index(0, col)), col};
}

}  // namespace vexity
