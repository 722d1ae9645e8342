#pragma once

#include <limits>
#include <string>

namespace vexity {

struct SolveOptions {
  std::string solver{};     ///< Empty chooses one that fits the problem.
  double tolerance = 1e-8;  ///< On the relative residuals and gap.
  int max_iterations = 200;
  double time_limit = std::numeric_limits<double>::infinity();  ///< In seconds.
  int threads = 1;
  bool warm_start = true;  ///< Lets a Program start from its last solution.
  bool verbose = false;    ///< Writes the solver's log to standard error.
};

}  // namespace vexity
