// A host that uses HiGHS itself, beside Vexity's adapter for it.

#include <interfaces/highs_c_api.h>

#include "support/cone_programs.hpp"

namespace vexity::testing {
namespace {

// Its pool of threads lives until it is destroyed.
class HostsHighs {
 public:
  HostsHighs() {
    Highs_setBoolOptionValue(highs_.get(), "output_flag", 0);
    Highs_addCol(highs_.get(), 1, 2, 5, 0, nullptr, nullptr);
  }

  // Minimizes x over x >= 2.
  bool solves_on(int threads) {
    Highs_clearSolver(highs_.get());
    Highs_setIntOptionValue(highs_.get(), "threads", threads);
    return Highs_run(highs_.get()) == kHighsStatusOk && Highs_getObjectiveValue(highs_.get()) == 2;
  }

 private:
  std::unique_ptr<void, void (*)(void*)> highs_{Highs_create(), Highs_destroy};
};

TEST(Highs, WorksBetweenTheHostsOwnSolvesOnAnotherNumberOfThreads) {
  const Planted planted = planted_program(0, Status::optimal, {});
  HostsHighs host;
  ASSERT_TRUE(host.solves_on(3));
  for (const int threads : {1, 2})
    EXPECT_TRUE(is_answer_to(planted, solve(planted.program, {.solver = "highs", .threads = threads})));
  EXPECT_FALSE(host.solves_on(2)) << "the host's pool of three threads is still there";
  EXPECT_TRUE(host.solves_on(3));
}

class OwnHighs final : public StatelessSolver {
 public:
  std::string name() const override { return "highs"; }
  std::string version() const override { return "own"; }
  Abilities abilities() const override { return {}; }
  void solve(const ConeProgram& /*program*/, const SolveOptions& /*options*/, ConeSolution& solution) const override {
    solution.status = Status::failed;
  }
};

// This changes the list of solvers for good, so it is the last test.
TEST(Highs, GivesWayOnceToTheHostsOwnAdapter) {
  const std::size_t solvers = installed_solvers().size();
  add_solver(std::make_shared<OwnHighs>());
  EXPECT_EQ(installed_solvers().size(), solvers);
  EXPECT_EQ(installed_solvers().back()->version(), "own");
  EXPECT_THROW(add_solver(std::make_shared<OwnHighs>()), ValueError);
}

}  // namespace
}  // namespace vexity::testing
