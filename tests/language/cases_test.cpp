#include "language/models.hpp"

namespace vexity::testing {
namespace {

TEST(SharedCases, GiveWhatTheyExpect) {
  if (!std::filesystem::exists(shared_dir() / "cases")) GTEST_SKIP() << "the shared cases are not here";
  int count = 0;
  for (const auto& entry : std::filesystem::directory_iterator(shared_dir() / "cases")) {
    if (entry.path().extension() != ".cvx") continue;
    EXPECT_TRUE(meets_expectation(entry.path()));
    ++count;
  }
  EXPECT_GT(count, 0);
}

}  // namespace
}  // namespace vexity::testing
