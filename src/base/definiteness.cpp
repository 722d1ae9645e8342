#include "base/definiteness.hpp"

#include <Eigen/SparseCholesky>
#include <fmt/format.h>

namespace vexity {

// Bisects on the logarithm of the least shift that lets Cholesky's method succeed, which works at any size.
double least_eigenvalue(const Eigen::SparseMatrix<double>& matrix) {
  constexpr double widest_range = 1e-40;
  constexpr double three_digits = 1.0002;
  Eigen::SimplicialLLT<Eigen::SparseMatrix<double>, Eigen::Upper> factor;
  Eigen::SparseMatrix<double> identity(matrix.rows(), matrix.cols());
  identity.setIdentity();
  double enough = 2 * matrix.cwiseAbs().sum();
  double too_little = widest_range * enough;
  factor.analyzePattern(matrix + identity);
  while (enough > three_digits * too_little && too_little > 0) {
    const double shift = std::sqrt(enough) * std::sqrt(too_little);
    factor.factorize(matrix + shift * identity);
    (factor.info() == Eigen::Success ? enough : too_little) = shift;
  }
  return -enough;
}

std::string describe_indefinite(const Eigen::SparseMatrix<double>& matrix, double sign) {
  const double least = least_eigenvalue(sign * matrix);
  return fmt::format(
      "its {} eigenvalue is {:.3g}, which is more than rounding explains; if that is noise in the data, set the {} "
      "eigenvalues to 0, or {} the diagonal",
      sign > 0 ? "least" : "greatest", sign * least, sign > 0 ? "negative" : "positive",
      fmt::format(fmt::runtime(sign > 0 ? "add {:.2g} to" : "take {:.2g} from"), -1.1 * least));
}

}  // namespace vexity
