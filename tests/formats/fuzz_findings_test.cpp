#include "support/files.hpp"
#include "support/parsers.hpp"
#include "support/support.hpp"

namespace vexity::testing {
namespace {

// Each parser has a folder of inputs.
template <class Expect>
void for_each_input(const std::string& kind, Expect expect) {
  int count = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(source_dir() / "tests/fuzz" / kind)) {
    if (!entry.is_regular_file()) continue;
    SCOPED_TRACE(entry.path());
    expect(error_of<Error>([&] { feed(entry.path().parent_path().filename().string(), read_file(entry.path())); }));
    ++count;
  }
  EXPECT_GT(count, 0);
}

TEST(Fuzzing, TheSeedsAreAccepted) {
  for_each_input("seeds", [](const std::string& error) { EXPECT_EQ(error, "nothing was thrown"); });
}

}  // namespace
}  // namespace vexity::testing
