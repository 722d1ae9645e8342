#include "base/stopwatch.hpp"
#include "cli/input.hpp"
#include "cli/solve.hpp"
#include "cone/validate.hpp"
#include "linalg/vectors.hpp"
#include "methods/options.hpp"
#include "search/program_solver.hpp"

namespace vexity::cli {
namespace {

NamedValue single_number(const std::string& name, double value) { return {name, {{0, {}, {value}}}}; }

NamedValue block_value(const NamedBlock& block, ConstSpan numbers, double off_diagonal) {
  const ConstSpan own = numbers.subspan(block.first);
  if (!block.is_matrix) return {block.name, {{1, {block.size, 1}, {own.begin(), own.begin() + block.size}}}};
  NamedValue value{block.name, {{2, {block.size, block.size}}}};
  for (int j = 0; j < block.size; ++j) {
    for (int i = 0; i < block.size; ++i) {
      value.items[0].real.push_back(own[symmetric_index(i, j)] * (i == j ? 1 : off_diagonal));
    }
  }
  return value;
}

std::vector<NamedValue> variables_of(const ProblemFile& file, ConstSpan x) {
  std::vector<NamedValue> values;
  values.reserve(file.variable_names.size() + file.variable_blocks.size());
  for (std::size_t j = 0; j < file.variable_names.size(); ++j)
    values.push_back(single_number(file.variable_names[j], x[j]));
  for (const NamedBlock& block : file.variable_blocks) values.push_back(block_value(block, x, 1));
  return values;
}

void add_values(const ProblemFile& file, const ConeSolution& solution, Report& report) {
  report.variables = variables_of(file, solution.x);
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
  SolveOptions options = request.options;
  if (options.progress && file.maximize) {
    options.progress = [&request](SolveProgress state) {
      state.objective = 0 - state.objective;
      state.bound = 0 - state.bound;
      request.options.progress(state);
    };
  }
  NamedSolution named = solve_validated(file.program, options);
  ConeSolution& solution = named.solution;
  report.solver = named.solver;
  report.solve_seconds = solving.seconds();
  report.status = solution.status;
  report.objective = file.maximize ? 0 - solution.objective : solution.objective;
  report.bound = file.maximize ? 0 - solution.bound : solution.bound;
  report.nodes = solution.nodes;
  report.problem_class = problem_class(file.program);
  report.remark = solution.remark;
  report.iterations = solution.iterations;
  report.residuals = solution.residuals;
  if (!std::isnan(solution.objective)) add_values(file, solution, report);
  if (solution.status == Status::unbounded && linalg::largest(solution.x) > 0) {
    linalg::scale(1 / linalg::largest(solution.x), solution.x);
    report.direction = variables_of(file, solution.x);
    std::erase_if(report.direction, [](const NamedValue& part) { return linalg::largest(part.items[0].real) < 1e-7; });
  }
  if (solution.status == Status::infeasible && request.explain_seconds > 0)
    report.diagnosis = explain_standard_file(file, explaining_options(request));
  return report;
}

}  // namespace vexity::cli
