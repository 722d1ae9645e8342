#pragma once

#include <deque>

#include "language/source.hpp"

namespace vexity::language {

struct Token {
  enum class Kind : std::uint8_t { end, name, keyword, number, imaginary, string, symbol };

  Kind kind;
  bool after_space;
  bool after_line_break;
  Place place;
  double number = 0;

  std::string_view text() const { return place.text(); }
  bool is(std::string_view word) const { return (kind == Kind::symbol || kind == Kind::keyword) && text() == word; }
};

/// The tokens of the last source, ending in one of the kind `end`. An included file is read into `sources`, and its
/// tokens take the place of the statement, the first time only.
std::vector<Token> tokenize(std::deque<Source>& sources);

std::span<const std::string_view> keywords();

}  // namespace vexity::language
