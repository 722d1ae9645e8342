#pragma once

#include <filesystem>
#include <map>
#include <optional>

#include <vexity/base/shape.hpp>

#include "base/sparse.hpp"

namespace vexity::formats {

/// Numbers from a data file.
struct Array {
  int rank = 2;  ///< 0 for a bare number, and 1 for a list, which has one column.
  Shape shape{0, 0};
  Vector real{};       ///< By columns, or following `pattern`.
  Vector imaginary{};  ///< Empty for real numbers.
  std::optional<CscMatrix> pattern{};
  std::vector<std::string> notes{};  ///< What the reader took for a header, for labels or for a convention.
};

// Each reader throws FileError with the place and the cause; `file` names the text in it. None lets a NaN through.

/// CSV, TSV, or columns between spaces.
Array parse_table(const std::string& file, std::string_view text);
Array parse_npy(const std::string& file, std::string_view bytes);
Array parse_matrix_market(const std::string& file, std::string_view text);
/// An object of named arrays, or else one array under the name "".
std::map<std::string, Array> parse_json(const std::string& file, std::string_view text);

/// By the extension. From a JSON object it takes the member `name`.
Array read_array(const std::filesystem::path& path, const std::string& name);
/// Writes a dense array as .csv, .tsv or .npy.
void write_array(const std::filesystem::path& path, const Array& array);
/// Throws FileError unless `write_array` knows the extension.
void require_writable(const std::filesystem::path& path, bool complex);

}  // namespace vexity::formats
