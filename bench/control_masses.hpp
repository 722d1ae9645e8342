#pragma once

#include <limits>
#include <string>
#include <vector>

#include <vexity/vexity.hpp>

#include "control_record.hpp"
#include "control_scenario.hpp"

namespace bench {

/// The loops of control_masses.py. The scenario's A and B hold one matrix, or one for each instant side by side.
class Masses {
 public:
  explicit Masses(const Scenario& scenario)
      : scenario_(scenario),
        A_(scenario.matrix("A")),
        B_(scenario.matrix("B")),
        states_(A_.rows()),
        inputs_(B_.cols() / (A_.cols() / states_)),
        horizon_(scenario.count("horizon")),
        state_limit_(scenario.number("state_limit")),
        input_limit_(scenario.number("input_limit")),
        input_weight_(scenario.number("input_weight")),
        start_(states_),
        last_input_(inputs_),
        targets_(states_, horizon_) {
    for (Index k = 0; k < horizon_ && time_varying(); ++k) {
      stage_A_.emplace_back(states_, states_);
      stage_B_.emplace_back(states_, inputs_);
    }
  }

  Record run(const std::string& spelling, const vexity::SolveOptions& options) const {
    const Model model = spelled(spelling);
    vexity::Program program = model.problem.compile(options);
    const Eigen::MatrixXd& disturbances = scenario_.matrix("disturbances");
    const Eigen::MatrixXd* targets = scenario_.has("targets") ? &scenario_.matrix("targets") : nullptr;
    const bool limits_rate = scenario_.has("rate_limit");
    Eigen::VectorXd state = scenario_.matrix("start");
    Eigen::VectorXd input = scenario_.matrix("last_input");
    Record record;
    for (Index step = 0; step < disturbances.cols(); ++step) {
      const auto set_parameters = [&] {
        program.set(start_, state);
        if (limits_rate) program.set(last_input_, input);
        if (targets) program.set(targets_, targets->middleCols(step + 1, horizon_));
        for (Index k = 0; k < std::ssize(stage_A_); ++k) {
          program.set(stage_A_[k], A_at(step + k));
          program.set(stage_B_[k], B_at(step + k));
        }
      };
      input = record.step(program, model.inputs, set_parameters).col(0);
      record.add_to_course(input);
      state = A_at(step) * state + B_at(step) * input + disturbances.col(step);
    }
    return record;
  }

 private:
  using Index = Eigen::Index;

  struct Model {
    vexity::Problem problem;
    vexity::Variable inputs;  ///< Its first column is the input to apply.
  };

  bool time_varying() const { return A_.cols() > states_; }
  Eigen::MatrixXd::ConstColsBlockXpr A_at(Index instant) const {
    return A_.middleCols(time_varying() ? instant * states_ : 0, states_);
  }
  Eigen::MatrixXd::ConstColsBlockXpr B_at(Index instant) const {
    return B_.middleCols(time_varying() ? instant * inputs_ : 0, inputs_);
  }

  Model spelled(const std::string& spelling) const {
    if (spelling == "matrix" || spelling == "abs") return as_matrices(spelling == "abs");
    if (spelling != "list") throw std::invalid_argument("the spellings are matrix, list and abs");
    if (time_varying() || scenario_.has("rate_limit") || scenario_.has("targets") || scenario_.has("excess_price"))
      throw std::invalid_argument("only the plain masses can be spelled as a list");
    return as_lists();
  }

  Model as_matrices(bool limits_by_abs) const {
    const bool soft = scenario_.has("excess_price");
    // A disturbance may push the present state over its limit, so the first column is free.
    Eigen::MatrixXd limits = Eigen::MatrixXd::Constant(states_, horizon_ + 1, state_limit_);
    limits.col(0).setConstant(std::numeric_limits<double>::infinity());
    const vexity::Variable x = soft || limits_by_abs
                                   ? vexity::Variable(states_, horizon_ + 1)
                                   : vexity::Variable(states_, horizon_ + 1, {.lower = -limits, .upper = limits});
    const vexity::Variable u =
        limits_by_abs ? vexity::Variable(inputs_, horizon_)
                      : vexity::Variable(inputs_, horizon_, {.lower = -input_limit_, .upper = input_limit_});
    const vexity::Expr future = x.block(0, 1, states_, horizon_);
    vexity::Expr cost =
        sum_squares(scenario_.has("targets") ? future - targets_ : future) + input_weight_ * sum_squares(u);

    std::vector<vexity::Constraint> constraints = {x.col(0) == start_};
    if (time_varying()) {
      for (Index k = 0; k < horizon_; ++k)
        constraints.push_back(x.col(k + 1) == stage_A_[k] * x.col(k) + stage_B_[k] * u.col(k));
    } else {
      constraints.push_back(future == A_ * x.block(0, 0, states_, horizon_) + B_ * u);
    }
    if (limits_by_abs) constraints.push_back(abs(u) <= input_limit_);
    if (limits_by_abs && !soft) constraints.push_back(abs(future) <= state_limit_);

    if (scenario_.has("rate_limit")) {
      const vexity::Expr rate = u - hstack(last_input_, u.block(0, 0, inputs_, horizon_ - 1));
      constraints.push_back(rate <= scenario_.number("rate_limit"));
      constraints.push_back(rate >= -scenario_.number("rate_limit"));
      cost += scenario_.number("rate_weight") * sum_squares(rate);
    }
    if (scenario_.has("excess_weight")) {
      const vexity::Variable slack(states_, horizon_, {.lower = 0});
      constraints.push_back(future <= state_limit_ + slack);
      constraints.push_back(future >= -state_limit_ - slack);
      cost += scenario_.number("excess_price") * sum(slack) + scenario_.number("excess_weight") * sum_squares(slack);
    } else if (soft) {
      cost += scenario_.number("excess_price") * sum(pos(abs(future) - state_limit_));
    }
    return {vexity::minimize(cost, constraints), u};
  }

  Model as_lists() const {
    const Eigen::MatrixXd Q = Eigen::MatrixXd::Identity(states_, states_);
    const Eigen::MatrixXd R = input_weight_ * Eigen::MatrixXd::Identity(inputs_, inputs_);
    std::vector<vexity::Variable> x = {vexity::Variable(states_)};
    std::vector<vexity::Variable> u;
    std::vector<vexity::Constraint> constraints = {x[0] == start_};
    vexity::Expr cost = 0;
    for (Index k = 0; k < horizon_; ++k) {
      x.emplace_back(states_);
      u.emplace_back(inputs_);
      cost += quad_form(x[k + 1], Q) + quad_form(u[k], R);
      constraints.push_back(x[k + 1] == A_ * x[k] + B_ * u[k]);
      constraints.push_back(-input_limit_ <= u[k]);
      constraints.push_back(u[k] <= input_limit_);
      constraints.push_back(-state_limit_ <= x[k + 1]);
      constraints.push_back(x[k + 1] <= state_limit_);
    }
    return {vexity::minimize(cost, constraints), u[0]};
  }

  const Scenario& scenario_;
  const Eigen::MatrixXd& A_;
  const Eigen::MatrixXd& B_;
  Index states_;
  Index inputs_;
  Index horizon_;
  double state_limit_;
  double input_limit_;
  double input_weight_;
  vexity::Parameter start_;
  vexity::Parameter last_input_;
  vexity::Parameter targets_;
  std::vector<vexity::Parameter> stage_A_;
  std::vector<vexity::Parameter> stage_B_;
};

}  // namespace bench
