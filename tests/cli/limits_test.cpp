#include <fmt/format.h>

#include "language/models.hpp"

namespace vexity::testing {
namespace {

class Limits : public ModelTest {
 protected:
  // With 1 GB of address space, which a sanitizer cannot start in.
  std::string refusal_of(const std::string& name, const std::string& text) const {
#ifdef __SANITIZE_ADDRESS__
    const std::string cap;
#else
    const std::string cap = "ulimit -v 1000000; ";
#endif
    const CommandResult result =
        run_command({"sh", "-c", cap + R"(exec "$0" solve "$1")", vexity_command(), folder.write(name, text)});
    EXPECT_EQ(result.status, 2) << text.substr(0, 100);
    return result.err;
  }
};

TEST_F(Limits, AShortFileCannotAskForAHugeProblem) {
  const std::string loops = "variable x; for i in 1..100000 { for j in 1..100000 { x >= 0; } }";
  for (const auto& [name, text] : std::vector<std::pair<std::string, std::string>>{
           {"a.cvx", "variable x[1e12]; minimize sum(x);"},
           {"a.cvx", "variable X[1e6, 1e6]; minimize sum(X);"},
           {"a.cvx", "variable x; minimize sum(repmat(x, 1e6, 1e6));"},
           {"a.cvx", "variable x; minimize " + std::string(1'000'000, '(')},
           {"a.cvx", "variable x; minimize " + std::string(1'000'000, '[')},
           {"a.cvx", "variable x; minimize " + std::string(1'000'000, '-')},
           {"a.cvx", loops},
           {"a.cbf", "VER\n3\nOBJSENSE\nMIN\nVAR\n1000000000000 1\nF 1000000000000\n"},
           {"a.dat-s", "1\n1\n1000000\n1\n"}}) {
    EXPECT_THAT(refusal_of(name, text),
                ::testing::AnyOf(HasSubstr("limit of"), HasSubstr(" from 0 to "), HasSubstr(" to 19000")))
        << text.substr(0, 100);
  }
}

TEST_F(Limits, DeepDataIsRefused) {
  EXPECT_THAT(refusal("parameter a;", {"--data", folder.write("a.json", "{\"a\": " + std::string(1'000'000, '['))}),
              HasSubstr("a.json"));
}

TEST_F(Limits, FunctionsThatCallEachOtherCannotExplode) {
  std::string model = "variable x; minimize f0(x); function f40(u) { value := u; }";
  for (int k = 0; k < 40; ++k) model += fmt::format("function f{0}(u) {{ value := f{1}(u) + f{1}(u); }}", k, k + 1);
  EXPECT_THAT(refusal_of("a.cvx", model), HasSubstr("further calls"));
}

}  // namespace
}  // namespace vexity::testing
