#pragma once

// Short vectors for hand-written loops. They take the instruction set of the function that they are inlined into, which
// should be marked VEXITY_WIDE_VECTORS. None is passed by value, since that would depend on the instruction set too.

namespace vexity {

inline constexpr int lanes = 4;
/// The numbers of one vector register.
using Lanes [[gnu::vector_size(lanes * sizeof(double))]] = double;
/// Clang lowers an alignment only in a typedef.
typedef double UnalignedLanes __attribute__((vector_size(sizeof(Lanes)), aligned(sizeof(double)), may_alias));
static_assert(alignof(UnalignedLanes) == sizeof(double));

/// These return pointers, since Clang 14 forgets that alignment in a reference that a function returns.
[[gnu::always_inline]] inline UnalignedLanes* lanes_at(double* first) {
  return reinterpret_cast<UnalignedLanes*>(first);
}
[[gnu::always_inline]] inline const UnalignedLanes* lanes_at(const double* first) {
  return reinterpret_cast<const UnalignedLanes*>(first);
}
[[gnu::always_inline]] inline double sum_of(const Lanes& v) { return (v[0] + v[2]) + (v[1] + v[3]); }

}  // namespace vexity
