#include <algorithm>

#include <vexity/formats/problem_file.hpp>

#include "base/fail.hpp"
#include "base/stopwatch.hpp"
#include "cli/commands.hpp"
#include "cli/report.hpp"
#include "solvers/checked_solver.hpp"

namespace vexity::cli {
namespace {

void add_values(const ProblemFile& file, const ConeSolution& solution, Report& report) {
  for (std::size_t j = 0; j < file.variable_names.size(); ++j) {
    report.variables.push_back({file.variable_names[j], {}, {solution.x[j]}});
  }
  for (const NamedRow& row : file.named_rows) report.duals.push_back({row.name, {}, {row.dual(solution.z)}});
}

Report solve_standard_file(const SolveRequest& request) {
  Report report;
  const Stopwatch reading;
  const ProblemFile file = read_problem_file(request.file);
  report.read_seconds = reading.seconds();
  for (const std::string& warning : file.warnings) fmt::print(stderr, "warning: {}\n", warning);

  const Stopwatch solving;
  report.solver = choose_solver(file.program, request.options.solver)->name();
  const ConeSolution solution = solve(file.program, request.options);
  report.solve_seconds = solving.seconds();
  report.status = solution.status;
  report.objective = file.maximize ? -solution.objective : solution.objective;
  report.problem_class = problem_class(file.program);
  report.iterations = solution.iterations;
  report.residuals = solution.residuals;
  if (has_solution(solution.status)) add_values(file, solution, report);
  return report;
}

}  // namespace

int run_solve(const SolveRequest& request) {
  const Report report = solve_standard_file(request);
  fmt::print("{}", request.json ? to_json(report) : to_summary(report));
  return report.status == Status::optimal ? exit_success : exit_other_outcome;
}

}  // namespace vexity::cli
