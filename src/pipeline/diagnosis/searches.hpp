#pragma once

#include "base/deadline.hpp"
#include "pipeline/diagnosis/requirements.hpp"

namespace vexity::detail {

/// The options of a series of solves that share one deadline.
struct SharedLimit {
  const SolveOptions& options;
  Deadline deadline;
  double seconds_each;  ///< The most that one solve may take.

  SolveOptions for_next_solve() const {
    SolveOptions next = options;
    next.time_limit = std::min(seconds_each, deadline.seconds_left());
    next.start = {};
    return next;
  }
};

struct Conflict {
  Requirements::Members members;  ///< Ascending.
  bool is_minimal;
};

/// Requirements that cannot all hold.
Conflict find_conflict(Requirements& requirements, const SharedLimit& limit);

/// The changes of least total size after which all can hold, or nothing if none was found.
std::vector<Relaxation> least_relaxation(const Requirements& requirements, const SharedLimit& limit);

}  // namespace vexity::detail
