#include "search/integers/relaxations/polyhedral.hpp"

#include "cone/units/natural_units.hpp"

namespace vexity::mip {
namespace {

// In the solver's units, the objective has about this size, and no cost exceeds the second number.
constexpr double scaled_objective_size = 100;
constexpr double largest_scaled_cost = 1e4;
// A cut is added if it is violated by the first of these in the solver's units, and by that share of the worst one.
constexpr double least_violation = 1e-8;
constexpr double least_share_of_violation = 0.1;
// The duals of a cone give no cut if their part in the Lagrangian is below this share of the largest part.
constexpr double least_share_of_duals = 1e-7;
// The rounds of cuts at one node. A solution whose integers are whole gets more, as it would otherwise need a conic
// solve.
constexpr int rounds_at_node = 1;
constexpr int rounds_at_whole_point = 10;
constexpr int least_rounds_at_root = 3;
constexpr int rounds_at_root = 50;
// A node also goes on while its last round has gained this share of what it still lacks to the cutoff.
constexpr double share_of_way_to_cutoff = 0.5;
// The root ends its rounds when one gains less than this share of what all have gained.
constexpr double least_share_of_root_gain = 0.01;
constexpr int most_probe_iterations = 200;
// A simplex method that has not ended after so many iterations for each row is taken to cycle.
constexpr int most_iterations_per_row = 100;

}  // namespace

Units simplex_units(const RowForm& form, ConstSpan root) {
  const ConeProgram program = form.program();
  Units units = NaturalUnits(program).of(program);
  for (int j = 0; j < form.variables(); ++j)
    units.variables[j] = form.is_integer[j] != 0 ? 1 : std::max(units.variables[j], std::abs(root[j]));
  double largest_cost = 0;
  double terms = 0;
  for (const auto [j, cost] : form.objective.terms) {
    largest_cost = std::max(largest_cost, std::abs(cost) * units.variables[j]);
    terms += std::abs(cost * root[j]);
  }
  units.objective = largest_cost == 0
                        ? 1
                        : std::clamp(terms / scaled_objective_size, largest_cost / largest_scaled_cost, largest_cost);
  return units;
}

PolyhedralRelaxation::PolyhedralRelaxation(const RowForm& form, const Units& units, std::unique_ptr<LinearModel> model)
    : form_(form), units_(units), integers_(form.integers()), lp_(form, units, std::move(model)) {
  std::vector<Affine> cuts;
  for (const CurvedCone& curved : form.cones) cutters_.emplace_back(curved, form, units.variables).add_first_cuts(cuts);
  const Domain bounds(form);
  std::erase_if(cuts, [&](const Affine& cut) { return bounds.range_of(cut).lower >= 0; });
  lp_.add_cuts(std::move(cuts), true);
}

bool PolyhedralRelaxation::learn(ConstSpan z) {
  if (z.empty()) return false;
  Vector parts;
  int row = form_.linear_rows();
  for (const CurvedCone& curved : form_.cones) {
    double& part = parts.emplace_back();
    for (const Affine& entry : curved.entries) part += std::abs(z[row++]) * entry.magnitude_at(units_.variables);
  }
  const double least_part = least_share_of_duals * linalg::largest(parts);
  std::vector<Affine> cuts;
  row = form_.linear_rows();
  for (int k = 0; k < length(cutters_); ++k) {
    const int rows = length(form_.cones[k].entries);
    if (parts[k] > least_part) cutters_[k].add_dual_cuts(z.subspan(row, rows), cuts);
    row += rows;
  }
  const bool has_cuts = !cuts.empty();
  lp_.add_cuts(std::move(cuts));
  return has_cuts;
}

bool PolyhedralRelaxation::separate(ConstSpan x) {
  std::vector<Affine> cuts;
  for (const ConeCutter& cutter : cutters_) cutter.separate(x, cuts);
  double worst = 0;
  for (const Affine& cut : cuts) worst = std::max(worst, cut.is_constant() ? 0 : lp_.violation(cut, x));
  const double enough = std::max(least_violation, least_share_of_violation * worst);
  std::erase_if(cuts, [&](const Affine& cut) { return cut.is_constant() || !(lp_.violation(cut, x) > enough); });
  const bool has_cuts = !cuts.empty();
  lp_.add_cuts(std::move(cuts));
  return has_cuts;
}

Relaxed PolyhedralRelaxation::solve(const Domain& domain, const Request& request, const Context& context) {
  if (request.effort == Effort::probe) return lp_.solve(domain, request.cutoff, most_probe_iterations, context);
  const auto solve_lp = [&] {
    lp_.remove_idle_cuts();
    return lp_.solve(domain, request.cutoff, most_iterations_per_row * (lp_.rows() + form_.variables()), context);
  };
  Relaxed relaxed = solve_lp();
  const double first_value = relaxed.value;
  double gain = infinity;
  for (int round = 0; relaxed.status == Status::optimal; ++round) {
    const bool root_gains =
        request.effort == Effort::root && round < rounds_at_root &&
        (round < least_rounds_at_root || gain > least_share_of_root_gain * (relaxed.value - first_value));
    const bool nears_cutoff =
        round < rounds_at_whole_point && round > 0 && gain > share_of_way_to_cutoff * (request.cutoff - relaxed.value);
    const int rounds = is_whole(relaxed.x, integers_) ? rounds_at_whole_point : rounds_at_node;
    if (!(root_gains || nears_cutoff || round < rounds) || !separate(relaxed.x)) break;
    Relaxed next = solve_lp();
    if (next.status == Status::failed) break;
    gain = next.value - relaxed.value;
    relaxed = std::move(next);
  }
  return relaxed;
}

}  // namespace vexity::mip
