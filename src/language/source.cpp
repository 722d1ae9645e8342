#include "language/source.hpp"

#include <algorithm>
#include <cctype>

namespace vexity::language {
namespace {

bool starts_character(char c) { return (static_cast<unsigned char>(c) & 0xC0U) != 0x80; }
std::size_t characters(std::string_view text) { return std::ranges::count_if(text, starts_character); }

std::string printable(std::string_view text) {
  std::string result(text);
  std::ranges::replace_if(result, [](unsigned char c) { return c < ' ' || c == 0x7F; }, ' ');
  return result;
}

std::size_t line_start(std::string_view text, std::size_t at) { return at == 0 ? 0 : text.rfind('\n', at - 1) + 1; }

// Insertions, deletions, changes and swaps of neighbours, with case ignored.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  const auto same = [&](std::size_t i, std::size_t j) {
    return std::tolower(static_cast<unsigned char>(a[i - 1])) == std::tolower(static_cast<unsigned char>(b[j - 1]));
  };
  std::vector<std::vector<std::size_t>> distance(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      std::size_t& own = distance[i][j] = i + j;
      if (i > 0 && j > 0)
        own = std::min({distance[i - 1][j] + 1, distance[i][j - 1] + 1, distance[i - 1][j - 1] + (same(i, j) ? 0 : 1)});
      if (i > 1 && j > 1 && same(i, j - 1) && same(i - 1, j)) own = std::min(own, distance[i - 2][j - 2] + 1);
    }
  }
  return distance.back().back();
}

}  // namespace

std::string Place::excerpt() const {
  constexpr std::size_t longest = 100;
  std::string result;
  bool in_comment = false;
  for (const char c : text()) {
    in_comment = c == '#' || (in_comment && c != '\n');
    const bool blank = in_comment || static_cast<unsigned char>(c) <= ' ';
    if (result.size() >= longest && starts_character(c)) return result + "...";
    if (!blank || !result.ends_with(' ')) result += blank ? ' ' : c;
  }
  return result;
}

std::string Place::position() const {
  const std::string_view before = std::string_view(source->text).substr(0, begin);
  return fmt::format("{}:{}:{}", source->file, 1 + std::ranges::count(before, '\n'),
                     1 + characters(before.substr(line_start(before, begin))));
}

std::string Place::diagnostic(std::string_view headline, std::string_view details) const {
  constexpr std::size_t reach = 100;
  const std::string_view all = source->text;
  std::size_t first = std::max(line_start(all, begin), begin - std::min(begin, reach));
  while (first < begin && (all[first] == ' ' || all[first] == '\t' || !starts_character(all[first]))) ++first;
  std::size_t last = std::min({all.find('\n', begin), all.size(), begin + reach});
  while (last < all.size() && !starts_character(all[last])) ++last;
  const std::size_t carets = std::max<std::size_t>(1, characters(all.substr(begin, std::min(end, last) - begin)));
  return fmt::format("{}: {}\n  {}\n  {}{}{}{}", position(), headline, printable(all.substr(first, last - first)),
                     std::string(characters(all.substr(first, begin - first)), ' '), std::string(carets, '^'),
                     details.empty() ? "" : "\n  ", details);
}

std::string suggestion(std::string_view name, std::span<const std::string_view> candidates) {
  std::string_view nearest;
  std::size_t least = 1 + (name.size() + 1) / 3;
  for (const std::string_view candidate : candidates) {
    if (name.size() > 64 || candidate.size() > name.size() + least) continue;
    const std::size_t distance = edit_distance(name, candidate);
    if (distance < least || (distance == least && !nearest.empty() && candidate < nearest)) {
      least = distance;
      nearest = candidate;
    }
  }
  return nearest.empty() ? "" : fmt::format("; did you mean '{}'?", nearest);
}

}  // namespace vexity::language
