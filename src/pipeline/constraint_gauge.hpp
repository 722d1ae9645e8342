#pragma once

#include <vexity/expr/atom.hpp>

#include "cone/violation.hpp"

namespace vexity::detail {

/// Measures real constraints at values of their sides. A constraint falls into pieces that hold or fail on their own:
/// its entries, its columns, or for `psd` the whole. Allocates only when constructed.
class ConstraintGauge {
 public:
  struct Piece {
    double violation;
    double size;  ///< The largest finite magnitude on either side.
  };

  explicit ConstraintGauge(std::span<const Constraint> constraints);

  static Index pieces(const Constraint& constraint);
  Piece measure(const Constraint& constraint, const Operand& left, const Operand& right, Index piece);

 private:
  ConeGauge gauge_;
  Vector slack_;
};

}  // namespace vexity::detail
