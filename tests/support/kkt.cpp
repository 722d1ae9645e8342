#include <Eigen/Eigenvalues>

#include "expr/nodes/leaf.hpp"
#include "support/support.hpp"

namespace vexity::testing {
namespace {

// What must lie in the cone, so that the Lagrangian is f - <y, slack>.
Expr slack_of(const Constraint& constraint) {
  switch (constraint.relation()) {
    case Relation::equal:
    case Relation::less_equal:
      return constraint.right() - constraint.left();
    case Relation::greater_equal:
      return constraint.left() - constraint.right();
    default:
      return constraint.left();
  }
}

bool in_cone(const Constraint& constraint, const MatrixXd& v, bool dual, double margin) {
  switch (constraint.relation()) {
    case Relation::equal:
      return dual || (v.array().abs() <= margin).all();
    case Relation::less_equal:
    case Relation::greater_equal:
      return (v.array() >= -margin).all();
    case Relation::semidefinite:
      return (dual || (v - v.transpose()).norm() <= margin) &&
             Eigen::SelfAdjointEigenSolver<MatrixXd>(v + v.transpose()).eigenvalues()(0) >= -2 * margin;
    default:
      break;
  }
  for (Index j = 0; j < v.cols(); ++j) {
    if (!column_in_cone(constraint.relation(), constraint.exponent(), v.col(j), dual, margin)) return false;
  }
  return true;
}

// A point at about that distance, within the variable's attributes.
MatrixXd nearby(const Variable& variable, const MatrixXd& value, double distance, Random& random) {
  const auto& node = detail::as<detail::VariableNode>(variable.unknowns().node());
  MatrixXd step = distance * random.sparse(value.rows(), value.cols(), 0.5);
  if (node.packing() == detail::Packing::symmetric) step = (step + step.transpose()).eval();
  MatrixXd point = value + step;
  const MatrixXd zero = MatrixXd::Zero(value.rows(), value.cols());
  if (node.lower) point = point.cwiseMax(evaluate(*node.lower + zero));
  if (node.upper) point = point.cwiseMin(evaluate(*node.upper + zero));
  if (node.positive) point = point.cwiseMax(0);
  if (!node.psd) return point;
  const Eigen::SelfAdjointEigenSolver<MatrixXd> spectrum(point);
  return spectrum.eigenvectors() * spectrum.eigenvalues().cwiseMax(0).asDiagonal() *
         spectrum.eigenvectors().transpose();
}

}  // namespace

bool column_in_cone(Relation relation, double exponent, const VectorXd& v, bool dual, double margin) {
  const double a = exponent;
  switch (relation) {
    case Relation::second_order:
      return v.tail(v.size() - 1).norm() <= v(0) + margin;
    case Relation::rotated_second_order:
      return std::min(v(0), v(1)) >= -margin &&
             v.tail(v.size() - 2).squaredNorm() <= 2 * (v(0) + margin) * (v(1) + margin);
    case Relation::exponential:
      if (dual)
        return v(0) < margin && (margin - v(0)) * std::exp((v(1) + margin) / (v(0) - margin) - 1) <= v(2) + margin;
      return v(1) > -margin && (v(1) + margin) * std::exp((v(0) - margin) / (v(1) + margin)) <= v(2) + margin;
    default:
      return std::pow((v(0) + margin) / (dual ? a : 1), a) * std::pow((v(1) + margin) / (dual ? 1 - a : 1), 1 - a) >=
             std::abs(v(2));
  }
}

::testing::AssertionResult satisfies_kkt(const Problem& problem, const Solution& solution,
                                         const std::vector<Variable>& variables, double tolerance) {
  using ::testing::AssertionFailure;
  if (solution.status() != Status::optimal) return AssertionFailure() << "the status is " << solution.status();
  const Model& model = problem.model();
  const double value = solution.value(model.objective)(0);
  const double scale = 1 + std::abs(value);
  if (!(std::abs(value - solution.objective()) <= tolerance * scale)) {
    return AssertionFailure() << "the objective is reported as " << solution.objective() << ", but evaluates to "
                              << value;
  }
  Expr lagrangian = model.sense == Sense::maximize ? -model.objective : model.objective;
  for (const Constraint& constraint : model.constraints) {
    const Expr slack = slack_of(constraint);
    const MatrixXd s = solution.value(slack);
    MatrixXd y = solution.dual(constraint);
    const double size = 1 + solution.value(constraint.left()).norm();
    if (!in_cone(constraint, s, false, tolerance * size))
      return AssertionFailure() << constraint << " has the slack\n" << s;
    if (!in_cone(constraint, y, true, tolerance * (1 + y.norm())))
      return AssertionFailure() << constraint << " has the dual\n" << y;
    const double product = solution.value(dot(y, slack))(0);
    if (!(std::abs(product) <= tolerance * (scale + y.norm() * size))) {
      return AssertionFailure() << constraint << " has the complementary product " << product;
    }
    lagrangian -= dot(y, slack);
  }
  const double least = solution.value(lagrangian)(0);
  Random random(0);
  for (int trial = 0; trial < 60; ++trial) {
    const double distance = std::pow(0.1, trial % 3);
    Assignment point;
    for (const Variable& variable : variables)
      point.set(variable, nearby(variable, solution.value(variable), distance, random));
    const double other = evaluate(lagrangian, point)(0);
    if (other < least - 10 * tolerance * scale) {
      return AssertionFailure() << "the Lagrangian is " << least << " at the solution, but " << other << " at distance "
                                << distance;
    }
  }
  return ::testing::AssertionSuccess();
}

}  // namespace vexity::testing
