#include "base/team.hpp"

#include <utility>

#include "base/fail.hpp"
#include "base/stopwatch.hpp"

namespace vexity {
namespace {

thread_local Team* team_at_work = nullptr;

// Waking a thread takes longer than most gaps between two loops, so it stays awake for a moment.
template <class Value>
void await_change(const std::atomic<Value>& watched, Value old) {
  for (const Stopwatch clock; watched.load(std::memory_order_acquire) == old;) {
    clock.seconds() < 2e-3 ? std::this_thread::yield() : watched.wait(old, std::memory_order_acquire);
  }
}

}  // namespace

Team::Team(int size) {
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

Team::~Team() { dismiss(); }

void Team::dismiss() {
  job_.call = nullptr;
  ++round_;
  round_.notify_all();
  for (std::thread& helper : helpers_) helper.join();
}

Team::AtWork::AtWork(Team* team) : outer_(std::exchange(team_at_work, team)) {}
Team::AtWork::~AtWork() { team_at_work = outer_; }

int Team::available() { return team_at_work == nullptr ? 1 : team_at_work->size(); }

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
  Team& team = *team_at_work;
  const AtWork alone(nullptr);
  team.job_ = job;
  team.next_ = 0;
  team.busy_ = team.size() - 1;
  ++team.round_;
  team.round_.notify_all();
  team.take_tasks(0);
  for (int busy = team.busy_; busy > 0; busy = team.busy_) await_change(team.busy_, busy);
}

}  // namespace vexity
