#pragma once

#include <memory>
#include <optional>

#include <fmt/core.h>

#include <vexity/solvers/options.hpp>

#include "base/deadline.hpp"
#include "base/team.hpp"

namespace vexity {

using ProgressCallback = std::function<void(const SolveProgress&)>;

/// Where the log of a solve goes. By default, nowhere.
class Log {
 public:
  Log() = default;
  /// The options must outlive this.
  explicit Log(const SolveOptions& options) : options_(options.verbose || options.log ? &options : nullptr) {}

  bool is_on() const { return options_ != nullptr; }
  /// Writes each line of the text. The last one needs no line break.
  void write(std::string_view text) const;
  template <class... Args>
  void line(fmt::format_string<Args...> pattern, Args&&... args) const {
    if (is_on()) write(fmt::format(pattern, std::forward<Args>(args)...));
  }

 private:
  const SolveOptions* options_ = nullptr;
};

/// The iterations that a solve has taken, and may take. Copies share the count, so restarts, auxiliary programs and the
/// nodes of a search all draw on one budget.
class IterationBudget {
 public:
  IterationBudget(int& count, std::optional<int> limit) : count_(&count), limit_(limit) {}

  void spend(int iterations) const { *count_ += iterations; }
  int spent() const { return *count_; }
  /// Nothing if there is no limit. Each run of a method then stops at a limit of the method's own.
  std::optional<int> left() const { return limit_ ? std::optional(std::max(*limit_ - *count_, 0)) : std::nullopt; }
  bool is_spent() const { return limit_ && *count_ >= *limit_; }
  /// The same budget, for a step that is worth only so many more iterations.
  IterationBudget at_most(int more) const { return {*count_, *count_ + std::min(more, left().value_or(more))}; }

 private:
  int* count_;
  std::optional<int> limit_;
};

/// What one solve may use, and where it reports. Each floor passes it down to the next, so the back end keeps no state
/// in a thread or in the process, and a solve within a user's callback is independent of the one outside.
struct Context {
  Deadline deadline;
  IterationBudget iterations;
  Threads threads{};
  Log log{};
  const ProgressCallback* progress = nullptr;

  bool is_exhausted() const { return iterations.is_spent() || deadline.has_passed(); }
  void report(const SolveProgress& state) const {
    if (progress != nullptr) (*progress)(state);
  }
  /// For a solve of an auxiliary program, whose iterations would only confuse the log.
  Context quiet() const { return {deadline, iterations, threads}; }
};

/// Owns what a Context points to. The threads stay from one solve to the next.
class ContextOwner {
 public:
  /// Starts the clock and the count of iterations. The options must outlive the result. Throws SolverError if the
  /// system refuses the threads.
  Context start(const SolveOptions& options);

 private:
  std::unique_ptr<Team> team_;
  int iterations_ = 0;
};

}  // namespace vexity
