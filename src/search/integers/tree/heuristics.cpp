#include "search/integers/tree/heuristics.hpp"

#include <random>

namespace vexity::mip {
namespace {

// One step of a dive rounds this share of the fractional integers, and at least one.
constexpr double share_rounded_in_dive_step = 0.1;
constexpr int most_dive_steps = 100;
constexpr int most_pump_rounds = 20;
// Where the pump repeats a rounding, each integer is first moved at random by up to this much.
constexpr double pump_perturbation = 0.6;

std::vector<int> harmless_steps(const RowForm& form) {
  std::vector<int> may_rise(form.variables(), 1);
  std::vector<int> may_fall(form.variables(), 1);
  const auto lock_both_ways = [&](const Affine& row) {
    for (const Term& term : row.terms) may_rise[term.variable] = may_fall[term.variable] = 0;
  };
  const auto lock_one_way = [&](const Affine& row) {
    for (const auto [j, coefficient] : row.terms) (coefficient > 0 ? may_fall : may_rise)[j] = 0;
  };
  std::ranges::for_each(form.equalities, lock_both_ways);
  std::ranges::for_each(form.inequalities, lock_one_way);
  for (const CurvedCone& curved : form.cones) {
    // A larger leading entry only widens a second-order cone.
    const auto tail = curved.entries.begin() + (curved.cone.kind == ConeKind::second_order ? curved.heads() : 0);
    std::for_each(curved.entries.begin(), tail, lock_one_way);
    std::for_each(tail, curved.entries.end(), lock_both_ways);
  }
  std::vector<int> steps(form.variables());
  std::ranges::transform(may_rise, may_fall, steps.begin(), std::minus());
  return steps;
}

// The objective that draws the integers to the target: linear where that is at a bound, and otherwise a square.
void aim_at(ConstSpan target, const std::vector<int>& integers, ConeProgram& program) {
  std::ranges::fill(program.q, 0.0);
  std::vector<Triplet> squares;
  for (const int j : integers) {
    if (target[j] == program.lower[j] || target[j] == program.upper[j]) {
      program.q[j] = target[j] == program.lower[j] ? 1 : -1;
    } else {
      program.q[j] = -target[j];
      squares.push_back({j, j, 1});
    }
  }
  program.P = from_triplets(program.variables(), program.variables(), squares);
}

}  // namespace

Heuristics::Heuristics(NodeSolver& solver) : solver_(solver), harmless_step_(harmless_steps(solver.model().form)) {}

// Fixes the integer at the whole number nearest to the value, or failing that at its other neighbour.
bool Heuristics::fix_near(int j, double value) {
  Domain& domain = solver_.domain();
  const double nearest = std::clamp(std::round(value), domain.lower(j), domain.upper(j));
  const bool is_other_above = nearest == domain.lower(j) || (nearest < domain.upper(j) && value > nearest);
  const int mark = domain.mark();
  for (const double whole : {nearest, nearest + (is_other_above ? 1 : -1)}) {
    if (domain.fix(j, whole) && domain.propagate()) return true;
    domain.undo(mark);
  }
  return false;
}

// In x <= 1e9 z the relaxation's z is all but 0, and only rounding it the harmless way gives a feasible point.
bool Heuristics::fix_all_near(ConstSpan x, bool prefers_harmless) {
  std::vector<int> order = solver_.model().integers;
  std::erase_if(order, [&](int j) { return !std::isfinite(x[j]); });
  // A binary near 1 comes first, since setting one to 1 usually implies more than setting it to 0.
  std::ranges::stable_sort(order, std::greater(),
                           [&](int j) { return solver_.model().form.is_binary(j) ? x[j] : 0.5; });
  return std::ranges::all_of(order, [&](int j) {
    if (solver_.domain().is_fixed(j)) return true;
    const int step = prefers_harmless ? harmless_step_[j] : 0;
    return fix_near(j, step == 0 ? x[j] : step > 0 ? std::ceil(x[j]) : std::floor(x[j]));
  });
}

// An LP rules most roundings out at a small part of the cost of a conic solve.
void Heuristics::try_fixed_integers(const Context& context) {
  if (solver_.polyhedral() != nullptr && solver_.relax(Effort::node, nullptr, context).status == Status::infeasible)
    return;
  solver_.try_fixed_integers(context);
}

void Heuristics::complete(ConstSpan guess, const Context& context) {
  const int mark = solver_.domain().mark();
  if (fix_all_near(guess, false)) {
    solver_.fixes_all_integers() ? try_fixed_integers(context)
                                 : dive(solver_.relax(Effort::node, nullptr, context), context);
  }
  solver_.domain().undo(mark);
}

void Heuristics::round(ConstSpan x, const Context& context) {
  const int mark = solver_.domain().mark();
  const double objective_before = solver_.incumbent().objective;
  for (const bool prefers_harmless : {false, true}) {
    if (fix_all_near(x, prefers_harmless)) try_fixed_integers(context);
    solver_.domain().undo(mark);
    if (solver_.incumbent().objective < objective_before) return;
  }
}

// A retry rounds only the first integer, and the other way.
bool Heuristics::take_dive_step(ConstSpan x, Lead lead, bool is_retry) {
  const auto goes_up = [&](int j) {
    if (lead == Lead::incumbent) return solver_.incumbent().x[j] > x[j];
    return lead == Lead::upwards || std::round(x[j]) > x[j];
  };
  const auto branch_of = [&](int j, bool up) { return NewBound{j, up, up ? std::ceil(x[j]) : std::floor(x[j])}; };
  std::vector<int> order = solver_.model().integers;
  std::erase_if(order, [&](int j) { return distance_to_whole(x[j]) <= integrality_tolerance; });
  std::ranges::stable_sort(order, {}, [&](int j) { return std::abs(branch_of(j, goes_up(j)).limit - x[j]); });
  if (!solver_.narrow(branch_of(order[0], goes_up(order[0]) != is_retry))) return false;
  for (int k = 1; !is_retry && k < share_rounded_in_dive_step * length(order); ++k) {
    const int mark = solver_.domain().mark();
    if (!solver_.narrow(branch_of(order[k], goes_up(order[k])))) solver_.domain().undo(mark);
  }
  return true;
}

void Heuristics::dive(Relaxed relaxed, const Context& context) {
  constexpr std::array leads = {Lead::upwards, Lead::nearest, Lead::incumbent};
  Lead lead = leads[dives_++ % leads.size()];
  if (lead == Lead::incumbent && !solver_.incumbent().exists()) lead = Lead::upwards;
  Domain& domain = solver_.domain();
  const int start = domain.mark();
  for (int step = 0; step < most_dive_steps && relaxed.status == Status::optimal && !context.is_exhausted(); ++step) {
    if (is_whole(relaxed.x, solver_.model().integers)) {
      solver_.try_integers(relaxed.x, context);
      break;
    }
    const int mark = domain.mark();
    Relaxed next;
    for (const bool is_retry : {false, true}) {
      domain.undo(mark);
      if (take_dive_step(relaxed.x, lead, is_retry)) next = solver_.relax(Effort::node, &relaxed, context);
      if (next.value >= solver_.cutoff()) next.status = Status::infeasible;
      if (next.status == Status::optimal) break;
    }
    relaxed = std::move(next);
  }
  domain.undo(start);
}

void Heuristics::pump(Vector x, const Context& context) {
  const SearchModel& model = solver_.model();
  Domain& domain = solver_.domain();
  ConeProgram nearest = model.plain;
  impose(domain, model.form, nearest);
  std::minstd_rand random;
  std::vector<Vector> targets;
  for (int round = 0; round < most_pump_rounds && !solver_.incumbent().exists(); ++round) {
    const int mark = domain.mark();
    if (fix_all_near(x, false)) try_fixed_integers(context);
    Vector target(x.size(), 0.0);
    for (const int j : model.integers) target[j] = std::clamp(std::round(x[j]), domain.lower(j), domain.upper(j));
    domain.undo(mark);
    if (solver_.incumbent().exists()) return;
    if (std::ranges::count(targets, target) > 0) {
      for (const int j : model.integers) x[j] += pump_perturbation * (2.0 * random() / std::minstd_rand::max() - 1);
      continue;
    }
    aim_at(targets.emplace_back(std::move(target)), model.integers, nearest);
    ConeSolution projection = solve_continuous(nearest, model.task, context).solution;
    if (!has_solution(projection.status)) return;
    x = std::move(projection.x);
  }
}

}  // namespace vexity::mip
