#pragma once

#include "dcp/bounds.hpp"

namespace vexity::dcp {

/// A geometric program takes an integer with up to this many values, since each value needs a binary.
inline constexpr double most_values_of_integer = 1e4;

/// The range of a variable's entries, by its declaration and by the simple constraints.
Interval stated_range(const Expr& leaf, const EntryBounds& bounds);

/// Whether the range of a positive integer variable is small enough for that.
bool has_few_values(Interval range);

/// Adds constraints under which each entry of u is the logarithm of a positive integer in the range.
void restrict_to_logs_of_integers(const Expr& u, Interval range, std::vector<Constraint>& constraints);

/// A hint for a model that has a positive integer variable with too many values; otherwise empty.
std::string hint_at_wide_integer(const Model& model);

}  // namespace vexity::dcp
