#pragma once

#include "lower/terms.hpp"

// The two passes over a block of terms whose entries are columns.

namespace vexity::lower {

/// The axis along which the block is written.
int filling_axis(const Terms& terms);

/// Adds the number of its non-zeros in each column to `counts`.
void count_block(const Terms& terms, int* counts);

/// Writes each non-zero at the place that `next` gives for its column, and moves that on. One with parameters is 0.
void fill_block(const Terms& terms, int* next, int* indices, double* values);

}  // namespace vexity::lower
