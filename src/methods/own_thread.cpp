#include "methods/own_thread.hpp"

#include <condition_variable>
#include <future>

#include "base/fail.hpp"

namespace vexity {
namespace {

/// Carries calls from one thread to another.
class Relay {
 public:
  /// Returns once the serving thread has run the task.
  void call(std::packaged_task<void()> task) {
    std::future<void> result = task.get_future();
    post(std::move(task));
    result.get();
  }
  void close() { post({}); }

  /// Runs tasks until `close`.
  void serve() {
    for (;;) {
      std::unique_lock lock(mutex_);
      has_post_.wait(lock, [&] { return posted_.has_value(); });
      std::packaged_task<void()> task = *std::exchange(posted_, std::nullopt);
      lock.unlock();
      if (!task.valid()) return;
      task();
    }
  }

 private:
  void post(std::packaged_task<void()> task) {
    const std::lock_guard lock(mutex_);
    posted_ = std::move(task);
    has_post_.notify_one();
  }

  std::mutex mutex_;
  std::condition_variable has_post_;
  std::optional<std::packaged_task<void()>> posted_;
};

}  // namespace

void run_on_own_thread(const ProgressCallback* progress, const std::function<void(const ProgressCallback*)>& work) {
  Relay relay;
  const ProgressCallback relayed = [&](const SolveProgress& state) {
    relay.call(std::packaged_task<void()>([&] { (*progress)(state); }));
  };
  std::exception_ptr error;
  std::thread thread;
  try {
    thread = std::thread([&] {
      try {
        work(progress != nullptr ? &relayed : nullptr);
      } catch (...) {
        error = std::current_exception();
      }
      relay.close();
    });
  } catch (const std::system_error& refusal) {
    fail<SolverError>("cannot start a thread for HiGHS: {}", refusal.what());
  }
  relay.serve();
  thread.join();
  if (error) std::rethrow_exception(error);
}

}  // namespace vexity
