#pragma once

#include <string>
#include <vector>

#include <vexity/cone/cone_solution.hpp>
#include <vexity/pipeline/diagnosis.hpp>

#include "formats/data/array.hpp"

namespace vexity::cli {

/// A variable's value or a constraint's dual.
struct NamedValue {
  std::string name;
  std::vector<formats::Array> items;
  bool is_list = false;  ///< For a label within a loop. Anything else has one item.
};

/// What `vexity solve` prints.
struct Report {
  Status status = Status::failed;
  double objective = not_a_number;
  double bound = not_a_number;
  int nodes = 0;
  /// Of the constraint that is violated most, if one is.
  double violation = 0;
  std::string violated;
  std::string remark;
  std::string problem_class;
  std::string solver;
  int iterations = 0;
  std::vector<NamedValue> variables;
  std::vector<NamedValue> duals;
  std::vector<NamedValue> direction;
  std::optional<Diagnosis> diagnosis;
  Residuals residuals;
  double read_seconds = 0;
  double compile_seconds = 0;
  double solve_seconds = 0;
};

std::string to_json(const Report& report);
std::string to_summary(const Report& report);

}  // namespace vexity::cli
