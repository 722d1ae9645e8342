#include "presolve/conditioning/change_units.hpp"

#include <vexity/base/interval.hpp>

#include "cone/units/natural_units.hpp"
#include "presolve/recast.hpp"

namespace vexity::presolve {
namespace {

// A search over integers prunes by absolute amounts near 1e-6, so there a typical cost should be well above 1.
constexpr double typical_integer_cost = 1024;
// Solvers cope with rows and costs between these sizes.
constexpr double least_tame_size = 1e-2;
constexpr double largest_tame_size = 1e7;
// In a row of larger terms, a solver's tolerance is below their rounding.
constexpr double largest_exact_row = 4e9;
// A cost must stay well above a solver's tolerance on reduced costs, unless that makes others too large.
constexpr double least_cost = 1e-3;
constexpr double largest_cost = 1e12;

bool is_tame(double size) { return size >= least_tame_size && size <= largest_tame_size; }

// Powers of 2 round nothing.
double nearest_power_of_two(double size) { return std::exp2(std::round(std::log2(size))); }

// In a row that has been scaled down, a solver's absolute tolerance can swallow a real difference, such as a minute
// between two times near 1e9, or one unit of a knapsack. So a linear row is not scaled down if its coefficients are
// ordinary or whole. A variable is scaled down only until its largest coefficient is 1, and the objective until its
// smallest term is.
void keep_small_differences(const ConeProgram& program, Units& units) {
  constexpr double ordinary = 1e4;
  std::vector<char> is_wild(program.rows(), 0);
  for_each_entry(program.A, [&](int row, int /*col*/, double value) {
    const double size = std::abs(value);
    if (size != std::floor(size) && (size > ordinary || size * ordinary < 1)) is_wild[row] = 1;
  });
  for (int row = 0; row < program.rows(); ++row) {
    if (is_wild[row] == 0 && units.rows[row] < largest_exact_row) units.rows[row] = std::min(units.rows[row], 1.0);
  }
  const auto limit = [](double& unit, double most) {
    unit = std::min(unit, std::max(1.0, nearest_power_of_two(most)));
  };
  for_each_entry(program.A, [&](int row, int col, double value) {
    if (value != 0) limit(units.variables[col], units.rows[row] / std::abs(value));
  });
  Interval costs{infinity, 0};
  for (int j = 0; j < program.variables(); ++j) {
    const double cost = std::abs(program.q[j]) * units.variables[j];
    if (cost > 0) costs = {std::min(costs.lower, cost), std::max(costs.upper, cost)};
  }
  if (costs.upper == 0) return;
  limit(units.objective, costs.lower);
  units.objective =
      std::min(units.objective, nearest_power_of_two(std::max(costs.lower / least_cost, costs.upper / largest_cost)));
}

Units rounded_units(const ConeProgram& program) {
  Units units = NaturalUnits(program).of(program);
  for (Vector* sizes : {&units.variables, &units.rows})
    std::ranges::transform(*sizes, sizes->begin(), nearest_power_of_two);
  for_each_cone(program.cones, [&](const Cone& cone, int first, int rows) {
    for_each_tie(cone, first, rows, [&](int row, Tie tie) { units.rows[row] = tie.size(units.rows); });
  });
  for (const int j : program.integers) units.variables[j] = 1;
  units.objective = nearest_power_of_two(units.objective) / (program.integers.empty() ? 1 : typical_integer_cost);
  if (std::ranges::all_of(program.cones, is_linear, &Cone::kind)) keep_small_differences(program, units);
  return units;
}

class ToNaturalUnits final : public ConeReduction {
 public:
  std::string name() const override { return "to_natural_units"; }
  bool accepts(const ConeProgram& program) const override {
    const Units units = rounded_units(program);
    const double cost = units.objective * (program.integers.empty() ? 1 : std::sqrt(typical_integer_cost));
    return !is_written_in(program, units) || !std::ranges::all_of(units.rows, is_tame) || !is_tame(cost);
  }

  ReducedProgram apply(const ConeProgram& program) const override {
    Units units = rounded_units(program);
    Recast recast(program);
    for_each_cone(program.cones, [&](const Cone& cone, int first, int rows) {
      recast.add_cone(single(cone));
      for (int row = first; row < first + rows; ++row) recast.take(row, row, 1 / units.rows[row]);
      if (cone.kind == ConeKind::exponential)
        recast.take(first, first + 1, exponential_shift(units, first) / units.rows[first]);
    });
    auto [result, mix] = std::move(recast).finish();
    const Vector& sizes = units.variables;
    double* value = result.A.values.data();
    for_each_entry(result.A, [&](int /*row*/, int col, double /*old*/) { *value++ *= sizes[col]; });
    value = result.P.values.data();
    for_each_entry(result.P,
                   [&](int row, int col, double /*old*/) { *value++ *= sizes[row] * sizes[col] / units.objective; });
    for (int j = 0; j < result.variables(); ++j) result.q[j] *= sizes[j] / units.objective;
    result.r /= units.objective;
    for (Buffer<double>* bounds : {&result.lower, &result.upper})
      std::transform(bounds->begin(), bounds->end(), sizes.begin(), bounds->begin(), std::divides());
    return {std::move(result), UnitNotes{std::move(units), std::move(mix)}};
  }

  void retrieve(const ConeProgram& /*original*/, const ReducedProgram& reduced, ConeSolution& solution) const override {
    const auto& [units, mix] = std::any_cast<const UnitNotes&>(reduced.notes);
    std::ranges::transform(solution.x, units.variables, solution.x.begin(), std::multiplies());
    solution.z = source_duals(mix, solution.z);
    for (double& dual : solution.z) dual *= units.objective;
    solution.bound *= units.objective;
  }

 private:
  struct UnitNotes {
    Units units;
    CscMatrix mix;
  };
};

}  // namespace

std::shared_ptr<const ConeReduction> to_natural_units() { return std::make_shared<ToNaturalUnits>(); }

}  // namespace vexity::presolve
