#pragma once

#include "linalg/blas.hpp"
#include "linalg/permuted_ldl.hpp"

namespace vexity::linalg {

/// The numbers of a Stage. They are those of the matrix at first, and then those of -L, so that all updates add.
/// The triangle is padded to whole vectors in both directions, and the rows below it are padded too, all with zeros.
struct StageBlock {
  int first;
  int width;
  bool is_diagonal;
  const int* reach;
  /// In a triangular stage these two are parts of one panel. In a diagonal one, `triangle` is a column with the
  /// diagonal.
  Panel triangle;
  Panel below;
};

/// Factors the block, and writes its update of the later ones, the lower triangle of -L D L'. `scratch` has the size of
/// the block.
void factor_stage(const StageBlock& block, Pivots& pivots, double* scratch, Panel update);

/// x = L^-1 x and x = L'^-1 x, for all stages. x has a vector of padding, and `scratch` holds the longest reach,
/// padded.
void substitute_forward(std::span<const StageBlock> blocks, double* x, double* scratch);
void substitute_backward(std::span<const StageBlock> blocks, double* x, double* scratch);

}  // namespace vexity::linalg
