#include <iostream>
#include <map>

#include "atoms/planted_model.hpp"

namespace vexity::testing {
namespace {

int setting(const char* name, int otherwise) {
  const char* text = std::getenv(name);
  return text != nullptr ? std::stoi(text) : otherwise;
}

// The default takes each function in each role. VEXITY_UNIT_MODELS=10000 makes this the full run of docs/limits.md.
TEST(Units, ChangeNothingButTheUnitsOfTheAnswer) {
  const int count = setting("VEXITY_UNIT_MODELS", 5 * static_cast<int>(declared_functions().size()));
  const int first = setting("VEXITY_FIRST_SEED", 0);
  std::map<std::pair<Status, Status>, int> tally;
  int right = 0;
  for (int seed = first; seed < first + count; ++seed) {
    const PlantedModel model = PlantedModel::from_seed(seed);
    SCOPED_TRACE("seed " + std::to_string(seed) + ": " + model.description);
    if (count == 1) std::cout << model.problem << '\n' << model.optimum << '\n';
    const Solution solution = model.problem.solve({.verbose = count == 1});
    const Status status = solution.status();
    ++tally[{model.status, status}];
    right += status == model.status ? 1 : 0;
    if (status == Status::failed || status == Status::limit) continue;
    EXPECT_EQ(has_solution(status) ? Status::optimal : status, model.status);
    if (!has_solution(status)) continue;
    EXPECT_NEAR(solution.objective(), model.optimum, (status == Status::optimal ? 1e-5 : 1e-4) * model.size);
  }
  EXPECT_GE(right, 0.99 * count);
  for (const auto& [statuses, times] : tally) {
    if (count > 1000)
      std::cout << "planted " << statuses.first << ", found " << statuses.second << ": " << times << '\n';
  }
}

}  // namespace
}  // namespace vexity::testing
