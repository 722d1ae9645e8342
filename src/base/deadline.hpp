#pragma once

#include <atomic>

#include "base/stopwatch.hpp"

namespace vexity {

/// Unwinds work that a Deadline has cut short. It never leaves the library.
struct Interrupted {};

/// The time limit and the cancel flag of the solve that runs on this thread, for as long as the object lives.
class Deadline {
 public:
  Deadline(double seconds, const std::atomic<bool>* cancel);
  ~Deadline();
  Deadline(const Deadline&) = delete;
  Deadline& operator=(const Deadline&) = delete;

  /// These count the deadlines of enclosing solves too.
  static double seconds_left(const Deadline* deadline = innermost());
  /// For a thread that helps this one.
  static const Deadline* innermost();
  static bool has_passed() { return seconds_left() <= 0; }
  /// For long work between two iterations.
  static void poll() {
    if (has_passed()) throw Interrupted();
  }

  /// While it lives, no deadline holds on this thread: for work that must be finished once it is begun.
  class Suspended {
   public:
    Suspended();
    ~Suspended();
    Suspended(const Suspended&) = delete;
    Suspended& operator=(const Suspended&) = delete;

   private:
    const Deadline* hidden_;
  };

 private:
  Stopwatch clock_;
  double seconds_;
  const std::atomic<bool>* cancel_;
  const Deadline* enclosing_;
};

}  // namespace vexity
