#include "linalg/small_kernels.hpp"

#include "support/support.hpp"

namespace vexity::testing {
namespace {

namespace small = linalg::small;

/// A random matrix with rows of zeros below it, up to a whole vector.
struct PaddedMatrix {
  PaddedMatrix(int row_count, int cols, Random& random)
      : rows(row_count), all(MatrixXd::Zero(small::padded(rows), cols)) {
    all.topRows(rows) = random.matrix(rows, cols);
  }

  MatrixXd value() const { return all.topRows(rows); }
  linalg::Panel panel() { return {all.data(), rows, static_cast<int>(all.cols()), static_cast<int>(all.rows())}; }

  int rows;
  MatrixXd all;
};

TEST(SmallKernels, AgreeWithEigenAtEverySize) {
  Random random(1);
  for (int rows = 1; rows <= 33; ++rows) {
    const int inner = random.integer(1, 14);
    const int cols = random.integer(1, 14);
    PaddedMatrix A(rows, inner, random);
    PaddedMatrix B(inner, cols, random);
    PaddedMatrix C(rows, cols, random);
    const MatrixXd sum = C.value() + A.value() * B.value();
    small::add_matrix_product(A.panel(), B.panel(), linalg::Op::plain, C.panel());
    EXPECT_TRUE(near(C.value(), sum, 1e-14));

    PaddedMatrix square(rows, rows, random);
    small::set_matrix_product(A.panel(), A.panel(), linalg::Op::transposed, square.panel(), small::Part::lower);
    const MatrixXd error = square.value() - A.value() * A.value().transpose();
    EXPECT_LT(MatrixXd(error.triangularView<Eigen::Lower>()).norm(), 1e-13);

    PaddedMatrix y(rows, 1, random);
    VectorXd x = random.matrix(inner, 1);
    const VectorXd y_after = y.value() + A.value() * x;
    small::add_product(A.panel(), x.data(), y.all.data());
    EXPECT_TRUE(near(y.value(), y_after, 1e-14));
    const VectorXd x_after = x + A.value().transpose() * y.value();
    small::set_transposed_product(A.panel(), y.all.data(), x.data(), x.data());
    EXPECT_TRUE(near(x, x_after, 1e-14));
  }
}

}  // namespace
}  // namespace vexity::testing
