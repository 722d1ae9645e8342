#pragma once

#include <vexity/solvers/solver.hpp>

#include "support/support.hpp"

namespace vexity::testing {

/// A program built around an answer that is therefore known.
struct Planted {
  ConeProgram program;
  Status status;
  double optimum;
};

struct Ingredients {
  std::vector<ConeKind> curved{};
  bool quadratic = false;
  bool bounds = true;
  /// Adds fixed variables and singleton, duplicate, redundant, forcing and dependent rows.
  bool clutter = false;
};

/// `status` is optimal, infeasible or unbounded.
Planted planted_program(int seed, Status status, const Ingredients& ingredients);

/// Multiplies rows and variables by up to 10^decades either way, which changes neither status nor optimum.
void rescale(ConeProgram& program, double decades, Random& random);

/// The status is the planted one, and the answer meets the conditions for it, by a check apart from the library's.
::testing::AssertionResult is_answer_to(const Planted& planted, const ConeSolution& solution, double tolerance = 1e-6);

}  // namespace vexity::testing
