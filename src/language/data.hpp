#pragma once

#include <filesystem>
#include <map>

#include <vexity/expr/expr.hpp>

namespace vexity::language {

struct Datum {
  Expr value;
  int rank;             ///< 0 for a bare number, 1 for a list, 2 for a table.
  std::string origin;   ///< The file, or the option.
  bool is_named_alone;  ///< It was set by its own name, and not as one member of a file.
};

/// Values for the parameters and sizes of a model. A later value replaces an earlier one.
struct Data {
  /// A JSON object. Throws FileError.
  void read_file(const std::filesystem::path& path);
  /// NAME=VALUE or NAME=FILE. A value is JSON, numbers between commas, or a constant of the model language.
  void set(std::string_view assignment);

  std::map<std::string, Datum, std::less<>> values;
  std::vector<std::string> notes;
};

}  // namespace vexity::language
