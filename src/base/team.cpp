#include "base/team.hpp"

#include <unistd.h>

#include "base/fail.hpp"
#include "base/invariant.hpp"
#include "base/stopwatch.hpp"

namespace vexity {
namespace {

// Waking a thread takes longer than most gaps between two loops, so a thread stays awake for this long.
constexpr double seconds_awake = 2e-3;

template <class Value>
void await_change(const std::atomic<Value>& watched, Value old) {
  for (const Stopwatch clock; watched.load(std::memory_order_acquire) == old;) {
    clock.seconds() < seconds_awake ? std::this_thread::yield() : watched.wait(old, std::memory_order_acquire);
  }
}

}  // namespace

Team::Team(int size) : process_(getpid()) {
  try {
    for (int member = 1; member < size; ++member) helpers_.emplace_back([this, member] { serve(member); });
  } catch (const std::system_error& error) {
    dismiss();
    fail<SolverError>("cannot start {} threads: {}", size, error.what());
  } catch (...) {
    dismiss();
    throw;
  }
}

Team::~Team() {
  // A thread that does not exist can be neither joined nor detached, so its handle is overwritten.
  if (is_orphaned()) {
    for (std::thread& helper : helpers_) std::construct_at(&helper);
  } else {
    dismiss();
  }
}

bool Team::is_orphaned() const { return process_ != getpid(); }

void Team::dismiss() {
  job_.call = nullptr;
  ++round_;
  round_.notify_all();
  for (std::thread& helper : helpers_) helper.join();
}

void Team::take_tasks(int member) {
  for (int k = next_++; k < job_.count; k = next_++) job_.call(job_.task, k, member);
}

void Team::serve(int member) {
  for (unsigned round = 0;; ++round) {
    await_change(round_, round);
    if (job_.call == nullptr) return;
    take_tasks(member);
    --busy_;
    busy_.notify_one();
  }
}

void Team::run(const Job& job) {
  VEXITY_INVARIANT(!has_job_);
  job_ = job;
  has_job_ = true;
  next_ = 0;
  busy_ = size() - 1;
  ++round_;
  round_.notify_all();
  take_tasks(0);
  for (int busy = busy_; busy > 0; busy = busy_) await_change(busy_, busy);
  has_job_ = false;
}

}  // namespace vexity
