// Coefficient tightening (Savelsbergh, 1994). Let a row Ax <= b be violated by at most e within the ranges of its
// variables. If an integer's coefficient exceeds e in magnitude, one step of it away from its worst value makes the row
// hold, whatever the others are. A coefficient of magnitude e does that too.
#include "search/integers/big_m.hpp"

#include <vexity/base/interval.hpp>

#include "recast/recast.hpp"
#include "solve/continuous_solver.hpp"

namespace vexity {
namespace {

// An M is changed only if it shrinks by this factor.
constexpr double worthwhile_shrinkage = 10;
// Computed ranges and violations are widened by this factor, and the cutoff by this share, to cover their errors.
constexpr double safety_factor = 1.1;
constexpr double cutoff_margin = 1e-4;
// A range is narrow if its width is below this share of its distance from 0.
constexpr double narrow_share = 1e-3;
// Where the variables keep their origin, an M stays above this share of its row, so that it is not lost in rounding.
constexpr double least_share_without_origin = 1e-2;
// Of a sum, as a share of the magnitudes of its terms.
constexpr double rounding_of_sum = 1e-14;

/// An inequality with at least two variables, of which one is an integer.
struct MixedRow {
  int row;
  double largest_integer_coefficient;
};

// Calls visit(variable, coefficient) for the non-zeros of a row. `by_rows` is A, transposed.
template <class Visit>
void for_each_in_row(const CscMatrix& by_rows, int row, Visit visit) {
  for (int k = by_rows.starts[row]; k < by_rows.starts[row + 1]; ++k) {
    if (by_rows.values[k] != 0) visit(by_rows.indices[k], by_rows.values[k]);
  }
}

class BigMs {
 public:
  explicit BigMs(const ConeProgram& program)
      : program_(program), by_rows_(transposed(program.A)), is_integer_(program.variables(), 0) {
    for (int j = 0; j < program.variables(); ++j) ranges_.push_back({program.lower_bound(j), program.upper_bound(j)});
    for (const int j : program.integers) is_integer_[j] = 1;
    for_each_cone(program.cones, [&](const Cone& cone, int row, int /*rows*/) {
      if (cone.kind == ConeKind::nonnegative && program.b[row] != infinity) read_inequality(row);
    });
    for (const int j : program.integers)
      ranges_[j] = {whole_at_least(ranges_[j].lower), whole_at_most(ranges_[j].upper)};
  }

  // One relaxation bounds all continuous variables of the mixed rows at once: it maximizes a weighted sum of their
  // distances from their finite ends, and no single distance can exceed the sum.
  void narrow_ranges(double cutoff, const Task& task, const Context& context) {
    const Vector weights = distance_weights();
    if (std::ranges::count(weights, 0.0) == std::ssize(weights)) return;
    const auto finite_end = [&](int j) { return weights[j] > 0 ? ranges_[j].lower : ranges_[j].upper; };
    ConeProgram relaxed = relaxation_below(cutoff);
    for (int j = 0; j < relaxed.variables(); ++j) {
      relaxed.q[j] = -weights[j];
      if (weights[j] != 0) relaxed.r += weights[j] * finite_end(j);
    }
    const MeasuredSolution farthest = solve_continuous(relaxed, for_fallback(task), context);
    if (farthest.solution.status != Status::optimal) return;
    const double total = safety_factor * (std::abs(farthest.objective.value) + farthest.objective.gap);
    for (int j = 0; j < relaxed.variables(); ++j) {
      if (weights[j] > 0) ranges_[j].upper = std::min(ranges_[j].upper, finite_end(j) + total / weights[j]);
      if (weights[j] < 0) ranges_[j].lower = std::max(ranges_[j].lower, finite_end(j) + total / weights[j]);
    }
  }

  // At its worst value the integer leaves the row as it was, and at any other the row is stricter. So the result has no
  // new point, and within the ranges it loses no integer point.
  //
  // No M falls below `least_share` of the magnitudes of its row.
  std::optional<ConeProgram> tightened(double least_share) const {
    ConeProgram result = program_;
    CscMatrix by_rows = by_rows_;
    bool has_changed = false;
    for (const MixedRow& mixed : mixed_rows_) {
      const int row = mixed.row;
      const double enough = safety_factor * largest_violation(row, least_share);
      for (int k = by_rows.starts[row]; k < by_rows.starts[row + 1]; ++k) {
        const int j = by_rows.indices[k];
        double& coefficient = by_rows.values[k];
        if (is_integer_[j] == 0 || !(std::abs(coefficient) > worthwhile_shrinkage * enough)) continue;
        const double worst = worst_value(j, coefficient);
        result.b[row] -= coefficient * worst;
        coefficient = std::copysign(enough, coefficient);
        result.b[row] += coefficient * worst;
        has_changed = true;
      }
    }
    if (!has_changed) return std::nullopt;
    result.A = transposed(by_rows);
    return result;
  }

  // Beside values of 1e9, a small M would be lost in the solver's rounding.
  TightProgram with_near_origin(ConeProgram program) const {
    Vector origin(program.variables(), 0.0);
    for (int j = 0; j < program.variables() && program.P.nonzeros() == 0; ++j) {
      const auto [lower, upper] = ranges_[j];
      if (!(upper - lower < narrow_share * std::abs(lower))) continue;
      origin[j] = lower;
      program.r += program.q[j] * lower;
      for (Buffer<double>* bounds : {&program.lower, &program.upper}) {
        if (!bounds->empty()) (*bounds)[j] -= lower;
      }
    }
    for_each_entry(program.A, [&](int row, int col, double value) { program.b[row] -= value * origin[col]; });
    return {std::move(program), std::move(origin)};
  }

 private:
  // A row with one variable is a bound.
  void read_inequality(int row) {
    std::vector<std::pair<int, double>> terms;
    double largest = 0;
    for_each_in_row(by_rows_, row, [&](int j, double coefficient) {
      terms.emplace_back(j, coefficient);
      if (is_integer_[j] != 0) largest = std::max(largest, std::abs(coefficient));
    });
    if (terms.size() > 1 && largest > 0) mixed_rows_.push_back({row, largest});
    if (terms.size() != 1) return;
    const auto [j, coefficient] = terms[0];
    const double limit = program_.b[row] / coefficient;
    if (coefficient > 0) ranges_[j].upper = std::min(ranges_[j].upper, limit);
    if (coefficient < 0) ranges_[j].lower = std::max(ranges_[j].lower, limit);
  }

  // Each distance is measured by the share of an M that it takes. The weight is negative for a distance from the upper
  // end, and 0 for a variable that has no finite end to start from.
  Vector distance_weights() const {
    Vector weights(program_.variables(), 0.0);
    for (const MixedRow& mixed : mixed_rows_) {
      for_each_in_row(by_rows_, mixed.row, [&](int j, double coefficient) {
        const double weight = coefficient / mixed.largest_integer_coefficient;
        const bool has_finite_end = std::isfinite(worst_value(j, -coefficient));
        if (is_integer_[j] == 0 && has_finite_end && std::abs(weight) > std::abs(weights[j])) weights[j] = weight;
      });
    }
    return weights;
  }

  // It has no objective. The quadratic part of the original one is not negative, so the cutoff holds without it.
  ConeProgram relaxation_below(double cutoff) const {
    recast::Recast recast(program_);
    for_each_run(program_.cones, [&](const Cone& run, int row) { recast.copy(run, row); });
    if (cutoff < infinity) {
      const int row = recast.add_cone({ConeKind::nonnegative, 1});
      recast.shift(row, cutoff + cutoff_margin * std::abs(cutoff) - program_.r);
      for (int j = 0; j < program_.variables(); ++j) {
        if (program_.q[j] != 0) recast.add(row, j, -program_.q[j]);
      }
    }
    ConeProgram relaxed = without_objective(std::move(recast).finish().program);
    relaxed.integers.clear();
    return relaxed;
  }

  /// The end of its range at which the variable takes most of the row's slack.
  double worst_value(int j, double coefficient) const { return coefficient > 0 ? ranges_[j].upper : ranges_[j].lower; }

  double largest_violation(int row, double least_share) const {
    double violation = -program_.b[row];
    double magnitudes = std::abs(violation);
    for_each_in_row(by_rows_, row, [&](int j, double coefficient) {
      const double term = coefficient * worst_value(j, coefficient);
      violation += term;
      magnitudes += std::abs(term);
    });
    return std::max(violation + rounding_of_sum * magnitudes, least_share > 0 ? least_share * magnitudes : 0);
  }

  const ConeProgram& program_;
  CscMatrix by_rows_;
  std::vector<char> is_integer_;
  std::vector<Interval> ranges_;
  std::vector<MixedRow> mixed_rows_;
};

}  // namespace

std::optional<TightProgram> with_tight_big_ms(const ConeProgram& program, double cutoff, const Task& task,
                                              const Context& context) {
  BigMs big_ms(program);
  big_ms.narrow_ranges(cutoff, task, context);
  std::optional<ConeProgram> tight = big_ms.tightened(0);
  return tight ? std::optional(big_ms.with_near_origin(std::move(*tight))) : std::nullopt;
}

std::optional<ConeProgram> with_smaller_ms(const ConeProgram& program, double cutoff, const Task& task,
                                           const Context& context) {
  BigMs big_ms(program);
  big_ms.narrow_ranges(cutoff, task, context);
  return big_ms.tightened(least_share_without_origin);
}

}  // namespace vexity
