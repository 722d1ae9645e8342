#include <nlohmann/json.hpp>

#include "support/files.hpp"
#include "support/support.hpp"

namespace vexity::testing {
namespace {

TEST(SolveCommand, PrintsOneJsonObject) {
  const CommandResult result = run_vexity({"solve", source_dir() / "examples/files/blend.mps", "--json", "--verbose"});
  const auto report = nlohmann::json::parse(result.out);
  EXPECT_EQ(result.status, 0);
  EXPECT_EQ(report["status"], "optimal");
  EXPECT_EQ(report["class"], "LP");
  EXPECT_NEAR(report["objective"], 2.8, 1e-7);
  EXPECT_NEAR(report["variables"]["oats"], 1.6, 1e-6);
  EXPECT_NEAR(report["duals"]["protein"], 0.4, 1e-6);
  EXPECT_LE(report["residuals"]["gap"], 1e-8);
}

TEST(SolveCommand, ExitsWithOneAtAnotherStatus) {
  const TemporaryFolder folder;
  const std::string file = folder.write("none.mps", "ROWS\n N c\n L r\nCOLUMNS\n x r 1\nRHS\n r -1\nENDATA\n");
  const CommandResult result = run_vexity({"solve", file, "--json"});
  EXPECT_EQ(result.status, 1);
  EXPECT_EQ(nlohmann::json::parse(result.out)["status"], "infeasible");
  EXPECT_TRUE(nlohmann::json::parse(result.out)["objective"].is_null());
}

TEST(SolveCommand, ExitsWithTwoAtInputThatCannotBeUsed) {
  const TemporaryFolder folder;
  const CommandResult malformed = run_vexity({"solve", folder.write("bad.mps", "ROWS\n N\n"), "--json"});
  EXPECT_EQ(malformed.status, 2);
  EXPECT_EQ(malformed.out, "");
  EXPECT_THAT(malformed.err, HasSubstr("bad.mps:2:"));
  EXPECT_EQ(run_vexity({"solve"}).status, 2);
  EXPECT_EQ(run_vexity({"solve", source_dir() / "examples/files/blend.mps", "--tolerance", "7"}).status, 2);
}

}  // namespace
}  // namespace vexity::testing
