#pragma once

#include <atomic>
#include <functional>
#include <limits>
#include <string>

namespace vexity {

/// Where a running solve stands.
struct SolveProgress {
  int iteration = 0;
  double gap = 0;  ///< The largest of the relative residuals and the gap.
  double seconds = 0;
};

struct SolveOptions {
  std::string solver{};     ///< Empty chooses one that fits the problem.
  double tolerance = 1e-8;  ///< On the relative residuals and gap.
  int max_iterations = 200;
  double time_limit = std::numeric_limits<double>::infinity();  ///< In seconds.
  int threads = 1;
  bool warm_start = true;  ///< Lets a Program start from its last solution.
  bool verbose = false;    ///< Writes the solver's log to standard error.
  /// The solve ends with the status `limit` soon after this becomes true. Another thread or a signal handler may set
  /// it.
  const std::atomic<bool>* cancel = nullptr;
  /// Called after each iteration of the built-in solver.
  std::function<void(const SolveProgress&)> progress{};
};

}  // namespace vexity
