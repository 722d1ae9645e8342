#pragma once

#include "pipeline/diagnosis/requirements.hpp"

namespace vexity::detail {

struct Conflict {
  Requirements::Members members;  ///< Ascending.
  bool is_minimal;
};

/// Requirements that cannot all hold.
Conflict find_conflict(Requirements& requirements, const SolveOptions& options);

/// The changes of least total size after which all can hold, or nothing if none was found.
std::vector<Relaxation> least_relaxation(const Requirements& requirements, const SolveOptions& options);

}  // namespace vexity::detail
