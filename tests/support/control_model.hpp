#pragma once

#include "support/support.hpp"

namespace vexity::testing {

/// Model predictive control of a random plant, in one of the ways that users write it. Every value of `start` is
/// feasible.
class ControlModel {
 public:
  enum class Style : std::uint8_t {
    bounds,
    list_of_vectors,
    largest_input,
    rate_limits,
    soft_by_slacks,
    soft_by_pos,
    soft_by_squares,
    one_slack,
    fuel,
    linear,
    few_outputs,
    terminal_state,
    time_varying,
    condensed
  };
  static constexpr int styles = 14;

  /// The states, the inputs and the cost are each measured in a unit of up to 10^decades either way.
  ControlModel(Style style, Random& random, double decades = 0, int horizon = 8);

  /// Draws the values of the next step, and gives them to the program and to the parameters themselves.
  void advance(Program& program, Random& random);

  Parameter start;
  Variable inputs;  ///< Its first column is the input to apply.
  Problem problem = satisfy({});

 private:
  Style style_;
  double state_unit_;
  double input_unit_;
  MatrixXd A_;
  MatrixXd B_;
  VectorXd state_;
  Parameter varying_A_;
  Parameter last_input_;
};

/// Keeps count of the solves that the active-set method has finished, from their logs.
class MethodCounter {
 public:
  SolveOptions options(const std::string& method = "active_set") {
    return {.solver_options = {{"method", method}}, .log = [this](std::string_view line) {
              solved += line.starts_with("the active_set method found") ? 1 : 0;
            }};
  }

  int solved = 0;
};

}  // namespace vexity::testing
