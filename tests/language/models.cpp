#include "language/models.hpp"

namespace vexity::testing {
namespace {

bool contains(const Json& actual, const Json& expected, double tolerance) {
  if (expected.is_number()) return actual.is_number() && near(scalar(actual), scalar(expected), tolerance);
  if (expected.is_array()) {
    return actual.is_array() && std::equal(actual.begin(), actual.end(), expected.begin(), expected.end(),
                                           [&](const Json& a, const Json& b) { return contains(a, b, tolerance); });
  }
  if (!expected.is_object()) return actual == expected;
  for (const auto& member : expected.items()) {
    if (!actual.contains(member.key()) || !contains(actual[member.key()], member.value(), tolerance)) return false;
  }
  return true;
}

}  // namespace

::testing::AssertionResult matches(const Json& actual, const Json& expected, double tolerance) {
  if (contains(actual, expected, tolerance)) return ::testing::AssertionSuccess();
  return ::testing::AssertionFailure() << "got " << actual.dump().substr(0, 2000) << "\nbut expected "
                                       << expected.dump();
}

Json expectation_of(const std::string& path) {
  const std::string text = read_file(path);
  const std::string marker = "# expect:";
  const std::size_t start = text.find(marker);
  if (start == std::string::npos) return {};
  return Json::parse(text.substr(start + marker.size(), text.find('\n', start) - start - marker.size()));
}

::testing::AssertionResult meets_expectation(const std::string& path) {
  Json expected = expectation_of(path);
  if (expected.is_null()) return ::testing::AssertionFailure() << path << " has no expectation";
  const CommandResult result = run_vexity({"solve", path, "--json"});
  if (expected.contains("error") || result.status == 2) {
    const bool met =
        result.status == 2 && expected.contains("error") && result.err.find(expected["error"]) != std::string::npos;
    return met ? ::testing::AssertionSuccess()
               : ::testing::AssertionFailure() << path << " gave " << result.out << result.err;
  }
  return matches(Json::parse(result.out), expected, 1e-5) << " from " << path;
}

}  // namespace vexity::testing
