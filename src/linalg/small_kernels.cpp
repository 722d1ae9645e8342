#include "linalg/small_kernels.hpp"

namespace vexity::linalg::small {
namespace {

/// Entry (k, j) of op(B) is data[k * row_step + j * col_step].
struct RightFactor {
  RightFactor(Panel B, Op op)
      : data(B.data), row_step(op == Op::plain ? 1 : B.stride), col_step(op == Op::plain ? B.stride : 1) {}

  const double* data;
  std::ptrdiff_t row_step;
  std::ptrdiff_t col_step;
};

// A tile of C stays in registers while all columns of A pass. Three vectors by four columns fill those of AVX2.
template <int vectors, int cols>
[[gnu::always_inline]] inline void multiply_tile(const Panel& A, const RightFactor& B, const Panel& C, bool adds,
                                                 int row, int col) {
  Lanes sums[cols][vectors];
  for (int c = 0; c < cols; ++c) {
    for (int v = 0; v < vectors; ++v) sums[c][v] = adds ? *lanes_at(C.col(col + c) + row + v * lanes) : Lanes{};
  }
  const double* a = A.data + row;
  const double* b = B.data + col * B.col_step;
  for (int k = 0; k < A.cols; ++k, a += A.stride, b += B.row_step) {
    for (int c = 0; c < cols; ++c) {
      for (int v = 0; v < vectors; ++v) sums[c][v] += *lanes_at(a + v * lanes) * b[c * B.col_step];
    }
  }
  for (int c = 0; c < cols; ++c) {
    for (int v = 0; v < vectors; ++v) *lanes_at(C.col(col + c) + row + v * lanes) = sums[c][v];
  }
}

template <int cols>
[[gnu::always_inline]] inline void multiply_columns(const Panel& A, const RightFactor& B, const Panel& C, bool adds,
                                                    Part part, int col) {
  int row = part == Part::lower ? vector_start(col) : 0;
  const int end = padded(C.rows);
  // Four vectors go faster as two and two than as three and one.
  for (; end - row >= 3 * lanes && end - row != 4 * lanes; row += 3 * lanes)
    multiply_tile<3, cols>(A, B, C, adds, row, col);
  for (; end - row >= 2 * lanes; row += 2 * lanes) multiply_tile<2, cols>(A, B, C, adds, row, col);
  if (row < end) multiply_tile<1, cols>(A, B, C, adds, row, col);
}

VEXITY_WIDE_VECTORS void multiply_in_tiles(Panel A, RightFactor B, Panel C, bool adds, Part part) {
  int col = 0;
  for (; col + 4 <= C.cols; col += 4) multiply_columns<4>(A, B, C, adds, part, col);
  for (; col < C.cols; ++col) multiply_columns<1>(A, B, C, adds, part, col);
}

}  // namespace

void set_matrix_product(Panel A, Panel B, Op op, Panel C, Part part) { multiply_in_tiles(A, {B, op}, C, false, part); }

void add_matrix_product(Panel A, Panel B, Op op, Panel C, Part part) { multiply_in_tiles(A, {B, op}, C, true, part); }

}  // namespace vexity::linalg::small
