#include "base/stopwatch.hpp"
#include "cli/input.hpp"
#include "cli/solve.hpp"
#include "cone/validate.hpp"
#include "solvers/checked_solver.hpp"

namespace vexity::cli {
namespace {

NamedValue single_number(const std::string& name, double value) { return {name, {{0, {}, {value}}}}; }

NamedValue block_value(const NamedBlock& block, ConstSpan numbers, double off_diagonal) {
  const ConstSpan own = numbers.subspan(block.first);
  if (!block.is_matrix) return {block.name, {{1, {block.size, 1}, {own.begin(), own.begin() + block.size}}}};
  NamedValue value{block.name, {{2, {block.size, block.size}}}};
  for (int j = 0; j < block.size; ++j) {
    for (int i = 0; i < block.size; ++i) {
      value.items[0].real.push_back(own[triangle_index(std::min(i, j), std::max(i, j))] * (i == j ? 1 : off_diagonal));
    }
  }
  return value;
}

void add_values(const ProblemFile& file, const ConeSolution& solution, Report& report) {
  for (std::size_t j = 0; j < file.variable_names.size(); ++j)
    report.variables.push_back(single_number(file.variable_names[j], solution.x[j]));
  for (const NamedBlock& block : file.variable_blocks) report.variables.push_back(block_value(block, solution.x, 1));
  if (solution.z.empty()) return;
  for (const NamedRow& row : file.named_rows) report.duals.push_back(single_number(row.name, row.dual(solution.z)));
  if (file.row_duals.cols > 0) {
    Vector y(file.row_duals.cols, 0.0);
    for_each_entry(file.row_duals, [&](int row, int col, double weight) { y[col] += weight * solution.z[row]; });
    report.duals.push_back({"y", {{1, {length(y), 1}, y}}});
  }
  for (const NamedBlock& block : file.dual_blocks)
    report.duals.push_back(block_value(block, solution.z, std::sqrt(0.5)));
}

}  // namespace

Report solve_standard_file(const Request& request) {
  Report report;
  const Stopwatch reading;
  const ProblemFile file = read_standard_file(request);
  report.read_seconds = reading.seconds();

  const Stopwatch solving;
  validate(request.options);
  validate_structure(file.program);
  validate_values(file.program);
  CheckedSolver solver(file.program, request.options);
  if (request.options.verbose) fmt::print(stderr, "{}", to_string(solver.plan()));
  ConeSolution solution;
  solver.solve(request.options, solution);
  report.solver = solver.name();
  report.solve_seconds = solving.seconds();
  report.status = solution.status;
  report.objective = file.maximize ? 0 - solution.objective : solution.objective;
  report.bound = file.maximize ? 0 - solution.bound : solution.bound;
  report.nodes = solution.nodes;
  report.problem_class = problem_class(file.program);
  report.iterations = solution.iterations;
  report.residuals = solution.residuals;
  if (!std::isnan(solution.objective)) add_values(file, solution, report);
  return report;
}

}  // namespace vexity::cli
