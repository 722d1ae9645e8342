#include "support/control_model.hpp"

namespace vexity::testing {

ControlModel::ControlModel(Style style, Random& random, double decades, int horizon)
    : style_(style),
      state_unit_(std::pow(10, random.uniform(-decades, decades))),
      input_unit_(std::pow(10, random.uniform(-decades, decades))) {
  const int n = random.integer(2, 6);
  const int m = random.integer(2, 3);
  A_ = MatrixXd::Identity(n, n) + 0.2 * random.sparse(n, n, random.chance(0.5) ? 1 : 0.4);
  B_ = state_unit_ / input_unit_ * random.matrix(n, m);
  state_ = random.matrix(n, 1);
  start = Parameter(n);
  varying_A_ = Parameter(n, n);
  last_input_ = Parameter(m);

  const double most = 0.3 * input_unit_;
  const bool has_bounds = style != Style::list_of_vectors && style != Style::largest_input;
  const Variable u = inputs = has_bounds ? Variable(m, horizon, {.lower = -most, .upper = most}) : Variable(m, horizon);
  const Variable x(n, horizon + 1);
  const Expr future = x.block(0, 1, n, horizon);
  const Expr scaled = future / state_unit_;
  const Expr A = style == Style::time_varying ? Expr(varying_A_) : Expr(A_);
  std::vector<Constraint> constraints = {x.col(0) == start, future == A * x.block(0, 0, n, horizon) + B_ * u};
  Expr cost = sum_squares(future) / (state_unit_ * state_unit_) + 0.1 * sum_squares(u / input_unit_);
  const double limit = 0.6 * state_unit_;
  switch (style) {
    case Style::bounds:
    case Style::time_varying:
      break;
    case Style::list_of_vectors: {
      constraints.clear();
      cost = 0;
      Expr state = start;
      const MatrixXd Q = random.definite(n) / (state_unit_ * state_unit_);
      for (int k = 0; k < horizon; ++k) {
        const Variable next(n);
        constraints.insert(constraints.end(),
                           {next - A * state - B_ * u.col(k) == 0, u.col(k) <= most, -most <= u.col(k)});
        cost += quad_form(next, Q) + sum_squares(u.col(k)) / (input_unit_ * input_unit_);
        state = next;
      }
      break;
    }
    case Style::largest_input:
      constraints.push_back(max(abs(u.row(0))) <= most);
      for (int k = 0; k < horizon; ++k) constraints.push_back(norm_inf(u.col(k)) <= 1.2 * most);
      break;
    case Style::rate_limits: {
      const Expr rate = u - hstack(last_input_, u.block(0, 0, m, horizon - 1));
      constraints.push_back(abs(rate) <= most / 2);
      cost += sum_squares(rate / input_unit_);
      break;
    }
    case Style::soft_by_slacks: {
      const Variable slack(n, horizon, {.lower = 0});
      constraints.insert(constraints.end(), {future <= limit + slack, future >= -limit - slack});
      cost += 5 * sum(slack) / state_unit_ + sum_squares(slack) / (state_unit_ * state_unit_);
      break;
    }
    case Style::soft_by_pos:
      cost += 100 * sum(pos(abs(future) - limit)) / state_unit_;
      break;
    case Style::soft_by_squares:
      cost += 100 * (sum_squares(pos(future - limit)) + sum_squares(neg(future + limit))) / (state_unit_ * state_unit_);
      break;
    case Style::one_slack: {
      const Variable slack({.lower = 0});
      constraints.push_back(abs(future) <= limit + slack);
      cost += 10 * slack / state_unit_;
      break;
    }
    case Style::fuel:
      cost = sum_squares(scaled) + sum(abs(u)) / input_unit_;
      break;
    case Style::linear:
      cost = sum(abs(scaled)) + 0.3 * sum(abs(u)) / input_unit_;
      break;
    case Style::few_outputs:
      cost = sum_squares(random.matrix(1, n) * scaled - 2);
      break;
    case Style::terminal_state: {
      const Variable miss(n);
      constraints.insert(constraints.end(), {x.col(horizon) == miss, sum(u, each_row) == 0});
      cost += 10 * norm(miss, 1) / state_unit_;
      break;
    }
    case Style::condensed: {
      constraints.clear();
      cost = 0.1 * sum_squares(u / input_unit_);
      Expr state = start;
      for (int k = 0; k < horizon; ++k) {
        state = A * state + B_ * u.col(k);
        cost += sum_squares(state / state_unit_);
      }
      break;
    }
  }
  problem = minimize(std::pow(10, random.uniform(-decades, decades)) * cost, constraints);
}

void ControlModel::advance(Program& program, Random& random) {
  const auto set = [&](const Parameter& parameter, const MatrixXd& value) {
    parameter.set(value);
    program.set(parameter, value);
  };
  state_ = 0.8 * state_ + 0.5 * random.matrix(state_.size(), 1);
  set(start, state_unit_ * state_);
  if (style_ == Style::time_varying) set(varying_A_, A_ + 0.05 * random.matrix(A_.rows(), A_.cols()));
  // Inputs are often saturated, and the limits on the input and on its rate then meet in a degenerate vertex.
  if (style_ == Style::rate_limits)
    set(last_input_, MatrixXd::Constant(B_.cols(), 1, 0.15 * input_unit_ * random.integer(-2, 2)));
}

}  // namespace vexity::testing
