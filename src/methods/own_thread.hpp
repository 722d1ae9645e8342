#pragma once

#include "methods/context.hpp"

namespace vexity {

/// Calls work(progress) on a new thread, and waits for it. The callback that the work gets runs `progress` on the
/// calling thread, as a user expects. It is null if `progress` is. Exceptions pass in both directions.
///
/// HiGHS keeps one pool of threads for each thread that calls it, and refuses a solve that asks for a pool of another
/// size. On a thread of our own, we meet none that the host has made, and leave none behind.
void run_on_own_thread(const ProgressCallback* progress, const std::function<void(const ProgressCallback*)>& work);

}  // namespace vexity
