// Counts every call to the C library's allocator, so it needs a program of its own.

#include <atomic>

#include "support/parametric.hpp"

namespace {

std::atomic<long> allocations = 0;

}  // namespace

extern "C" {

void* __libc_malloc(std::size_t);
void* __libc_calloc(std::size_t, std::size_t);
void* __libc_realloc(void*, std::size_t);
void* __libc_memalign(std::size_t, std::size_t);

void* malloc(std::size_t size) noexcept { return ++allocations, __libc_malloc(size); }
void* calloc(std::size_t nmemb, std::size_t size) noexcept { return ++allocations, __libc_calloc(nmemb, size); }
void* realloc(void* ptr, std::size_t size) noexcept { return ++allocations, __libc_realloc(ptr, size); }
void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept {
  return ++allocations, __libc_memalign(alignment, size);
}
}

namespace vexity::testing {
namespace {

template <class Action>
long allocations_of(Action action) {
  const long before = allocations;
  action();
  return allocations - before;
}

class RealTime : public ::testing::TestWithParam<int> {};

TEST_P(RealTime, AReSolveDoesNotAllocate) {
  Random random(1);
  const ParametricModel model(static_cast<ParametricModel::Cones>(GetParam()), random);
  Program program = model.problem.compile();
  VectorXd result(5);
  std::set<Status> statuses;
  for (int round = 0; round < 30; ++round) {
    const ParametricModel::Values values(random);
    Status status = Status::failed;
    const long count = allocations_of([&] {
      model.apply(values, [&](const Parameter& parameter, const auto& value) { program.set(parameter, value); });
      const Solution& solution = program.solve();
      status = solution.status();
      if (solution.has_values() && std::isfinite(solution.objective())) solution.copy_value(model.x, result);
    });
    statuses.insert(status);
    ASSERT_EQ(count > 0, round == 0) << count << " allocations in round " << round;
  }
  EXPECT_THAT(statuses, ::testing::ElementsAre(Status::optimal, Status::infeasible));
}

INSTANTIATE_TEST_SUITE_P(EachCone, RealTime, ::testing::Range(0, 5));

TEST(DenseFactors, AReSolveDoesNotAllocate) {
  Random random(2);
  const Variable x(150);
  const Parameter A(400, 150);
  Program program = minimize(sum_squares(A * x - 1) + norm(x, 1)).compile();
  program.set(A, random.matrix(400, 150));
  program.solve();
  const MatrixXd next = random.matrix(400, 150);
  EXPECT_EQ(allocations_of([&] {
              program.set(A, 2 * next);
              program.solve();
            }),
            0);
}

}  // namespace
}  // namespace vexity::testing
