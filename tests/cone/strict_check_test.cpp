#include "cone/checker.hpp"
#include "support/cone_programs.hpp"

namespace vexity::testing {
namespace {

// The exact answer is moved in one entry, by an amount from far below the tolerance to far above it.
TEST(StrictCheck, PassesNothingThatTheFullCheckRefuses) {
  constexpr double tolerance = 1e-8;
  int passed = 0;
  int refused = 0;
  for (int seed = 0; seed < 40; ++seed) {
    Random random(seed);
    Planted planted = planted_program(seed, Status::optimal, {.quadratic = seed % 2 == 0});
    rescale(planted.program, seed % 3, random);
    const ConeSolution exact = solve(planted.program, {.solver = "builtin"});
    Checker checker(planted.program);
    for (int trial = 0; trial < 30; ++trial) {
      ConeSolution moved = exact;
      Vector& part = random.chance(0.5) ? moved.x : moved.z;
      double& entry = part[random.integer(0, length(part) - 1)];
      entry += (random.chance(0.5) ? 1 : -1) * std::pow(10, random.uniform(-14, -2)) * (std::abs(entry) + 1e-3);
      const bool passes = checker.passes_without_floors(planted.program, tolerance, moved);
      ++(passes ? passed : refused);
      ASSERT_TRUE(!passes || checker.judge(planted.program, tolerance, moved) <= tolerance) << "seed " << seed;
    }
  }
  EXPECT_GT(passed, 100);
  EXPECT_GT(refused, 100);
}

}  // namespace
}  // namespace vexity::testing
