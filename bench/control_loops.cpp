// control_loops SCENARIO_FILE [SPELLING] [NAME=VALUE...]: runs one loop of the control benchmark, with any options of
// the solver, and prints a JSON object. `bench/run control_time --keep DIR` writes the scenarios.

#include <cstdio>

#include <Eigen/SparseCore>

#include <vexity/vexity.hpp>

#include "control_masses.hpp"
#include "control_record.hpp"
#include "control_scenario.hpp"

namespace {

namespace vx = vexity;
using bench::Record;
using bench::Scenario;
using Eigen::Index;
using Eigen::MatrixXd;
using Sparse = Eigen::SparseMatrix<double>;

constexpr double tolerance = 1e-6;

Record descent(const Scenario& scenario, const vx::SolveOptions& options) {
  const Index horizon = scenario.count("horizon");
  const vx::Parameter start(6);
  const vx::Parameter step;
  const vx::Variable x(6, horizon + 1);
  const vx::Variable thrust(3, horizon);
  const vx::Expr acceleration = thrust + scenario.matrix("gravity").replicate(1, horizon);
  const auto part = [&](int row, int col) { return x.block(row, col, 3, horizon); };
  const vx::Expr effort = norm(thrust, vx::each_column);
  const vx::Expr distance = norm(x.block(0, 0, 2, horizon), vx::each_column);
  const vx::Problem problem =
      vx::minimize(sum(effort), {x.col(0) == start, x.col(horizon) == 0, effort <= scenario.number("thrust_limit"),
                                 part(0, 1) == part(0, 0) + step * part(3, 0) + step * step / 2 * acceleration,
                                 part(3, 1) == part(3, 0) + step * acceleration,
                                 distance <= scenario.number("glide_ratio") * x.block(2, 0, 1, horizon)});
  vx::Program program = problem.compile(options);
  const MatrixXd& starts = scenario.matrix("starts");
  const MatrixXd& time_steps = scenario.matrix("time_steps");
  Record record;
  for (Index k = 0; k < starts.cols(); ++k) {
    record.step(program, thrust, [&] {
      program.set(start, starts.col(k));
      program.set(step, time_steps(k));
    });
    record.add_objective_to_course();
  }
  return record;
}

/// A part of a robot's QP, such as P, whose values are the scenario's P0, P1 and so on.
class RobotPart {
 public:
  RobotPart(const Scenario& scenario, const std::string& name, vx::ParameterOptions options = {}) {
    for (Index k = 0; k < scenario.count("problems"); ++k) dense_.push_back(scenario.matrix(name + std::to_string(k)));
    if (scenario.has(name + "_pattern")) {
      options.pattern = Sparse(scenario.matrix(name + "_pattern").sparseView());
      for (const MatrixXd& value : dense_) sparse_.emplace_back(value.sparseView());
    }
    parameter_ = vx::Parameter(dense_.at(0).rows(), dense_.at(0).cols(), options);
  }

  const vx::Parameter& parameter() const { return parameter_; }
  void set(vx::Program& program, Index problem) const {
    if (sparse_.empty()) {
      program.set(parameter_, dense_[problem]);
    } else {
      program.set(parameter_, sparse_[problem]);
    }
  }

 private:
  vx::Parameter parameter_;
  std::vector<MatrixXd> dense_;
  std::vector<Sparse> sparse_;
};

Record robot(const Scenario& scenario, const vx::SolveOptions& options) {
  std::vector<RobotPart> parts;
  const auto part = [&](const std::string& name, const vx::ParameterOptions& attributes = {}) {
    return parts.emplace_back(scenario, name, attributes).parameter();
  };
  const vx::Parameter P = part("P", {.psd = true});
  const vx::Parameter q = part("q");
  const vx::Parameter G = part("G");
  const vx::Parameter h = part("h");
  vx::VariableOptions bounds;
  if (scenario.has("lb0")) bounds.lower = part("lb");
  if (scenario.has("ub0")) bounds.upper = part("ub");
  const vx::Variable x(q.rows(), bounds);
  std::vector<vx::Constraint> constraints = {G * x <= h};
  if (scenario.has("A0")) {
    const vx::Parameter A = part("A");
    constraints.push_back(A * x == part("b"));
  }
  vx::Program program = vx::minimize(quad_form(x, P) / 2 + dot(q, x), constraints).compile(options);
  Record record;
  for (Index step = 0; step < scenario.count("steps"); ++step) {
    const Index problem = step % scenario.count("problems");
    const MatrixXd& solution = record.step(program, x, [&] {
      for (const RobotPart& each : parts) each.set(program, problem);
    });
    if (scenario.count("judged_by_objective") != 0) {
      record.add_objective_to_course();
    } else {
      record.add_to_course(solution);
    }
  }
  return record;
}

Record run(const Scenario& scenario, const std::string& spelling, const vx::SolveOptions& options) {
  if (scenario.model() == "masses") return bench::Masses(scenario).run(spelling, options);
  if (spelling != "matrix") throw std::invalid_argument("only the masses have other spellings");
  if (scenario.model() == "descent") return descent(scenario, options);
  if (scenario.model() == "robot") return robot(scenario, options);
  throw std::invalid_argument("the scenario's model is not masses, descent or robot");
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc < 2) throw std::invalid_argument("usage: control_loops SCENARIO_FILE [SPELLING] [NAME=VALUE...]");
  std::string spelling = "matrix";
  vx::SolveOptions options{.tolerance = tolerance};
  for (const std::string argument : std::span(argv + 2, argv + argc)) {
    if (const std::size_t equals = argument.find('='); equals == std::string::npos) {
      spelling = argument;
    } else {
      options.solver_options[argument.substr(0, equals)] = argument.substr(equals + 1);
    }
  }
  run(Scenario(argv[1]), spelling, options).print();
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  std::fputc('\n', stderr);
  return 2;
}
