#pragma once

#include <optional>

#include <Eigen/Core>

#include <vexity/cone/cone_program.hpp>

#include "base/numbers.hpp"

namespace vexity::presolve {

/// A proof that one semidefinite slack S is singular at every feasible point: multipliers z with A'z = 0 and b'z = 0,
/// which are a semidefinite W on that block, and otherwise lie on equalities. Then trace(W S) = 0, and so S W = 0.
struct Exposure {
  int first_row;
  int order;
  std::vector<std::pair<int, double>> multipliers;  ///< Rows and entries of z. A row may repeat.
  Eigen::MatrixXd null_vectors;                     ///< Their span is the range of W.
};

/// Looks for the two common causes: a sum of diagonal entries that is fixed at 0, and a marginal that is fixed at a
/// singular matrix. A marginal is a sum of principal blocks, such as a partial trace, or one such block.
std::optional<Exposure> find_exposure(const ConeProgram& program);

}  // namespace vexity::presolve
