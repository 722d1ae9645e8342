#pragma once

#include "base/lanes.hpp"
#include "base/numbers.hpp"
#include "linalg/blas.hpp"

// Dense kernels for matrices of a few dozen rows, where a call to BLAS would take longer than its work. They have no
// loops for leftover rows: the number of rows is rounded up to whole vectors, and the caller provides that padding.
// The inline ones take the instruction set of their caller, which should be marked VEXITY_WIDE_VECTORS.

namespace vexity::linalg::small {

constexpr int padded(int rows) { return (rows + lanes - 1) & -lanes; }
/// The first row of the vector that holds this one.
constexpr int vector_start(int row) { return row & -lanes; }

/// to[i] = x[places[i]], with zeros as padding. Each vector is written whole, since reading one that was written entry
/// by entry stalls the processor.
[[gnu::always_inline]] inline void gather(const double* x, const int* places, int count, double* to) {
  int i = 0;
  for (; i + lanes <= count; i += lanes)
    *lanes_at(to + i) = Lanes{x[places[i]], x[places[i + 1]], x[places[i + 2]], x[places[i + 3]]};
  if (const int left = count - i; left > 0)
    *lanes_at(to + i) = Lanes{x[places[i]], left > 1 ? x[places[i + 1]] : 0, left > 2 ? x[places[i + 2]] : 0, 0};
}

/// x[places[i]] += terms[i], for places that ascend.
[[gnu::always_inline]] inline void add_scattered(const double* terms, const int* places, int count, double* x) {
  int i = 0;
  for (; i + lanes <= count && places[i + lanes - 1] == places[i] + lanes - 1; i += lanes)
    *lanes_at(x + places[i]) += *lanes_at(terms + i);
  for (; i < count; ++i) x[places[i]] += terms[i];
}

[[gnu::always_inline]] inline double dot(const double* a, const double* b, int first, int end) {
  Lanes sum{};
  for (int i = first; i < end; i += lanes) sum += *lanes_at(a + i) * *lanes_at(b + i);
  return sum_of(sum);
}

/// Even and odd columns are summed apart, so that an addition need not wait for the one before it.
template <int vectors, bool adds>
[[gnu::always_inline]] inline void multiply_strip(const Panel& A, int row, const double* x, double* y) {
  Lanes even[vectors];
  Lanes odd[vectors];
  for (int v = 0; v < vectors; ++v) {
    even[v] = adds ? *lanes_at(y + row + v * lanes) : Lanes{};
    odd[v] = Lanes{};
  }
  const double* a = A.data + row;
  int j = 0;
  for (; j + 1 < A.cols; j += 2, a += 2 * A.stride) {
    for (int v = 0; v < vectors; ++v) {
      even[v] += *lanes_at(a + v * lanes) * x[j];
      odd[v] += *lanes_at(a + A.stride + v * lanes) * x[j + 1];
    }
  }
  if (j < A.cols) {
    for (int v = 0; v < vectors; ++v) even[v] += *lanes_at(a + v * lanes) * x[j];
  }
  for (int v = 0; v < vectors; ++v) *lanes_at(y + row + v * lanes) = even[v] + odd[v];
}

template <bool adds>
[[gnu::always_inline]] inline void multiply_in_strips(const Panel& A, const double* x, double* y) {
  int row = 0;
  for (; row + 3 * lanes < A.rows; row += 4 * lanes) multiply_strip<4, adds>(A, row, x, y);
  if (row + 2 * lanes < A.rows) {
    multiply_strip<3, adds>(A, row, x, y);
  } else if (row + lanes < A.rows) {
    multiply_strip<2, adds>(A, row, x, y);
  } else if (row < A.rows) {
    multiply_strip<1, adds>(A, row, x, y);
  }
}

/// y = A x, and y += A x.
[[gnu::always_inline]] inline void set_product(const Panel& A, const double* x, double* y) {
  multiply_in_strips<false>(A, x, y);
}
[[gnu::always_inline]] inline void add_product(const Panel& A, const double* x, double* y) {
  multiply_in_strips<true>(A, x, y);
}

/// y[c] = offset[c] + the sum of the lanes of sums[c].
[[gnu::always_inline]] inline void add_sums(const Lanes (&sums)[lanes], const double* offset, double* y) {
  const Lanes left =
      __builtin_shufflevector(sums[0], sums[1], 0, 4, 2, 6) + __builtin_shufflevector(sums[0], sums[1], 1, 5, 3, 7);
  const Lanes right =
      __builtin_shufflevector(sums[2], sums[3], 0, 4, 2, 6) + __builtin_shufflevector(sums[2], sums[3], 1, 5, 3, 7);
  *lanes_at(y) = *lanes_at(offset) + __builtin_shufflevector(left, right, 0, 1, 4, 5) +
                 __builtin_shufflevector(left, right, 2, 3, 6, 7);
}

/// y = A'x + offset. The padding of x or of A must be 0. The other two need none, and may be the same.
[[gnu::always_inline]] inline void set_transposed_product(const Panel& A, const double* x, const double* offset,
                                                          double* y) {
  int j = 0;
  for (; j + lanes <= A.cols; j += lanes) {
    Lanes sums[lanes] = {};
    const double* a = A.col(j);
    for (int i = 0; i < A.rows; i += lanes) {
      for (int c = 0; c < lanes; ++c) sums[c] += *lanes_at(a + c * A.stride + i) * *lanes_at(x + i);
    }
    add_sums(sums, offset + j, y + j);
  }
  for (; j < A.cols; ++j) y[j] = offset[j] + dot(A.col(j), x, 0, A.rows);
}

/// `lower` may leave the entries above the diagonal with any value.
enum class Part : std::uint8_t { whole, lower };

/// C = A op(B), or C += A op(B). A and C need padding, and B does not.
void set_matrix_product(Panel A, Panel B, Op op, Panel C, Part part = Part::whole);
void add_matrix_product(Panel A, Panel B, Op op, Panel C, Part part = Part::whole);

}  // namespace vexity::linalg::small
