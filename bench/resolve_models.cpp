// resolve_models MODEL ROUNDS: re-solves one model of the re-solve benchmark, and prints a JSON object.
// resolve_time.py has the same models and the same parameter values in CVXPY.

#include <map>

#include <fmt/core.h>

#include <vexity/vexity.hpp>

#include "numbers.hpp"

namespace {

namespace vx = vexity;
using bench::Numbers;
using Eigen::MatrixXd;

/// A parameter's value is centre + spread walk, for a walk that drifts in every entry.
struct Drifting {
  vx::Parameter parameter;
  MatrixXd centre;
  double spread;
};

struct Loop {
  vx::Problem problem;
  vx::Variable result;
  std::vector<Drifting> parameters;
};

Loop mpc(Numbers& numbers) {
  const MatrixXd A = 0.9 * MatrixXd::Identity(12, 12) + 0.05 * numbers.matrix(12, 12);
  const MatrixXd B = numbers.matrix(12, 4);
  const vx::Parameter start(12);
  const vx::Variable x(12, 21, {.lower = -10, .upper = 10});
  const vx::Variable u(4, 20, {.lower = -0.3, .upper = 0.3});
  return {vx::minimize(sum_squares(x) + sum_squares(u),
                       {x.col(0) == start, x.block(0, 1, 12, 20) == A * x.block(0, 0, 12, 20) + B * u}),
          u,
          {{start, MatrixXd::Zero(12, 1), 3}}};
}

Loop descent(Numbers& /*numbers*/) {
  const vx::Parameter start(6);
  const vx::Parameter step;
  const vx::Variable x(6, 31);
  const vx::Variable thrust(3, 30);
  const vx::Expr acceleration = thrust + Eigen::Vector3d(0, 0, -1).replicate(1, 30);
  const auto part = [&](int row, int col) { return x.block(row, col, 3, 30); };
  const vx::Expr effort = norm(thrust, vx::each_column);
  return {vx::minimize(sum(effort), {x.col(0) == start, x.col(30) == 0, effort <= 3,
                                     part(0, 1) == part(0, 0) + step * part(3, 0) + step * step / 2 * acceleration,
                                     part(3, 1) == part(3, 0) + step * acceleration,
                                     norm(x.block(0, 0, 2, 30), vx::each_column) <= 2 * x.block(2, 0, 1, 30)}),
          thrust,
          {{start, Eigen::Vector<double, 6>(20, 10, 50, -2, 2, -5), 2}, {step, MatrixXd::Constant(1, 1, 0.6), 0.1}}};
}

Loop portfolio(Numbers& numbers) {
  const MatrixXd variances = 0.3 + 0.2 * numbers.matrix(100).array();
  const vx::Parameter returns(100);
  const vx::Parameter loadings(100, 10);
  const vx::Parameter aversion({.lower = 0});
  const vx::Variable x(100, {.lower = 0});
  const MatrixXd mean_returns = 0.1 * numbers.matrix(100);
  return {
      vx::maximize(dot(returns, x) - aversion * (sum_squares(loadings.transpose() * x) + dot(variances, square(x))),
                   {sum(x) == 1}),
      x,
      {{returns, mean_returns, 0.05}, {loadings, numbers.matrix(100, 10), 0.1}, {aversion, MatrixXd::Ones(1, 1), 0.3}}};
}

Loop lasso(Numbers& numbers) {
  const MatrixXd A = numbers.matrix(200, 50);
  const MatrixXd b = numbers.matrix(200);
  const vx::Parameter weight({.lower = 0});
  const vx::Variable x(50);
  return {vx::minimize(sum_squares(A * x - b) + weight * norm(x, 1)), x, {{weight, MatrixXd::Constant(1, 1, 8), 3}}};
}

}  // namespace

int main(int argc, char** argv) try {
  const std::map<std::string, Loop (*)(Numbers&)> models = {
      {"mpc", mpc}, {"descent", descent}, {"portfolio", portfolio}, {"lasso", lasso}};
  if (argc < 3 || !models.contains(argv[1])) throw std::invalid_argument("usage: resolve_models MODEL ROUNDS [cold]");
  const int rounds = std::stoi(argv[2]);
  Numbers numbers;
  const Loop loop = models.at(argv[1])(numbers);
  vx::Program program = loop.problem.compile({.warm_start = argc == 3});
  std::vector<MatrixXd> walks;
  walks.reserve(loop.parameters.size());
  for (const Drifting& drifting : loop.parameters)
    walks.push_back(numbers.matrix(drifting.centre.rows(), drifting.centre.cols()));
  std::vector<MatrixXd> values = walks;
  MatrixXd result(loop.result.rows(), loop.result.cols());
  double updating = 0;
  double solving = 0;
  double objectives = 0;
  double iterations = 0;
  // Round 0 sets the solver up, and is not counted.
  for (int round = 0; round <= rounds; ++round) {
    for (std::size_t k = 0; k < walks.size(); ++k) {
      walks[k] = 0.9 * walks[k] + 0.25 * numbers.matrix(walks[k].rows(), walks[k].cols());
      values[k] = loop.parameters[k].centre + loop.parameters[k].spread * walks[k];
    }
    if (round == 1) updating = solving = objectives = iterations = 0;
    updating += bench::seconds_of([&] {
      for (std::size_t k = 0; k < walks.size(); ++k) program.set(loop.parameters[k].parameter, values[k]);
      program.cone_program();
    });
    solving += bench::seconds_of([&] {
      const vx::Solution& solution = program.solve();
      if (solution.status() != vx::Status::optimal)
        throw std::runtime_error(fmt::format("round {} is not optimal", round));
      solution.copy_value(loop.result, result);
      objectives += solution.objective();
      iterations += solution.iterations();
    });
  }
  fmt::print(R"({{"seconds": {}, "updating": {}, "objective": {}, "iterations": {}}})", (updating + solving) / rounds,
             updating / rounds, objectives / rounds, iterations / rounds);
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 2;
}
