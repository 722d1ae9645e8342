#pragma once

#include <string>
#include <vector>

#include <vexity/cone/cone_solution.hpp>

namespace vexity::cli {

/// A variable's value or a constraint's dual.
struct NamedValue {
  std::string name;
  std::vector<int> dimensions;  ///< None for a number, one for a list, two for a matrix.
  std::vector<double> entries;  ///< By columns.
};

/// What `vexity solve` prints.
struct Report {
  Status status = Status::failed;
  double objective = 0;
  std::string problem_class;
  std::string solver;
  int iterations = 0;
  std::vector<NamedValue> variables;
  std::vector<NamedValue> duals;
  Residuals residuals;
  double read_seconds = 0;
  double compile_seconds = 0;
  double solve_seconds = 0;
};

std::string to_json(const Report& report);
std::string to_summary(const Report& report);

}  // namespace vexity::cli
