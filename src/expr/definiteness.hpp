#pragma once

#include <vexity/expr/atom.hpp>

namespace vexity::detail {

/// Asymmetry up to this share of a matrix's largest entry is taken for rounding noise.
inline constexpr double rounding_noise = 1e-10;

double largest_entry(const Operand& matrix);

/// Whether M' = sign M, up to the noise of a matrix whose largest entry is `size`.
bool is_symmetric(const Operand& matrix, double sign, double size);

/// The same for data that may have gone through single precision: each pair is judged beside its own row and column.
/// `real` is the real part of the matrix of which this is a part.
bool is_nearly_symmetric(const Operand& matrix, double sign, const Operand& real);
/// Replaces M by (M + sign M') / 2, where `numbers` are those of `matrix`. An entry whose mirror is outside the pattern
/// becomes 0. Does not allocate.
void symmetrize(const Operand& matrix, double sign, double* numbers);

/// By the rule of base/definiteness.hpp. Reads the lower triangle and overwrites it. Does not allocate.
bool is_psd_in_place(AtomResult matrix, double size);
/// As describe_indefinite.
std::string why_indefinite(const Operand& matrix, double sign = 1);

}  // namespace vexity::detail
