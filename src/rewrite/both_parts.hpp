#pragma once

#include "atoms/library.hpp"

namespace vexity::rewrite {

/// The real part of z beside its imaginary part, under a name by which later steps can pair their entries.
inline Expr both_parts(const Expr& z) {
  return alias("both_parts", {z}, hstack(detail::real_part(z), detail::imaginary_part(z)));
}

/// Whether that made this expression. No other call on one complex argument doubles its columns alone.
inline bool is_both_parts(const Expr& expr) {
  const detail::Node& written = detail::as_written(expr.node());
  if (written.kind() != detail::Kind::label || written.args().size() != 1) return false;
  const Expr& z = written.args()[0];
  return z.is_complex() && expr.shape() == Shape{z.rows(), 2 * z.cols()};
}

}  // namespace vexity::rewrite
