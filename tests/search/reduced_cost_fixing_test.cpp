#include "support/relative.hpp"

namespace vexity::testing {
namespace {

// Values are nearly proportional to weights, so that many points are close to the best. That one is found by dynamic
// programming over the capacity. Every other model has diminishing returns.
TEST(ReducedCostFixing, KeepsTheBestKnapsackInAnyUnits) {
  constexpr int items = 12;
  constexpr int most_copies = 3;
  for (int seed = 0; seed < 12; ++seed) {
    Random random(seed);
    const VectorXd weights = random.matrix(items, 1, 5, 40).array().round();
    const VectorXd values = (weights + random.matrix(items, 1, 0, 8)).array().round();
    const double decline = seed % 2 == 0 ? 0 : 0.5;
    const int capacity = random.integer(100, 400);
    std::vector<double> best(capacity + 1, 0.0);
    for (int item = 0; item < items; ++item) {
      const int weight = static_cast<int>(weights(item));
      for (int used = capacity; used > 0; --used) {
        for (int copies = 1; copies <= std::min(most_copies, used / weight); ++copies)
          best[used] = std::max(best[used], best[used - copies * weight] + copies * (values(item) - decline * copies));
      }
    }

    const double unit = std::array{1.0, 1e-7, 1e7}[seed % 3];
    const Variable n(items, {.lower = 0, .upper = most_copies, .integer = true});
    const Expr gain = decline == 0 ? dot(values, n) : dot(values, n) - decline * sum_squares(n);
    const Solution solution = maximize(unit * gain, {dot(weights, n) <= capacity}).solve({.solver = "builtin"});
    EXPECT_TRUE(has_optimum(solution, unit * best.back(), 2e-6)) << "seed " << seed;
  }
}

}  // namespace
}  // namespace vexity::testing
