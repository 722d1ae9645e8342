#include "base/numbers.hpp"

#include "base/fail.hpp"

namespace vexity {

int checked_count(std::int64_t count, std::string_view what) {
  constexpr int most = std::numeric_limits<int>::max() - 1;
  if (count > most) fail<ValueError>("the number of {} is {}, above the limit of {}", what, count, most);
  return static_cast<int>(count);
}

}  // namespace vexity
