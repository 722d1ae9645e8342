#pragma once

#include <cmath>
#include <limits>
#include <span>
#include <string>
#include <vector>

#include <fmt/format.h>

#include <vexity/vexity.hpp>

#include "numbers.hpp"

namespace bench {

/// Times the steps of a control loop, and prints them as JSON.
class Record {
 public:
  /// Times one step: `set_parameters`, the solve, and reading `variable`. The result is the variable's value, which
  /// stays that of the step before where the solve finds none.
  template <class Action>
  const Eigen::MatrixXd& step(vexity::Program& program, const vexity::Variable& variable, Action set_parameters) {
    if (seconds_.empty()) value_.setZero(variable.rows(), variable.cols());
    const vexity::Solution* solution = nullptr;
    seconds_.push_back(seconds_of([&] {
      set_parameters();
      solution = &program.solve();
      if (solution->has_values()) solution->copy_value(variable, value_);
    }));
    iterations_.push_back(solution->iterations());
    if (solution->status() != vexity::Status::optimal) ++not_optimal_;
    objective_ = solution->has_values() ? solution->objective() : std::numeric_limits<double>::quiet_NaN();
    return value_;
  }

  void add_to_course(const Eigen::VectorXd& entry) { course_.push_back(fmt::format("[{}]", fmt::join(entry, ", "))); }
  void add_objective_to_course() {
    course_.push_back(std::isfinite(objective_) ? fmt::format("[{}]", objective_) : "[null]");
  }

  /// The first step sets the solver up, so its time and iterations are given apart.
  void print() const {
    if (seconds_.empty()) throw std::runtime_error("the scenario has no steps");
    fmt::print(R"({{"setup_seconds": {}, "setup_iterations": {}, "not_optimal": {}, )", seconds_.front(),
               iterations_.front(), not_optimal_);
    fmt::print(R"("seconds": [{}], "iterations": [{}], "course": [{}]}})"
               "\n",
               fmt::join(std::span(seconds_).subspan(1), ", "), fmt::join(std::span(iterations_).subspan(1), ", "),
               fmt::join(course_, ", "));
  }

 private:
  std::vector<double> seconds_;
  std::vector<int> iterations_;
  std::vector<std::string> course_;
  int not_optimal_ = 0;
  double objective_ = 0;
  Eigen::MatrixXd value_;
};

}  // namespace bench
