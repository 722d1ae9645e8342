#pragma once

#include <algorithm>

#include "base/numbers.hpp"

namespace vexity::linalg {

double dot(ConstSpan a, ConstSpan b);
/// y += alpha x
void add_scaled(double alpha, ConstSpan x, Span y);
void scale(double alpha, Span x);
/// The largest magnitude. NaN entries are passed over.
double largest(ConstSpan x);
bool all_finite(ConstSpan x);
double euclidean_norm(ConstSpan x);

inline void copy(ConstSpan from, Span to) { std::copy(from.begin(), from.end(), to.begin()); }
inline void set_zero(Span x) { std::fill(x.begin(), x.end(), 0.0); }

}  // namespace vexity::linalg
