#pragma once

#include <nlohmann/json.hpp>

#include "support/files.hpp"
#include "support/support.hpp"

namespace vexity::testing {

using Json = nlohmann::json;

/// Whether `actual` has every member of `expected`, with numbers near each other.
::testing::AssertionResult matches(const Json& actual, const Json& expected, double tolerance);

/// What the line `# expect: {...}` of a model file holds; null if there is none.
Json expectation_of(const std::string& path);

/// Solves a model file, and compares with its line `# expect: {...}`: members of the report, or "error" with a word of
/// the message.
::testing::AssertionResult meets_expectation(const std::string& path);

/// Runs the vexity command on a model.
class ModelTest : public ::testing::Test {
 protected:
  CommandResult run(const std::string& command, const std::string& model, std::vector<std::string> options = {}) const {
    options.insert(options.begin(), {command, folder.write("model.cvx", model)});
    return run_vexity(options);
  }

  Json report(const std::string& command, const std::string& model, std::vector<std::string> options = {}) const {
    options.emplace_back("--json");
    const CommandResult result = run(command, model, options);
    return result.status == 2 ? Json{{"error", result.err}} : Json::parse(result.out);
  }

  ::testing::AssertionResult gives(const std::string& model, const std::string& expected,
                                   const std::vector<std::string>& options = {}) const {
    return matches(report("solve", model, options), Json::parse(expected), 1e-6);
  }

  /// The message with which `solve` refuses the model.
  std::string refusal(const std::string& model, const std::vector<std::string>& options = {}) const {
    return report("solve", model, options).value("error", "the model was accepted");
  }

  TemporaryFolder folder;
};

}  // namespace vexity::testing
