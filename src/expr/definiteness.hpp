#pragma once

#include <vexity/expr/atom.hpp>

namespace vexity::detail {

/// Asymmetry up to this share of a matrix's largest entry is taken for rounding noise.
inline constexpr double rounding_noise = 1e-10;

double largest_entry(const Operand& matrix);

/// Whether M' = sign M, up to the noise of a matrix whose largest entry is `size`.
bool is_symmetric(const Operand& matrix, double sign, double size);

/// A diagonal entry, raised by what rounding may have cost it in a matrix of that order whose largest entry is `size`.
double with_rounding_allowance(double entry, Index order, double size);

/// Reads the lower triangle and overwrites it. Does not allocate.
bool is_psd_in_place(AtomResult matrix, double size);

}  // namespace vexity::detail
