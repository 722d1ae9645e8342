#pragma once

#include <atomic>
#include <cstdint>
#include <future>
#include <system_error>
#include <thread>
#include <vector>

namespace vexity {

/// A pool of threads that share loops with the thread that owns it. `Threads` is the way to use one.
class Team {
 public:
  /// The size counts the owner. Throws SolverError if the system refuses the threads.
  explicit Team(int size);
  ~Team();
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;

  int size() const { return static_cast<int>(helpers_.size()) + 1; }
  /// Whether this is a copy in the child of a fork, which has none of the threads. It can then only be destroyed.
  bool is_orphaned() const;

 private:
  friend class Threads;

  struct Job {
    int count;
    void* task;
    void (*call)(void* task, int k, int member);
  };

  void run(const Job& job);
  void take_tasks(int member);
  void serve(int member);
  void dismiss();

  int process_;
  Job job_{};
  bool has_job_ = false;  ///< Written only while the helpers wait.
  std::atomic<int> next_ = 0;
  std::atomic<int> busy_ = 0;
  std::atomic<unsigned> round_ = 0;
  std::vector<std::thread> helpers_;
};

/// The threads that a piece of work may use: a Team, or by default the calling thread alone. It is passed by value.
///
/// Tasks write to separate places, and any sum over them is taken in a fixed order, so results do not depend on timing.
/// A task may itself share a loop. The team is busy then, so the inner loop runs on the task's own thread.
class Threads {
 public:
  Threads() = default;
  explicit Threads(Team* team) : team_(team) {}

  /// The number of threads that `share` would use now.
  int available() const { return team_ == nullptr || team_->has_job_ ? 1 : team_->size(); }

  /// Calls task(k, member) for each k below `count`, where `member` numbers the thread from 0. `work` is the total, in
  /// multiply-adds; if it is small, the calling thread does it all. A task must not throw. Does not allocate.
  template <class Task>
  void share(int count, double work, Task task) const {
    if (count > 1 && work > least_work && available() > 1) {
      team_->run({count, &task, [](void* own, int k, int member) { (*static_cast<Task*>(own))(k, member); }});
      return;
    }
    for (int k = 0; k < count; ++k) task(k, 0);
  }

  /// Calls task(first, end) for equal parts of the range from 0 to `count`.
  template <class Task>
  void split(int count, double work, Task task) const {
    const int parts = work > least_work ? available() : 1;
    const auto edge = [&](int part) { return static_cast<int>(std::int64_t{count} * part / parts); };
    share(parts, work, [&](int part, int /*member*/) { task(edge(part), edge(part + 1)); });
  }

  /// Calls visit(k) for each k from `first` to `end`, where one call is a few reads and writes.
  template <class Visit>
  void for_each(int first, int end, Visit visit) const {
    split(end - first, work_per_entry * (end - first), [=](int from, int to) {
      for (int k = first + from, last = first + to; k < last; ++k) visit(k);
    });
  }

  /// Whether a pass over that many entries would be shared.
  bool shares_pass(std::size_t entries) const {
    return available() > 1 && work_per_entry * static_cast<double>(entries) > least_work;
  }

  /// Starts a task that runs beside serial work, such as an ordering, while the team has nothing to do. The result
  /// waits for it when destroyed, and its `get` throws what the task has thrown. With one thread or little work it is
  /// empty, and the task is left undone.
  template <class Task>
  [[nodiscard]] std::future<void> meanwhile(double work, Task task) const {
    if (available() == 1 || work <= least_work_meanwhile) return {};
    try {
      return std::async(std::launch::async, task);
    } catch (const std::system_error&) {
      return {};
    }
  }

  friend bool operator==(Threads, Threads) = default;

 private:
  /// One entry of a pass over a vector takes as long as this many multiply-adds of a dense kernel.
  static constexpr double work_per_entry = 4;
  /// Below this many multiply-adds, handing work to another thread takes longer than doing it.
  static constexpr double least_work = 1e5;
  /// Likewise for starting a new thread.
  static constexpr double least_work_meanwhile = 1e8;

  Team* team_ = nullptr;
};

}  // namespace vexity
