#include "interruption.hpp"

namespace vexity::python {
namespace {

// A signal belongs to the process, so these do too.
unsigned long main_thread = 0;
std::atomic<std::atomic<bool>*> watched_flag = nullptr;
std::atomic<void (*)(int)> handler_of_python = nullptr;

void on_interrupt(int signal) {
  if (std::atomic<bool>* flag = watched_flag) *flag = true;
  handler_of_python.load()(signal);
}

}  // namespace

void InterruptWatch::prepare() {
  main_thread = nb::cast<unsigned long>(nb::module_::import_("threading").attr("main_thread")().attr("ident"));
}

InterruptWatch::InterruptWatch(std::atomic<bool>& flag) {
  // A callback of a solve may start another solve, which the first watch then serves alone.
  if (PyThread_get_thread_ident() != main_thread || watched_flag != nullptr) return;
  sigaction(SIGINT, nullptr, &previous_);
  is_watching_ =
      (previous_.sa_flags & SA_SIGINFO) == 0 && previous_.sa_handler != SIG_IGN && previous_.sa_handler != SIG_DFL;
  if (!is_watching_) return;
  watched_flag = &flag;
  handler_of_python = previous_.sa_handler;
  struct sigaction action = previous_;
  action.sa_handler = on_interrupt;
  sigaction(SIGINT, &action, nullptr);
}

InterruptWatch::~InterruptWatch() {
  if (!is_watching_) return;
  sigaction(SIGINT, &previous_, nullptr);
  watched_flag = nullptr;
}

}  // namespace vexity::python
