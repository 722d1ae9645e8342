#include "pipeline/remarks.hpp"

#include "base/sparse.hpp"

namespace vexity::detail {

void Remark::clear() {
  facts_.reset();
  text_.clear();
}

void Remark::note(const ConeProgram& program, double tolerance) {
  Facts facts{.tolerance = tolerance};
  const auto see = [&](int row, int /*col*/, double value) {
    const double size = std::abs(value);
    if (size == 0 || size == infinity) return;
    if (size < facts.least.size) facts.least = {size, row};
    if (size > facts.most.size) facts.most = {size, row};
  };
  for_each_entry(program.A, see);
  for (int row = 0; row < program.rows(); ++row) see(row, 0, program.b[row]);
  for (const double value : program.q) see(-1, 0, value);
  for (const double value : program.P.values) see(-1, 0, value);
  facts_ = facts;
}

std::string Remark::on_scaling(const Compilation& compilation) const {
  if (facts_->most.size < 1e6 * facts_->least.size)
    return "the data is evenly scaled, so the problem may have no interior point, or no optimum that is attained";
  const auto place = [&](Extreme extreme) {
    return fmt::format("{:.1e} in {}", extreme.size,
                       extreme.row < 0 ? "the objective" : compilation.describe_row(extreme.row));
  };
  return fmt::format("the data is badly scaled, from {} to {}; units that bring both nearer to 1 should help",
                     place(facts_->least), place(facts_->most));
}

const std::string& Remark::text(const Compilation* compilation, const Violation& violation) const {
  const std::lock_guard lock(mutex_);
  if (!facts_ || !text_.empty()) return text_;
  std::string text = on_scaling(*compilation);
  if (violation.constraint && violation.amount > 100 * facts_->tolerance) {
    text = fmt::format("{} is violated by {:.2g}; {}", compilation->model().describe_constraint(*violation.constraint),
                       violation.amount, text);
  }
  return text_ = std::move(text);
}

}  // namespace vexity::detail
