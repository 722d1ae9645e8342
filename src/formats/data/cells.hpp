#pragma once

#include <optional>
#include <string>
#include <vector>

// The two lower layers of reading a table: cutting it into cells, and reading one cell.

namespace vexity::formats {

struct TableRow {
  int line;
  std::vector<std::string> cells;  ///< Unquoted and trimmed.
};

struct Cells {
  char separator;  ///< A space stands for any run of white space.
  std::vector<TableRow> rows;
};

/// Finds the separator, and leaves out empty rows and comments.
Cells split_cells(const std::string& file, std::string_view text);

/// A cell under both conventions: 1,234.5 and 1.234,5.
struct CellNumber {
  explicit CellNumber(std::string_view cell);

  bool is_number() const { return with_point || with_comma; }

  std::optional<double> with_point;
  std::optional<double> with_comma;
};

/// Whether it is neither a number, nor a missing or decorated one such as "N/A" or "5%".
bool is_text(std::string_view cell);

}  // namespace vexity::formats
