#pragma once

#include "base/numbers.hpp"

namespace vexity::linalg {

/// The factorization Q'S = R of a symmetric matrix S that gains and loses a row and its column at a time, each in a
/// number of operations that grows with the square of the order. Unlike Cholesky's
/// factor, it exists where S is indefinite or singular. Allocates only when constructed.
class UpdatedQr {
 public:
  explicit UpdatedQr(int capacity);

  int order() const { return order_; }
  int capacity() const { return length(rows_); }
  void clear() { order_ = 0; }

  /// `column` is the new last column of S, with its diagonal entry at the end.
  void append(ConstSpan column);
  /// The later rows and columns move up by one.
  void remove(int index);

  /// The least magnitude on the diagonal of R, which is near 0 where S is singular. Infinite for an empty S.
  double least_pivot() const;
  /// x = S^-1 x
  void solve(Span x);
  /// For an S with one pivot near 0: an x for which S x is as small as that pivot, and which has an entry of 1.
  void null_vector(Span x);

 private:
  /// Each row of R is followed by that of Q'. Both are 0 wherever they have no entry, up to the next whole vector.
  double* row_of_r(int i) const { return rows_[i]; }
  double* row_of_q(int i) const { return rows_[i] + stride_; }
  int least_pivot_row() const;

  int order_ = 0;
  int stride_;
  Vector storage_;
  std::vector<double*> rows_;
  Vector work_;
};

}  // namespace vexity::linalg
