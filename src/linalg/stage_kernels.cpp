#include "linalg/stage_kernels.hpp"

#include "linalg/small_kernels.hpp"

// A triangle is worked through four columns at a time. The 4 x 4 corner on its diagonal is done in scalars, since each
// of its steps waits for the last, and all below the corner in vectors. A column of padding has only zeros, so it
// leaves the entry of x that it falls on as it is, though that belongs to the next stage.

namespace vexity::linalg {
namespace {

// `panel` is the triangle with the rows below it. `weighted` gets L D.
VEXITY_WIDE_VECTORS void factor_triangular_stage(Panel panel, int first, int width, Pivots& pivots, Panel weighted) {
  for (int b = 0; b < width; b += lanes) {
    if (b > 0) {
      small::add_matrix_product(panel.block(b, 0, panel.rows - b, b), weighted.block(b, 0, lanes, b), Op::transposed,
                                panel.block(b, b, panel.rows - b, lanes));
    }
    double corner[lanes][lanes];
    double minus_inverse[lanes];
#pragma GCC unroll 4
    for (int j = 0; j < lanes; ++j) {
      for (int i = j; i < lanes; ++i) corner[j][i] = panel(b + i, b + j);
      for (int k = 0; k < j; ++k) {
        for (int i = j; i < lanes; ++i) corner[j][i] += corner[k][i] * corner[k][j] * minus_inverse[k];
      }
      minus_inverse[j] = b + j < width ? -pivots.accept(first + b + j, corner[j][j]) : 0;
      for (int i = j + 1; i < lanes; ++i) panel(b + i, b + j) = corner[j][i] * minus_inverse[j];
    }
    for (int i = b + lanes; i < panel.rows; i += lanes) {
      Lanes done[lanes];
#pragma GCC unroll 4
      for (int j = 0; j < lanes; ++j) {
        Lanes column = *lanes_at(panel.col(b + j) + i);
        for (int k = 0; k < j; ++k) column += done[k] * corner[k][j];
        *lanes_at(weighted.col(b + j) + i) = column;
        *lanes_at(panel.col(b + j) + i) = done[j] = column * minus_inverse[j];
      }
    }
  }
}

VEXITY_WIDE_VECTORS void factor_diagonal_stage(const StageBlock& block, Pivots& pivots, Panel weighted) {
  for (int j = 0; j < block.width; ++j) {
    const double minus_inverse = -pivots.accept(block.first + j, block.triangle.data[j]);
    for (int i = 0; i < block.below.rows; i += lanes) {
      const Lanes column = *lanes_at(block.below.col(j) + i);
      *lanes_at(weighted.col(j) + i) = column;
      *lanes_at(block.below.col(j) + i) = column * minus_inverse;
    }
  }
}

VEXITY_WIDE_VECTORS void forward_in_stages(std::span<const StageBlock> blocks, double* x, double* scratch) {
  for (const StageBlock& block : blocks) {
    double* const own = x + block.first;
    const Panel& T = block.triangle;
    for (int b = 0; b < block.width && !block.is_diagonal; b += lanes) {
      const double x0 = own[b];
      const double x1 = own[b + 1] += T(b + 1, b) * x0;
      const double x2 = own[b + 2] = own[b + 2] + T(b + 2, b) * x0 + T(b + 2, b + 1) * x1;
      const double x3 = own[b + 3] = own[b + 3] + T(b + 3, b) * x0 + T(b + 3, b + 1) * x1 + T(b + 3, b + 2) * x2;
      for (int i = b + lanes; i < block.width; i += lanes) {
        *lanes_at(own + i) = *lanes_at(own + i) + *lanes_at(T.col(b) + i) * x0 + *lanes_at(T.col(b + 1) + i) * x1 +
                             *lanes_at(T.col(b + 2) + i) * x2 + *lanes_at(T.col(b + 3) + i) * x3;
      }
    }
    small::set_product(block.below, own, scratch);
    small::add_scattered(scratch, block.reach, block.below.rows, x);
  }
}

VEXITY_WIDE_VECTORS void backward_in_stages(std::span<const StageBlock> blocks, double* x, double* scratch) {
  for (auto block = blocks.rbegin(); block != blocks.rend(); ++block) {
    double* const own = x + block->first;
    const Panel& T = block->triangle;
    small::gather(x, block->reach, block->below.rows, scratch);
    small::set_transposed_product(block->below, scratch, own, own);
    for (int b = small::vector_start(block->width - 1); b >= 0 && !block->is_diagonal; b -= lanes) {
      const double x3 = own[b + 3];
      const double x2 = own[b + 2] += T(b + 3, b + 2) * x3;
      const double x1 = own[b + 1] = own[b + 1] + T(b + 3, b + 1) * x3 + T(b + 2, b + 1) * x2;
      const double x0 = own[b] = own[b] + T(b + 3, b) * x3 + T(b + 2, b) * x2 + T(b + 1, b) * x1;
      const Lanes solved = {x0, x1, x2, x3};
      for (int j = 0; j < b; j += lanes) {
        Lanes products[lanes];
        for (int c = 0; c < lanes; ++c) products[c] = *lanes_at(T.col(j + c) + b) * solved;
        small::add_sums(products, own + j, own + j);
      }
    }
  }
}

}  // namespace

void factor_stage(const StageBlock& block, Pivots& pivots, double* scratch, Panel update) {
  const int top = block.is_diagonal ? 0 : block.triangle.rows;
  const Panel weighted{scratch, top + block.below.rows, block.width, block.below.stride};
  if (block.is_diagonal) {
    factor_diagonal_stage(block, pivots, weighted);
  } else {
    factor_triangular_stage(block.triangle.block(0, 0, weighted.rows, top), block.first, block.width, pivots, weighted);
  }
  small::set_matrix_product(block.below, weighted.block(top, 0, block.below.rows, block.width), Op::transposed, update,
                            small::Part::lower);
}

void substitute_forward(std::span<const StageBlock> blocks, double* x, double* scratch) {
  forward_in_stages(blocks, x, scratch);
}

void substitute_backward(std::span<const StageBlock> blocks, double* x, double* scratch) {
  backward_in_stages(blocks, x, scratch);
}

}  // namespace vexity::linalg
