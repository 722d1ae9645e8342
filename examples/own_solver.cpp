// A solver of one's own: coordinate descent, for quadratic objectives with bounds only. Vexity checks its answers.
#include <cstdio>

#include <vexity/vexity.hpp>
namespace vx = vexity;

class CoordinateDescent final : public vx::StatelessSolver {
 public:
  std::string name() const override { return "descent"; }
  vx::Abilities abilities() const override { return {.quadratic_objective = true, .bounds = true}; }
  std::optional<std::string> objection(const vx::ConeProgram& program) const override {
    if (program.rows() > 0 || program.P.nonzeros() == 0)
      return "it takes a quadratic objective and bounds, and nothing else";
    return std::nullopt;
  }

  void solve(const vx::ConeProgram& program, const vx::SolveOptions& options,
             vx::ConeSolution& solution) const override {
    const int n = program.variables();
    Eigen::MatrixXd P = Eigen::MatrixXd::Zero(n, n);
    for (int j = 0; j < program.P.cols; ++j) {
      for (int k = program.P.starts[j]; k < program.P.starts[j + 1]; ++k)
        P(program.P.indices[k], j) = P(j, program.P.indices[k]) = program.P.values[k];
    }
    solution = {.status = vx::Status::limit, .x = std::vector(n, 0.0)};
    Eigen::Map<Eigen::VectorXd> x(solution.x.data(), n);
    while (solution.status == vx::Status::limit && solution.iterations++ < options.max_iterations.value_or(10'000)) {
      const Eigen::VectorXd before = x;
      for (int j = 0; j < n; ++j)
        x(j) = std::clamp(x(j) - (P.col(j).dot(x) + program.q[j]) / P(j, j), program.lower_bound(j),
                          program.upper_bound(j));
      if ((x - before).norm() <= options.tolerance) solution.status = vx::Status::optimal;
    }
  }
};

int main() {
  vx::add_solver(std::make_shared<CoordinateDescent>());
  const vx::Variable x(2, {.lower = 0, .upper = 1});
  const vx::Expr cost = quad_form(x, Eigen::Matrix2d{{2, 1}, {1, 2}}) - 6 * x(0) - 4 * x(1);
  const vx::Solution s = vx::minimize(cost).solve({.solver = "descent"});
  std::printf("solver %s\npoint %.5f %.5f\n", s.solver().c_str(), s.value(x)(0), s.value(x)(1));
}
