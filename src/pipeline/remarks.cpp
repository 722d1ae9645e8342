#include "pipeline/remarks.hpp"

#include "base/sparse.hpp"

namespace vexity::detail {
namespace {

struct Extreme {
  double size;
  int row = -1;  ///< -1 in the objective.
};

std::string scaling_remark(const Compilation& compilation, const ConeProgram& program) {
  Extreme least{infinity};
  Extreme most{0};
  const auto see = [&](int row, int /*col*/, double value) {
    const double size = std::abs(value);
    if (size == 0 || size == infinity) return;
    if (size < least.size) least = {size, row};
    if (size > most.size) most = {size, row};
  };
  for_each_entry(program.A, see);
  for (int row = 0; row < program.rows(); ++row) see(row, 0, program.b[row]);
  for (const double value : program.q) see(-1, 0, value);
  for (const double value : program.P.values) see(-1, 0, value);
  if (most.size < 1e6 * least.size) return "";
  const auto place = [&](Extreme extreme) {
    return fmt::format("{:.1e} in {}", extreme.size,
                       extreme.row < 0 ? "the objective" : compilation.describe_row(extreme.row));
  };
  return fmt::format("the data is badly scaled, from {} to {}; units that bring both nearer to 1 should help",
                     place(least), place(most));
}

}  // namespace

std::string remark_on(const Outcome& outcome, const ConeProgram& program, double tolerance) {
  std::string text = scaling_remark(*outcome.compilation, program);
  if (text.empty())
    text = "the data is evenly scaled, so the problem may have no interior point, or no optimum that is attained";
  const Violation& violation = outcome.violation;
  if (!violation.constraint || violation.amount <= 100 * tolerance) return text;
  return fmt::format("{} is violated by {:.2g}; {}",
                     outcome.compilation->model().describe_constraint(*violation.constraint), violation.amount, text);
}

}  // namespace vexity::detail
