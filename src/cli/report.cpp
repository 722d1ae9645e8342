#include "cli/report.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

namespace vexity::cli {
namespace {

using Json = nlohmann::ordered_json;

Json json_value(const NamedValue& value) {
  if (value.dimensions.empty()) return value.entries[0];
  if (value.dimensions.size() == 1) return value.entries;
  Json rows = Json::array();
  for (int i = 0; i < value.dimensions[0]; ++i) {
    Json& row = rows.emplace_back(Json::array());
    for (int j = 0; j < value.dimensions[1]; ++j) row.push_back(value.entries[i + j * value.dimensions[0]]);
  }
  return rows;
}

Json json_object(const std::vector<NamedValue>& values) {
  // The names are distinct, and appending skips the search that would make this quadratic.
  Json::object_t object;
  object.reserve(values.size());
  for (const NamedValue& value : values) object.emplace_back(value.name, json_value(value));
  return object;
}

std::string shortened(const NamedValue& value) {
  constexpr std::size_t most_entries = 8;
  if (value.dimensions.empty()) return fmt::format("{:.8g}", value.entries[0]);
  std::string text;
  for (std::size_t k = 0; k < std::min(value.entries.size(), most_entries); ++k) {
    text += fmt::format("{}{:.6g}", k == 0 ? "" : ", ", value.entries[k]);
  }
  if (value.entries.size() > most_entries) text += fmt::format(", ... ({} entries)", value.entries.size());
  return "[" + text + "]";
}

std::string listing(std::string_view title, const std::vector<NamedValue>& values) {
  constexpr std::size_t most_lines = 20;
  if (values.empty()) return "";
  const std::size_t shown = std::min(values.size(), most_lines);
  std::size_t width = 0;
  for (std::size_t k = 0; k < shown; ++k) width = std::max(width, values[k].name.size());
  std::string text = fmt::format("\n{}\n", title);
  for (std::size_t k = 0; k < shown; ++k)
    text += fmt::format("  {:{}}  {}\n", values[k].name, width, shortened(values[k]));
  if (shown < values.size()) text += fmt::format("  ... and {} more (--json prints all)\n", values.size() - shown);
  return text;
}

}  // namespace

// NaN becomes null.
std::string to_json(const Report& report) {
  const Residuals& residuals = report.residuals;
  const Json object = {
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
  return object.dump(-1, ' ', false, Json::error_handler_t::replace) + "\n";
}

std::string to_summary(const Report& report) {
  std::string text = fmt::format("status     {}\n", to_string(report.status));
  if (has_solution(report.status)) {
    text += fmt::format("objective  {:.8g}\n", report.objective);
    text += fmt::format("residuals  primal {:.1e}, dual {:.1e}, gap {:.1e}\n", report.residuals.primal,
                        report.residuals.dual, report.residuals.gap);
  }
  text += fmt::format("solver     {} ({}), {} iterations, {:.3g} s\n", report.solver, report.problem_class,
                      report.iterations, report.solve_seconds);
  return text + listing("variables", report.variables) + listing("duals", report.duals);
}

}  // namespace vexity::cli
