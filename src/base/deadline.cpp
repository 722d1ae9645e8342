#include "base/deadline.hpp"

#include <algorithm>

#include "base/numbers.hpp"

namespace vexity {
namespace {
thread_local const Deadline* innermost_deadline = nullptr;
}

Deadline::Deadline(double seconds, const std::atomic<bool>* cancel)
    : seconds_(seconds), cancel_(cancel), enclosing_(std::exchange(innermost_deadline, this)) {}

Deadline::~Deadline() { innermost_deadline = enclosing_; }

Deadline::Suspended::Suspended() : hidden_(std::exchange(innermost_deadline, nullptr)) {}
Deadline::Suspended::~Suspended() { innermost_deadline = hidden_; }

const Deadline* Deadline::innermost() { return innermost_deadline; }

double Deadline::seconds_left(const Deadline* deadline) {
  double left = infinity;
  for (; deadline != nullptr; deadline = deadline->enclosing_) {
    if (deadline->cancel_ != nullptr && *deadline->cancel_) return 0;
    if (deadline->seconds_ < infinity) left = std::min(left, deadline->seconds_ - deadline->clock_.seconds());
  }
  return std::max(left, 0.0);
}

}  // namespace vexity
