#pragma once

#include <vexity/expr/atom.hpp>

namespace vexity::detail {

/// Asymmetry and negative eigenvalues up to this share of a matrix's largest entry are taken for rounding noise.
inline constexpr double rounding_noise = 1e-10;

double largest_entry(const Operand& matrix);

/// Whether M' = sign M, up to the noise of a matrix whose largest entry is `size`.
bool is_symmetric(const Operand& matrix, double sign, double size);

/// Reads the lower triangle and overwrites it. Does not allocate.
bool is_psd_in_place(Result matrix, double size);

}  // namespace vexity::detail
