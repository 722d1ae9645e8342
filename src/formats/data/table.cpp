#include <algorithm>
#include <cmath>

#include "base/fail.hpp"
#include "formats/data/array.hpp"
#include "formats/data/cells.hpp"
#include "formats/text_file.hpp"

namespace vexity::formats {
namespace {

bool is_number_cell(const std::string& cell) { return CellNumber(cell).is_number(); }

/// Decides which rows are headings and which columns are labels, and reads the rest.
class TableParser {
 public:
  TableParser(const std::string& file, std::string_view text)
      : file_(file), table_(split_cells(file, text)), body_(table_.rows) {}

  Array parse() {
    skip_headings();
    if (body_.empty()) fail<FileError>("{}: the file holds no numbers", file_);
    choose_columns();
    const bool commas = has_decimal_commas();
    array_.shape = {std::ssize(body_), std::ssize(columns_)};
    for (const std::size_t column : columns_) {
      for (const TableRow& row : body_) {
        const CellNumber number(cell(row, column));
        const std::optional<double> value = commas ? number.with_comma : number.with_point;
        if (!value)
          refuse(row, column,
                 number.is_number() ? "does not use the decimal mark of the other cells" : "is not a number");
        array_.real.push_back(*value);
      }
    }
    note_doubts();
    return std::move(array_);
  }

 private:
  static const std::string& cell(const TableRow& row, std::size_t column) {
    static const std::string empty;
    return column < row.cells.size() ? row.cells[column] : empty;
  }

  [[noreturn]] void refuse(const TableRow& row, std::size_t column, std::string_view cause) const {
    const std::string& text = cell(row, column);
    const std::string named = header_ != nullptr && !cell(*header_, column).empty()
                                  ? " (" + formats::quoted(cell(*header_, column)) + ")"
                                  : "";
    if (column >= row.cells.size()) {
      fail<FileError>("{}:{}: column {}{} is missing: the row has {} cells, fewer than others", file_, row.line,
                      column + 1, named, row.cells.size());
    }
    fail<FileError>("{}:{}: column {}{} {}", file_, row.line, column + 1, named,
                    text.empty() ? "is empty" : fmt::format("holds {}, which {}", formats::quoted(text), cause));
  }

  template <class... Args>
  void note(fmt::format_string<Args...> message, Args&&... args) {
    array_.notes.push_back(file_ + ": " + fmt::format(message, std::forward<Args>(args)...));
  }

  static std::string first_words(const TableRow& row) {
    std::string text;
    for (const std::string& word : row.cells)
      text += text.size() > 80 || word.empty() ? "" : (text.empty() ? "" : ", ") + word;
    return formats::quoted(text);
  }

  // A heading has text and no number, or it is a row of column names above a column of row names.
  bool is_heading(const TableRow& row) const {
    const auto filled = std::ranges::count_if(row.cells, [](const std::string& text) { return !text.empty(); });
    if (std::ranges::none_of(row.cells, is_number_cell)) return std::ranges::any_of(row.cells, is_text);
    if (body_.size() < 2) return false;
    if (table_.separator == ' ' && is_text(row.cells[0]) && row.cells.size() != body_.back().cells.size()) return true;
    const auto rest = body_.subspan(1);
    const auto counts_rows = [&](const TableRow& other) {
      return cell(other, 0) == std::to_string(&other - rest.data());
    };
    const auto has_label = [](const TableRow& other) { return is_text(cell(other, 0)); };
    const auto has_date = [&](const TableRow& other) {
      return has_label(other) && std::isdigit(static_cast<unsigned char>(other.cells[0][0])) != 0;
    };
    if (row.cells[0].empty())
      return filled > 0 && (std::ranges::all_of(rest, has_label) || std::ranges::all_of(rest, counts_rows));
    return has_label(row) && !has_date(row) && std::ranges::all_of(rest, has_date);
  }

  void skip_headings() {
    for (; !body_.empty() && is_heading(body_.front()); body_ = body_.subspan(1)) {
      if (header_ != nullptr) note("line {} is taken for a title: {}", header_->line, first_words(*header_));
      header_ = &body_.front();
    }
    if (header_ != nullptr) note("line {} is taken for a header: {}", header_->line, first_words(*header_));
  }

  bool is_label_column(std::size_t column, std::size_t width) const {
    if (std::ranges::all_of(body_, [&](const TableRow& row) { return is_text(cell(row, column)); }))
      return columns_.empty() || header_ != nullptr;
    if (header_ == nullptr || !columns_.empty() || width < 2) return false;
    const std::string name = lower_case(cell(*header_, column));
    return column == 0 && header_->cells.size() == width &&
           (name == "date" || (name.empty() && !header_->cells[1].empty()));
  }

  void choose_columns() {
    std::size_t width = 0;
    for (const TableRow& row : body_) width = std::max(width, row.cells.size());
    for (std::size_t column = 0; column < width; ++column) {
      const bool named = header_ != nullptr && !cell(*header_, column).empty() && header_->cells.size() == width;
      if (!named && width > 1 &&
          std::ranges::all_of(body_, [&](const TableRow& row) { return cell(row, column).empty(); }))
        continue;
      if (!is_label_column(column, width)) {
        columns_.push_back(column);
        continue;
      }
      note("column {} is taken for labels: {} to {}", column + 1, formats::quoted(cell(body_.front(), column)),
           formats::quoted(cell(body_.back(), column)));
    }
    if (columns_.empty()) fail<FileError>("{}: the file holds no numbers", file_);
  }

  // One cell that can be read in only one way decides for all.
  bool has_decimal_commas() {
    std::optional<std::pair<const TableRow*, std::size_t>> doubtful;
    for (const TableRow& row : body_) {
      for (const std::size_t column : columns_) {
        const CellNumber number(cell(row, column));
        if (number.with_point.has_value() != number.with_comma.has_value()) {
          if (number.with_comma) note("the comma is taken for the decimal mark");
          return number.with_comma.has_value();
        }
        const bool has_comma = cell(row, column).find(',') != std::string::npos;
        if (number.with_point != number.with_comma && has_comma && !doubtful) doubtful = {&row, column};
      }
    }
    if (!doubtful) return false;
    if (table_.separator != ';')
      refuse(*doubtful->first, doubtful->second, "could have a decimal comma or a thousands separator");
    note("the comma is taken for the decimal mark");
    return true;
  }

  // Forms that are read as numbers, but may have been meant otherwise.
  void note_doubts() {
    const auto [rows, cols] = array_.shape;
    const auto is_whole = [](double value) { return value == std::floor(value); };
    const auto counts_up = [&](Index count, Index step) {
      bool counts = count > 1 && is_whole(array_.real[0]) && !std::ranges::all_of(array_.real, is_whole);
      for (Index k = 1; k < count; ++k)
        counts = counts && array_.real[k * step] == array_.real[0] + static_cast<double>(k);
      return counts;
    };
    if (header_ == nullptr && counts_up(cols, rows))
      note("line {} counts upwards like a header, but is read as numbers", body_.front().line);
    if (rows > 2 && counts_up(rows, 1))
      note("column {} counts upwards like labels, but is read as numbers", columns_[0] + 1);
    if (table_.separator == ',' && cols == 2 && columns_[1] == 1 && header_ != nullptr && header_->cells.size() == 1 &&
        std::ranges::all_of(array_.real, is_whole)) {
      note(
          "the comma is taken to separate two columns; for decimal commas in one column, start the file with the line "
          "sep=;");
    }
  }

  const std::string& file_;
  Cells table_;
  std::span<const TableRow> body_;
  const TableRow* header_ = nullptr;
  std::vector<std::size_t> columns_;
  Array array_;
};

}  // namespace

Array parse_table(const std::string& file, std::string_view text) { return TableParser(file, text).parse(); }

}  // namespace vexity::formats
