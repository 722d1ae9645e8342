#pragma once

#include <vexity/expr/atom.hpp>

namespace vexity::detail {

/// Asymmetry up to this share of a matrix's largest entry is taken for rounding noise.
inline constexpr double rounding_noise = 1e-10;

double largest_entry(const Operand& matrix);

/// Whether M' = sign M, up to the noise of a matrix whose largest entry is `size`.
bool is_symmetric(const Operand& matrix, double sign, double size);

/// For a square matrix.
bool is_exactly_symmetric(const Operand& matrix, double sign);
/// As is_symmetric, for data that may have been rounded to single precision. Each pair of mirrored entries is compared
/// at the scale of its own row and column. `matrix` is the real or the imaginary part of a matrix, and `real` is the
/// real part of the same matrix.
bool is_nearly_symmetric(const Operand& matrix, double sign, const Operand& real);
/// Replaces M by (M + sign M') / 2, in place: `numbers` is the writable array behind `matrix`. In a sparse matrix, an
/// entry (i, j) becomes 0 if (j, i) is not stored. Does not allocate.
void symmetrize(const Operand& matrix, double sign, double* numbers);

/// Whether `sign` times each diagonal entry outweighs the rest of its column. For a symmetric matrix that is a proof of
/// semidefiniteness (Gershgorin) which needs no factorization.
bool has_dominant_diagonal(const Operand& matrix, double sign);
/// Whether the matrix, whose largest entry is `size`, is positive semidefinite within the tolerance of
/// base/definiteness.hpp. Reads the lower triangle and overwrites it. Does not allocate.
bool is_psd_in_place(AtomResult matrix, double size);
/// For an error message where sign times the matrix is not positive semidefinite: the eigenvalue that is most at fault,
/// and a remedy.
std::string why_indefinite(const Operand& matrix, double sign = 1);

}  // namespace vexity::detail
