#pragma once

#include <string>

#include <vexity/solvers/options.hpp>

namespace vexity::cli {

inline constexpr int exit_success = 0;
inline constexpr int exit_other_outcome = 1;
inline constexpr int exit_unusable_input = 2;

struct SolveRequest {
  std::string file;
  SolveOptions options;
  bool json = false;
};

/// Each command prints its result and returns the exit status.
int run_solve(const SolveRequest& request);

}  // namespace vexity::cli
