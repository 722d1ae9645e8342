#pragma once

#include "methods/context.hpp"
#include "methods/task.hpp"

namespace vexity {

struct TightProgram {
  ConeProgram program;
  /// What to add to its variables to get the original ones. A variable whose range is narrow and far from 0, such as a
  /// time in seconds since 1970, is measured from the end of that range.
  std::vector<double> origin;
};

/// In x <= M z with a binary z, any M that is at least the largest x means the same. This cuts each M of that kind down
/// to what a point needs whose objective is at most `cutoff`, which may be infinite. The result keeps all those integer
/// points, and gains none. There is no result unless some M becomes much smaller. It solves one relaxation.
std::optional<TightProgram> with_tight_big_ms(const ConeProgram& program, double cutoff, const Task& task,
                                              const Context& context);
/// The same, with the variables as they are.
std::optional<ConeProgram> with_smaller_ms(const ConeProgram& program, double cutoff, const Task& task,
                                           const Context& context);

}  // namespace vexity
