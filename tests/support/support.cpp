#include "support/support.hpp"

namespace vexity::testing {

MatrixXd column(std::initializer_list<double> entries) {
  return Eigen::Map<const VectorXd>(entries.begin(), std::ssize(entries));
}
MatrixXd matrix(std::initializer_list<std::initializer_list<double>> rows) { return MatrixXd(rows); }
MatrixXd scalar(double value) { return MatrixXd::Constant(1, 1, value); }

::testing::AssertionResult near(const MatrixXd& actual, const MatrixXd& expected, double tolerance) {
  if (actual.rows() == expected.rows() && actual.cols() == expected.cols() &&
      (actual.array() == expected.array() ||
       (expected.array().isFinite() && (actual - expected).array().abs() <= tolerance * (1 + expected.array().abs())))
          .all()) {
    return ::testing::AssertionSuccess();
  }
  return ::testing::AssertionFailure() << "got\n" << actual << "\nbut expected\n" << expected;
}

MatrixXd Random::matrix(Index rows, Index cols, double low, double high) {
  MatrixXd result(rows, cols);
  for (double& entry : result.reshaped()) entry = uniform(low, high);
  return result;
}

MatrixXd Random::sparse(Index rows, Index cols, double density) {
  MatrixXd result(rows, cols);
  for (double& entry : result.reshaped()) entry = chance(density) ? uniform(-1, 1) : 0;
  return result;
}

MatrixXd Random::definite(Index order) {
  const MatrixXd root = matrix(order, order);
  return root.lazyProduct(root.transpose()) + 0.1 * MatrixXd::Identity(order, order);
}

}  // namespace vexity::testing
