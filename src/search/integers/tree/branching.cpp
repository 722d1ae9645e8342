#include "search/integers/tree/branching.hpp"

namespace vexity::mip {
namespace {

// In the product of a branch's two rises, each counts as at least this share of the mean, so that a 0 on one side does
// not hide the other.
constexpr double least_share_of_mean_rise = 1e-4;
// A variable's pseudo-costs are trusted after so many observations each way. A conic probe costs as much as a node, and
// an LP's much less.
constexpr int reliable_with_lps = 4;
constexpr int reliable_with_cones = 1;
// Strong branching at a node ends after so many probes without a better candidate.
constexpr int lookahead = 4;
// The probes of a search are at most this many, plus the second number for each node.
constexpr int first_probes = 100;
constexpr double probes_per_node = 0.25;

}  // namespace

void PseudoCosts::record(NewBound branch, double distance, double rise) {
  if (!(distance > integrality_tolerance) || !std::isfinite(rise)) return;
  add(news_.emplace_back(Observation{branch.variable, branch.up, std::max(rise, 0.0) / distance}));
}

void PseudoCosts::add(const Observation& observation) {
  for (Mean* mean : {&of_variable_[2 * observation.variable + (observation.up ? 1 : 0)], &of_all_}) {
    mean->sum += observation.rise_per_unit;
    ++mean->count;
  }
}

int PseudoCosts::observations(int variable) const {
  return std::min(of_variable_[2 * variable].count, of_variable_[2 * variable + 1].count);
}

double PseudoCosts::estimate(int variable, bool up) const {
  if (of_all_.sum == 0) return 1;
  const Mean& own = of_variable_[2 * variable + (up ? 1 : 0)];
  const Mean& mean = own.count > 0 ? own : of_all_;
  return mean.sum / mean.count;
}

double PseudoCosts::score(double down_rise, double up_rise) const {
  const double floor = of_all_.sum == 0 ? 0 : least_share_of_mean_rise * of_all_.sum / of_all_.count;
  return std::max(down_rise, floor) * std::max(up_rise, floor);
}

Split Brancher::split_at(int variable, double value) const {
  const Domain& domain = solver_.domain();
  return {variable, std::clamp(std::floor(value), domain.lower(variable), domain.upper(variable) - 1)};
}

Split Brancher::choose_blindly() const { return split_nearly_whole(Vector(solver_.model().form.variables(), 0.0)); }

// A variable that is all but whole is still a candidate, since a large coefficient can hide a gap behind it.
Split Brancher::split_nearly_whole(ConstSpan x) const {
  int chosen = -1;
  for (const int j : solver_.model().integers) {
    if (solver_.domain().is_fixed(j)) continue;
    if (chosen < 0 || distance_to_whole(x[j]) > distance_to_whole(x[chosen])) chosen = j;
  }
  return split_at(chosen, x[chosen]);
}

bool Brancher::may_probe() const { return probes_ < first_probes + probes_per_node * choices_; }

Split Brancher::choose(const Relaxed& relaxed, const Context& context) {
  ++choices_;
  const Vector& x = relaxed.x;
  std::vector<std::pair<double, int>> candidates;
  for (const int j : solver_.model().integers) {
    if (solver_.domain().is_fixed(j) || distance_to_whole(x[j]) <= integrality_tolerance) continue;
    const double fraction = x[j] - std::floor(x[j]);
    candidates.emplace_back(
        costs_.score(fraction * costs_.estimate(j, false), (1 - fraction) * costs_.estimate(j, true)), j);
  }
  if (candidates.empty()) return split_nearly_whole(x);
  std::ranges::stable_sort(candidates, std::greater(), &std::pair<double, int>::first);
  const int reliable = solver_.polyhedral() != nullptr ? reliable_with_lps : reliable_with_cones;
  Split best;
  double best_score = -infinity;
  int probes_in_vain = 0;
  for (auto [score, j] : candidates) {
    Split split = split_at(j, x[j]);
    if (costs_.observations(j) < reliable && may_probe() && !context.is_exhausted()) {
      score = probe(split, relaxed, context);
      if (std::ranges::max(split.bounds) >= solver_.cutoff()) return split;
      ++probes_in_vain;
    }
    if (score > best_score) {
      best = split;
      best_score = score;
      probes_in_vain = 0;
    }
    if (probes_in_vain >= lookahead) break;
  }
  return best;
}

double Brancher::probe(Split& split, const Relaxed& parent, const Context& context) {
  ++probes_;
  std::array<double, 2> rises{};
  for (const bool up : {true, false}) {
    const NewBound branch = split.child(up);
    const int mark = solver_.domain().mark();
    Relaxed child{.bound = infinity, .value = infinity};
    if (solver_.narrow(branch)) child = solver_.relax(Effort::probe, &parent, context);
    solver_.domain().undo(mark);
    split.bounds[up ? 1 : 0] = solver_.bound_from(child);
    const double rise =
        std::min(child.status == Status::optimal ? child.value : child.bound, solver_.cutoff()) - parent.value;
    costs_.record(branch, std::abs(branch.limit - parent.x[split.variable]), rise);
    rises[up ? 1 : 0] = std::max(rise, 0.0);
    if (split.bounds[up ? 1 : 0] >= solver_.cutoff()) break;
  }
  return costs_.score(rises[0], rises[1]);
}

}  // namespace vexity::mip
