#pragma once

#include <atomic>
#include <thread>
#include <vector>

namespace vexity {

/// Threads that share loops with the one that made them. Tasks write to separate places, and any sum over them is
/// taken in a fixed order, so results do not depend on timing.
class Team {
 public:
  explicit Team(int size);
  ~Team();
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;

  int size() const { return static_cast<int>(helpers_.size()) + 1; }

  /// While it lives, `share` on this thread uses that team.
  class AtWork {
   public:
    explicit AtWork(Team* team);
    ~AtWork();
    AtWork(const AtWork&) = delete;
    AtWork& operator=(const AtWork&) = delete;

   private:
    Team* outer_;
  };

  /// The number of threads that `share` would use here. Within a task it is 1.
  static int available();

  /// Calls task(k, member) for each k below `count`, where `member` numbers the thread from 0. Below some `work`, in
  /// multiply-adds, this thread does it all. A task must not throw. Does not allocate.
  template <class Task>
  static void share(int count, double work, Task task) {
    if (count > 1 && work > least_work && available() > 1) {
      run({count, &task, [](void* own, int k, int member) { (*static_cast<Task*>(own))(k, member); }});
      return;
    }
    for (int k = 0; k < count; ++k) task(k, 0);
  }

  /// Calls task(first, end) for equal parts of the range from 0 to `count`.
  template <class Task>
  static void split(int count, double work, Task task) {
    const int parts = work > least_work ? available() : 1;
    const auto edge = [&](int part) { return static_cast<int>(std::int64_t{count} * part / parts); };
    share(parts, work, [&](int part, int /*member*/) { task(edge(part), edge(part + 1)); });
  }

  /// Calls visit(k) for each k from `first` to `end`, where one call is a few reads and writes.
  template <class Visit>
  static void for_each(int first, int end, Visit visit) {
    split(end - first, work_per_entry * (end - first), [=](int from, int to) {
      for (int k = first + from, last = first + to; k < last; ++k) visit(k);
    });
  }

  /// Whether a pass over that many entries would be shared.
  static bool shares_pass(std::size_t entries) {
    return work_per_entry * static_cast<double>(entries) > least_work && available() > 1;
  }

  /// Of a pass over a vector, in multiply-adds of a dense kernel.
  static constexpr double work_per_entry = 4;

 private:
  static constexpr double least_work = 1e5;

  struct Job {
    int count;
    void* task;
    void (*call)(void* task, int k, int member);
  };

  static void run(const Job& job);
  void take_tasks(int member);
  void serve(int member);
  void dismiss();

  Job job_{};
  std::atomic<int> next_ = 0;
  std::atomic<int> busy_ = 0;
  std::atomic<unsigned> round_ = 0;
  std::vector<std::thread> helpers_;
};

}  // namespace vexity
