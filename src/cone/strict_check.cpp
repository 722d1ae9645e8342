#include "cone/strict_check.hpp"

#include "cone/cones.hpp"

namespace vexity {
namespace {

// Raises `worst` to error / scale, and divides only where that is needed.
void note_error(double error, double scale, double& worst) {
  if (error > worst * scale) worst = error / scale;
}

}  // namespace

std::optional<StrictMeasures> measure_without_floors(const ConeProgram& program, ConstSpan x, ConstSpan z, Sums& rows,
                                                     Sums& cols) {
  const double varying_part = add_up_terms(program, x, z, rows, cols);
  const bool has_duals = linalg::largest(z) > 0;
  double primal = 0;
  double complementarity = 0;
  double effect_of_equalities = 0;
  bool is_in_cones = linalg::all_finite(rows.magnitude) && linalg::all_finite(cols.magnitude);
  for_each_run(program.cones, [&](const Cone& cone, int first) {
    for (int row = first, end = first + cone.rows(); row < end; ++row) {
      const double slack = rows.value[row];
      if (cone.kind == ConeKind::zero) {
        note_error(std::abs(slack), rows.magnitude[row], primal);
        effect_of_equalities += z[row] * slack;
      } else if (program.b[row] == infinity) {
        is_in_cones = is_in_cones && z[row] == 0;
      } else {
        // Without duals the point may have run off along a ray, so that huge terms hide a violated constant.
        const double margin = has_duals ? 0 : 4 * machine_epsilon * rows.magnitude[row];
        note_error(margin - slack, rows.magnitude[row], primal);
        complementarity += std::abs(z[row] * slack);
        is_in_cones = is_in_cones && z[row] >= 0;
      }
    }
  });
  if (!is_in_cones || (!has_duals && primal > 0)) return std::nullopt;

  double dual = 0;
  double effect_of_dual_residual = 0;
  const double* lowers = program.lower.empty() ? nullptr : program.lower.data();
  const double* uppers = program.upper.empty() ? nullptr : program.upper.data();
  for (int j = 0; j < program.variables(); ++j) {
    const double lower = lowers != nullptr ? lowers[j] : -infinity;
    const double upper = uppers != nullptr ? uppers[j] : infinity;
    const double reduced_cost = cols.value[j];
    if (!(lower < x[j] && x[j] < upper)) {
      if (x[j] != lower && x[j] != upper) return std::nullopt;
      if (x[j] == (reduced_cost > 0 ? lower : upper)) continue;
    }
    note_error(std::abs(reduced_cost), cols.magnitude[j], dual);
    effect_of_dual_residual += std::abs(reduced_cost * x[j]);
  }
  const double objective = varying_part + program.r;
  const double gap = complementarity + std::abs(effect_of_equalities) + effect_of_dual_residual;
  if (!std::isfinite(objective + gap)) return std::nullopt;
  const double size = std::min(std::abs(objective), std::abs(varying_part));
  return StrictMeasures{{primal, dual, gap == 0 ? 0 : gap / size}, objective, gap};
}

}  // namespace vexity
