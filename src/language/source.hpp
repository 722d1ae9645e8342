#pragma once

#include <span>
#include <string>
#include <vector>

#include <fmt/core.h>

#include <vexity/base/error.hpp>

namespace vexity::language {

struct Source {
  std::string file;
  std::string text;
};

/// A piece of a source, which must outlive it.
struct Place {
  const Source* source = nullptr;
  std::size_t begin = 0;
  std::size_t end = 0;

  std::string_view text() const { return std::string_view(source->text).substr(begin, end - begin); }
  /// From the start of this to the end of `last`.
  Place to(const Place& last) const { return {source, begin, last.source == source ? last.end : end}; }
  /// The text on one line, without comments, and cut short if it is long.
  std::string excerpt() const;
  /// file:line:column
  std::string position() const;
  /// position: headline, then the line with carets under the place, then the details.
  std::string diagnostic(std::string_view headline, std::string_view details = {}) const;
};

/// An error that already says where it is.
class LocatedError : public FileError {
 public:
  using FileError::FileError;
};

template <class... Args>
[[noreturn]] void fail_at(const Place& place, fmt::format_string<Args...> message, Args&&... args) {
  throw LocatedError(place.diagnostic(fmt::format(message, std::forward<Args>(args)...)));
}

/// "; did you mean 'x'?" for the nearest of the candidates, or nothing if none is near.
std::string suggestion(std::string_view name, std::span<const std::string_view> candidates);

}  // namespace vexity::language
