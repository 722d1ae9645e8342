#pragma once

#include "expr/node.hpp"

namespace vexity::lower {

/// For each entry of a node, 0 if it is 0 whatever the values of the variables and parameters, and otherwise a positive
/// number. Off its diagonal, for example, diag_matrix(x) has no live entries.
///
/// It looks through selections, stacks, sums and products entry by entry, until it has visited `budget` entries. What
/// it has not looked into counts as live.
Buffer<double> live_entries(const detail::Node& node, std::int64_t budget);

}  // namespace vexity::lower
