#include "expr/naming.hpp"

namespace vexity::detail {
namespace {

thread_local const Naming* innermost_naming = nullptr;

}  // namespace

Naming::Naming(Lookup lookup, bool of_language)
    : lookup_(std::move(lookup)),
      of_language_(of_language || is_of_language()),
      outer_(std::exchange(innermost_naming, this)) {}

Naming::~Naming() { innermost_naming = outer_; }

std::optional<std::string> Naming::text_of(const Node& node) {
  for (const Naming* naming = innermost_naming; naming != nullptr; naming = naming->outer_) {
    if (std::optional<std::string> text = naming->lookup_(node)) return text;
  }
  return std::nullopt;
}

bool Naming::is_of_language() { return innermost_naming != nullptr && innermost_naming->of_language_; }

std::string place_text(Index row, Index col) {
  return Naming::is_of_language() ? fmt::format("[{}, {}]", row + 1, col + 1) : fmt::format("({}, {})", row, col);
}

}  // namespace vexity::detail
