#include "atoms/library.hpp"

namespace vexity {

using namespace detail;

Expr real(const Expr& Z) { return Z.is_complex() ? alias("real", {Z}, real_part(Z)) : Z; }

Expr imag(const Expr& Z) { return alias("imag", {Z}, imaginary_part(Z)); }

Expr conj(const Expr& Z) {
  return Z.is_complex() ? alias("conj", {Z}, complex_of(real_part(Z), -imaginary_part(Z))) : Z;
}

Expr adjoint(const Expr& Z) { return Z.is_complex() ? alias("adjoint", {Z}, conj(Z).transpose()) : Z.transpose(); }

}  // namespace vexity
