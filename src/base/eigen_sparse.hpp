#pragma once

#include <Eigen/SparseCore>

#include <vexity/base/csc_matrix.hpp>

namespace vexity {

inline Eigen::Map<const Eigen::SparseMatrix<double>> eigen_view(const CscMatrix& matrix) {
  return {matrix.rows,          matrix.cols,           matrix.nonzeros(),
          matrix.starts.data(), matrix.indices.data(), matrix.values.data()};
}

}  // namespace vexity
