#include "cli/report.hpp"

#include <fmt/core.h>

#include "cli/json_line.hpp"

namespace vexity::cli {
namespace {

using Json = nlohmann::ordered_json;

Json json_part(const formats::Array& array, const Vector& entries) {
  if (array.rank == 0) return entries[0];
  if (array.rank == 1) return entries;
  Json rows = Json::array();
  for (Index i = 0; i < array.shape.rows; ++i) {
    Json& row = rows.emplace_back(Json::array());
    for (Index j = 0; j < array.shape.cols; ++j) row.push_back(entries[i + j * array.shape.rows]);
  }
  return rows;
}

Json json_array(const formats::Array& array) {
  if (array.imaginary.empty()) return json_part(array, array.real);
  return {{"re", json_part(array, array.real)}, {"im", json_part(array, array.imaginary)}};
}

Json json_value(const NamedValue& value) {
  if (!value.is_list) return json_array(value.items[0]);
  Json list = Json::array();
  for (const formats::Array& item : value.items) list.push_back(json_array(item));
  return list;
}

Json json_object(const std::vector<NamedValue>& values) {
  // The names are distinct, and appending skips the search that would make this quadratic.
  Json::object_t object;
  object.reserve(values.size());
  for (const NamedValue& value : values) object.emplace_back(value.name, json_value(value));
  return object;
}

// The first few of `count` items.
template <class Item>
std::string first_few(Index count, Index most, std::string_view separator, Item item) {
  std::string text;
  for (Index k = 0; k < std::min(count, most); ++k) text += fmt::format("{}{}", k == 0 ? "" : separator, item(k));
  return count > most ? fmt::format("{}{}...", text, separator) : text;
}

std::string shortened(const formats::Array& array) {
  const auto entry = [&](Index k) {
    const std::string real = fmt::format("{:.{}g}", array.real[k], array.rank == 0 ? 8 : 5);
    return array.imaginary.empty() ? real : fmt::format("{}{:+.5g}im", real, array.imaginary[k]);
  };
  if (array.rank == 0) return entry(0);
  const Shape shape = array.shape;
  const Index most_rows = shape.cols == 1 ? 8 : 3;
  const std::string text = first_few(shape.rows, most_rows, "; ", [&](Index i) {
    return first_few(shape.cols, 4, ", ", [&](Index j) { return entry(i + j * shape.rows); });
  });
  return fmt::format("[{}]{}", text, shape.rows > most_rows || shape.cols > 4 ? " (" + to_string(shape) + ")" : "");
}

std::string shortened(const NamedValue& value) {
  if (!value.is_list) return shortened(value.items[0]);
  const std::string text = first_few(std::ssize(value.items), value.items[0].rank == 0 ? 6 : 2, ", ",
                                     [&](Index k) { return shortened(value.items[k]); });
  return fmt::format("{} ({} rounds)", text, value.items.size());
}

std::string listing(std::string_view title, const std::vector<NamedValue>& values) {
  constexpr std::size_t most_lines = 20;
  if (values.empty()) return "";
  const std::size_t shown = std::min(values.size(), most_lines);
  std::size_t width = 0;
  for (std::size_t k = 0; k < shown; ++k) width = std::max(width, values[k].name.size());
  std::string text = fmt::format("\n{}\n", title);
  for (std::size_t k = 0; k < shown; ++k) {
    text += fmt::format("  {:{}}  {}\n", values[k].name, width, shortened(values[k]));
  }
  if (shown < values.size()) text += fmt::format("  ... and {} more (--json prints all)\n", values.size() - shown);
  return text;
}

}  // namespace

// NaN becomes null.
std::string to_json(const Report& report) {
  const Residuals& residuals = report.residuals;
  Json object = {
      {"status", to_string(report.status)},
      {"objective", report.objective},
      {"class", report.problem_class},
      {"solver", report.solver},
      {"iterations", report.iterations},
      {"variables", json_object(report.variables)},
      {"duals", json_object(report.duals)},
      {"residuals", {{"primal", residuals.primal}, {"dual", residuals.dual}, {"gap", residuals.gap}}},
      {"seconds",
       {{"read", report.read_seconds}, {"compile", report.compile_seconds}, {"solve", report.solve_seconds}}}};
  const bool has_integers = report.problem_class.starts_with("MI");
  if (has_integers || !std::isnan(report.bound)) object["bound"] = report.bound;
  if (has_integers) object["nodes"] = report.nodes;
  if (!report.violated.empty()) object["violation"] = {{"amount", report.violation}, {"constraint", report.violated}};
  if (!report.direction.empty()) object["direction"] = json_object(report.direction);
  if (report.diagnosis) {
    object.update({{"conflict", Json::array()},
                   {"conflict_is_minimal", report.diagnosis->is_minimal},
                   {"relaxation", Json::array()}});
    for (const Requirement& member : report.diagnosis->conflict) object["conflict"].push_back(member.text);
    for (const auto& [member, amount] : report.diagnosis->relaxations)
      object["relaxation"].push_back({{"of", member.text}, {"by", amount}});
  }
  if (!report.remark.empty()) object["remark"] = report.remark;
  return as_line(object);
}

std::string to_summary(const Report& report) {
  std::string text = fmt::format("status     {}\n", to_string(report.status));
  const Residuals& residuals = report.residuals;
  if (!std::isnan(report.objective)) text += fmt::format("objective  {:.8g}\n", report.objective);
  if (std::isfinite(report.bound))
    text += fmt::format("bound      {:.8g}{}\n", report.bound,
                        report.nodes > 0 ? fmt::format(", after {} nodes", report.nodes) : "");
  if (!std::isnan(report.objective)) {
    text += fmt::format("residuals  primal {:.1e}, {}gap {:.1e}\n", residuals.primal,
                        std::isnan(residuals.dual) ? "" : fmt::format("dual {:.1e}, ", residuals.dual), residuals.gap);
  }
  if (!report.remark.empty()) text += fmt::format("remark     {}\n", report.remark);
  text += fmt::format("solver     {} ({}), {} iterations, {:.3g} s\n", report.solver, report.problem_class,
                      report.iterations, report.solve_seconds);
  if (report.diagnosis) text += "\n" + to_string(*report.diagnosis);
  return text + listing("variables", report.variables) + listing("duals", report.duals) +
         listing(fmt::format("the objective improves without end in this direction{}",
                             report.problem_class == "GP" ? " of the logarithms" : ""),
                 report.direction);
}

}  // namespace vexity::cli
