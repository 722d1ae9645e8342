#pragma once

#include "cli/commands.hpp"
#include "cli/report.hpp"

namespace vexity::cli {

Report solve_model(const Request& request);
Report solve_standard_file(const Request& request);

/// The name and the file of an --output option. Throws ValueError.
std::pair<std::string, std::string> split_output(const std::string& option);

}  // namespace vexity::cli
