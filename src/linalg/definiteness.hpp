#pragma once

#include <vexity/base/csc_matrix.hpp>

namespace vexity::linalg {

/// Whether sign * P has no eigenvalue below -slack times its largest entry, given the upper triangle of P.
bool is_semidefinite(const CscMatrix& upper, double sign, double slack);

}  // namespace vexity::linalg
