#pragma once

#include <vexity/cone/cone_program.hpp>

#include "base/sparse.hpp"
#include "linalg/vectors.hpp"

namespace vexity {

/// A vector of sums that also adds up the absolute values of each sum's terms. The error of a sum is measured relative
/// to that magnitude.
struct Sums {
  explicit Sums(int size) : value(size), magnitude(size) {}

  void clear() {
    linalg::set_zero(value);
    linalg::set_zero(magnitude);
  }
  void add(int i, double term) {
    value[i] += term;
    magnitude[i] += std::abs(term);
  }
  /// Adds Px, given the upper triangle of P.
  void add_symmetric_product(const CscMatrix& P, ConstSpan x);

  Vector value;
  Vector magnitude;
};

/// Sets `rows` to the slacks b - Ax, where a row that is switched off has no b, and `cols` to the reduced costs
/// Px + q + A'z. Returns the objective without its constant.
double add_up_terms(const ConeProgram& program, ConstSpan x, ConstSpan z, Sums& rows, Sums& cols);

}  // namespace vexity
