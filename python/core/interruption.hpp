#pragma once

#include <atomic>
#include <csignal>

#include "binding.hpp"

namespace vexity::python {

/// While this exists on the main thread, Ctrl-C also sets a flag. Python's own handler only notes the signal, and acts
/// on it between two instructions, which a solve does not have.
class InterruptWatch {
 public:
  explicit InterruptWatch(std::atomic<bool>& flag);
  InterruptWatch(const InterruptWatch&) = delete;
  InterruptWatch& operator=(const InterruptWatch&) = delete;
  ~InterruptWatch();

  /// Notes which thread Python's main one is.
  static void prepare();

 private:
  bool is_watching_ = false;
  struct sigaction previous_{};
};

/// Runs `work` without the GIL. It must end soon after `cancel` is set. Ctrl-C then raises what the program's handler
/// raises, which is KeyboardInterrupt by default. If the handler raises nothing, the work starts again.
template <class Work>
void run_interruptibly(std::atomic<bool>& cancel, Work work) {
  do {
    cancel = false;
    {
      const InterruptWatch watch(cancel);
      const nb::gil_scoped_release released;
      work();
    }
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
  } while (cancel);
}

}  // namespace vexity::python
