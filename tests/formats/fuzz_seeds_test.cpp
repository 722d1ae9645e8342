#include "support/files.hpp"
#include "support/parsers.hpp"
#include "support/support.hpp"

namespace vexity::testing {
namespace {

// Each parser has a folder of seeds. One that it refused would leave the fuzzer at the first error.
TEST(Fuzzing, TheSeedsAreAccepted) {
  int count = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(source_dir() / "tests/fuzz/seeds")) {
    if (!entry.is_regular_file()) continue;
    EXPECT_NO_THROW(feed(entry.path().parent_path().filename().string(), read_file(entry.path()))) << entry.path();
    ++count;
  }
  EXPECT_GT(count, 0);
}

}  // namespace
}  // namespace vexity::testing
