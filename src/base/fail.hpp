#pragma once

#include <fmt/core.h>

#include <vexity/base/error.hpp>

namespace vexity {

template <class Kind, class... Args>
[[noreturn, gnu::cold]] void fail(fmt::format_string<Args...> message, Args&&... args) {
  throw Kind(fmt::format(message, std::forward<Args>(args)...));
}

}  // namespace vexity
