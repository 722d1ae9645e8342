#pragma once

#include <algorithm>

#include "base/numbers.hpp"

// Long vectors are shared among the threads of the team at work.

namespace vexity::linalg {

double dot(ConstSpan a, ConstSpan b);
/// y += alpha x
void add_scaled(double alpha, ConstSpan x, Span y);
void scale(double alpha, Span x);
/// The largest magnitude. NaN entries are passed over.
double largest(ConstSpan x);
bool all_finite(ConstSpan x);
double euclidean_norm(ConstSpan x);

void copy(ConstSpan from, Span to);
void set_zero(Span x);

}  // namespace vexity::linalg
