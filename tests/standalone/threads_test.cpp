// Also built under ThreadSanitizer, so it needs a program of its own.

#include <thread>

#include "support/parametric.hpp"

namespace vexity::testing {
namespace {

constexpr int threads = 4;

template <class Work>
void in_threads(Work work) {
  std::vector<std::jthread> running;
  running.reserve(threads);
  for (int k = 0; k < threads; ++k) running.emplace_back(work, k);
}

TEST(Threads, CopiesOfAProgramRunAtOnce) {
  for (int cones = 0; cones < 6; ++cones) {
    Random random(cones);
    const ParametricModel model(static_cast<ParametricModel::Cones>(cones), random);
    const Program original = model.problem.compile();
    in_threads([&](int seed) {
      Random own(seed);
      Program program = original;
      for (int round = 0; round < 5; ++round) {
        const ParametricModel::Values values(own);
        model.apply(values, [&](const Parameter& parameter, const auto& value) { program.set(parameter, value); });
        const Solution fresh = model.with_constants(values).solve();
        ASSERT_EQ(program.solve().status(), fresh.status());
        if (!fresh.has_values()) continue;
        EXPECT_TRUE(near(scalar(program.solve().objective()), scalar(fresh.objective())));
      }
    });
  }
}

TEST(Threads, OneProblemAndOneSolutionCanBeShared) {
  const Variable x(3);
  const Constraint budget = sum(x) == 3;
  const Problem problem = minimize(sum_squares(x), {budget});
  const Solution shared = problem.solve();
  in_threads([&](int /*index*/) {
    EXPECT_TRUE(near(shared.dual(budget), scalar(-2)));
    EXPECT_TRUE(near(problem.solve().value(2 * x), column({2, 2, 2})));
  });
}

TEST(Threads, ABatchDoesNotDependOnTheirNumber) {
  Random random(1);
  const ParametricModel model(ParametricModel::Cones::second_order, random);
  std::vector<Assignment> rounds(20);
  for (Assignment& round : rounds) {
    model.apply(ParametricModel::Values(random),
                [&](const Parameter& parameter, const auto& value) { round.set({parameter, value}); });
  }
  const Program program = model.problem.compile();
  const std::vector<Solution> alone = program.solve_batch(rounds, {.threads = 1});
  const std::vector<Solution> together = program.solve_batch(rounds, {.threads = threads});
  for (std::size_t k = 0; k < rounds.size(); ++k) {
    ASSERT_EQ(alone[k].status(), together[k].status());
    if (!alone[k].has_values()) continue;
    EXPECT_EQ(alone[k].objective(), together[k].objective());
  }
}

}  // namespace

}  // namespace vexity::testing
