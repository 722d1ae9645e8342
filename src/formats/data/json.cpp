#include <cmath>
#include <set>

#include <nlohmann/json.hpp>

#include "base/fail.hpp"
#include "formats/data/array.hpp"
#include "formats/text_file.hpp"

namespace vexity::formats {
namespace {

using Json = nlohmann::json;

bool is_complex_pair(const Json& value) {
  return value.is_object() && value.size() == 2 && value.contains("re") && value.contains("im");
}

template <class Where>
double number_in(const Json& value, Where where) {
  if (value.is_number()) return value.get<double>();
  if (value.is_boolean()) return value.get<bool>() ? 1 : 0;
  // JSON has no infinity of its own.
  const std::optional<double> spelled =
      value.is_string() ? parse_number(trimmed(value.get_ref<const std::string&>())) : std::nullopt;
  if (spelled) return *spelled;
  fail<FileError>("{} is {}, not a number", where(),
                  value.is_structured() ? "a nested list or object" : formats::quoted(value.dump(-1, ' ', true)));
}

Array real_array(const std::string& subject, const Json& value) {
  if (!value.is_array()) return {0, {}, {number_in(value, [&] { return subject; })}};
  const auto rows = static_cast<Index>(value.size());
  const bool nested = rows > 0 && value[0].is_array();
  Array array{nested ? 2 : 1, {rows, nested ? static_cast<Index>(value[0].size()) : 1}};
  for (Index i = 0; nested && i < rows; ++i) {
    if (value[i].is_array() && value[i].size() == value[0].size()) continue;
    fail<FileError>("{}: row {} is not a list of {} numbers, as the first row is", subject, i + 1, value[0].size());
  }
  array.real.resize(array.shape.size());
  for (Index i = 0; i < rows; ++i) {
    for (Index j = 0; j < array.shape.cols; ++j) {
      array.real[i + j * rows] = number_in(nested ? value[i][j] : value[i], [&] {
        return nested ? fmt::format("{}: row {}, column {}", subject, i + 1, j + 1)
                      : fmt::format("{}: entry {}", subject, i + 1);
      });
    }
  }
  return array;
}

Array array_in(const std::string& subject, const Json& value) {
  if (!is_complex_pair(value)) return real_array(subject, value);
  Array array = real_array(subject, value["re"]);
  Array imaginary = real_array(subject, value["im"]);
  if (imaginary.shape != array.shape) fail<FileError>("{}: re and im have different shapes", subject);
  array.imaginary = std::move(imaginary.real);
  return array;
}

Json parsed(const std::string& file, std::string_view text) {
  std::set<std::string> names;
  const auto watch = [&](int depth, Json::parse_event_t event, const Json& item) {
    if (depth > 8) fail<FileError>("{}: lists and objects are nested deeper than any array needs", file);
    if (depth == 1 && event == Json::parse_event_t::key && !names.insert(item.get<std::string>()).second) {
      fail<FileError>("{}: {} is given twice", file, formats::quoted(item.get<std::string>()));
    }
    return true;
  };
  try {
    return Json::parse(text, watch, true, true);
  } catch (const Json::exception& error) {
    const std::string_view cause = error.what();
    fail<FileError>("{}: not valid JSON: {}", file, cause.substr(cause.find(' ') + 1, 300));
  }
}

}  // namespace

std::map<std::string, Array> parse_json(const std::string& file, std::string_view text) {
  const Json document = parsed(file, text);
  if (!document.is_object() || is_complex_pair(document)) return {{"", array_in(file, document)}};
  if (document.contains("")) fail<FileError>("{}: a member has no name", file);
  std::map<std::string, Array> arrays;
  for (const auto& member : document.items())
    arrays[member.key()] = array_in(file + ": " + formats::quoted(member.key()), member.value());
  return arrays;
}

}  // namespace vexity::formats
