#include <cstdio>
#include <iostream>

#include <CLI/CLI.hpp>

#include "cli/commands.hpp"

namespace vexity::cli {
namespace {

CLI::App* add_solve(CLI::App& app, SolveRequest& request) {
  CLI::App* command = app.add_subcommand("solve", "Solve a problem file");
  SolveOptions& options = request.options;
  command->add_option("FILE", request.file, "A .mps or .qps file, gzipped or not")->required();
  command->add_option("--solver", options.solver, "The solver to use; by default one that fits");
  command->add_option("--tolerance", options.tolerance, "On relative residuals and gap")->capture_default_str();
  command->add_option("--time-limit", options.time_limit, "In seconds");
  command->add_option("--max-iterations", options.max_iterations, "Of the solver")->capture_default_str();
  command->add_option("--threads", options.threads, "For the linear algebra")->capture_default_str();
  command->add_flag("--verbose", options.verbose, "Write the solver's log to standard error");
  command->add_flag("--json", request.json, "Print one JSON object with all values and duals");
  return command;
}

int run(int argc, char** argv) {
  CLI::App app("Vexity: disciplined convex programming", "vexity");
  app.set_version_flag("--version", "vexity " VEXITY_VERSION);
  app.require_subcommand(1);
  SolveRequest solve_request;
  add_solve(app, solve_request);
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? exit_success : exit_unusable_input;
  }
  return run_solve(solve_request);
}

}  // namespace
}  // namespace vexity::cli

int main(int argc, char** argv) {
  try {
    const int status = vexity::cli::run(argc, argv);
    if (std::fflush(stdout) == 0) return status;
    std::cerr << "error: cannot write to standard output\n";
  } catch (const std::bad_alloc&) {
    std::cerr << "error: out of memory\n";
  } catch (const std::exception& error) {
    std::cerr << "error: " << error.what() << '\n';
  }
  return vexity::cli::exit_unusable_input;
}
