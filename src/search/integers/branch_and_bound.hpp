#pragma once

#include "methods/context.hpp"
#include "methods/task.hpp"

namespace vexity {

/// The built-in search over integers. It presolves the program, and chooses between branch and bound on conic
/// relaxations and two kinds of outer approximation; docs/integers.md says how. The result is a claim, as that of an
/// outside solver is: the status, the best point, the bound and the number of nodes.
ConeSolution branch_and_bound(const ConeProgram& program, const Task& task, const Context& context);

}  // namespace vexity
