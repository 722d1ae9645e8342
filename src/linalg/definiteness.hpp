#pragma once

#include <vexity/base/csc_matrix.hpp>

namespace vexity::linalg {

/// Whether the symmetric matrix with this upper triangle is positive semidefinite, by the rule of
/// base/definiteness.hpp, for entries with the relative error `noise`.
bool is_semidefinite(const CscMatrix& upper, double noise);

}  // namespace vexity::linalg
