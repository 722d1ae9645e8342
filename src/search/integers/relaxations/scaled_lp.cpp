#include "search/integers/relaxations/scaled_lp.hpp"

namespace vexity::mip {
namespace {

// A row is scaled to its largest continuous term, so that a large M does not hide that term. But no term may then
// exceed this.
constexpr double largest_scaled_term = 1e5;
// A reduced cost below this, relative to its terms or in the solver's units, is noise.
constexpr double simplex_noise = 1e-8;
// The value of an LP may be off by this share of the magnitudes of its terms.
constexpr double error_of_value = 1e-11;
// The solver stops this far beyond the cutoff, relatively, so that the checked bound reaches it too.
constexpr double overshoot_of_cutoff = 1e-8;
// A cut is idle if its slack, in the solver's units, is above the first of these for so many solves in a row. Idle cuts
// are removed once they make up a share of the rows, since each removal costs a factorization.
constexpr double idle_slack = 1e-7;
constexpr int idle_solves_to_remove = 10;
constexpr double idle_share_to_remove = 0.1;
// The solver's search takes 1e-6 of an integer as 0, so it can go wrong where an integer's term is this many times
// the rest of its row.
constexpr double widest_searched_row = 1e5;
// The work of a solve, as measured on HiGHS.
constexpr double work_of_call = 3e5;
constexpr double call_work_per_entry = 100;
constexpr double call_work_per_line = 1000;
constexpr double pivot_work_per_line = 100;

}  // namespace

ScaledLp::ScaledLp(const RowForm& form, const Units& units, std::unique_ptr<LinearModel> model)
    : form_(form),
      units_(units),
      model_(std::move(model)),
      lower_(form.variables(), -infinity),
      upper_(form.variables(), infinity),
      lagrangian_(form.variables()) {
  Vector costs(form.variables(), 0.0);
  for (const auto [j, cost] : form.objective.terms) costs[j] = cost * units.variables[j] / units.objective;
  model_->add_columns(costs);
  add_rows(form.equalities, true, true);
  add_rows(form.inequalities, false, true);
}

double ScaledLp::unit_of(const Affine& row) const {
  double largest = 0;
  double largest_continuous = 0;
  for (const auto [j, coefficient] : row.terms) {
    const double size = std::abs(coefficient) * units_.variables[j];
    largest = std::max(largest, size);
    if (form_.is_integer[j] == 0) largest_continuous = std::max(largest_continuous, size);
  }
  return largest_continuous > 0 ? std::max(largest_continuous, largest / largest_scaled_term) : largest;
}

void ScaledLp::add_cuts(std::vector<Affine> cuts, bool is_lasting) { add_rows(std::move(cuts), false, is_lasting); }

void ScaledLp::add_rows(std::vector<Affine> rows, bool is_equality, bool is_lasting) {
  LinearRows scaled;
  for (Affine& row : rows) {
    const double unit = unit_of(row);
    if (!(unit > 0) || !std::isfinite(row.magnitude_at(units_.variables))) continue;
    for (const auto [j, coefficient] : row.terms) {
      scaled.columns.push_back(j);
      scaled.values.push_back(coefficient * units_.variables[j] / unit);
    }
    scaled.starts.push_back(length(scaled.columns));
    scaled.lower.push_back(-row.constant / unit);
    scaled.upper.push_back(is_equality ? scaled.lower.back() : infinity);
    entries_ += length(row.terms);
    rows_.push_back({std::move(row), unit, is_equality, is_lasting});
  }
  if (scaled.count() > 0) model_->add_rows(scaled);
}

void ScaledLp::remove_idle_cuts() {
  const auto is_idle = [](const Row& row) { return row.idle_solves >= idle_solves_to_remove; };
  std::vector<int> idle;
  for (int i = 0; i < rows(); ++i) {
    if (is_idle(rows_[i])) idle.push_back(i);
  }
  if (length(idle) <= idle_share_to_remove * rows()) return;
  for (const int i : idle) entries_ -= length(rows_[i].affine.terms);
  model_->remove_rows(idle);
  std::erase_if(rows_, is_idle);
}

void ScaledLp::note_idle_cuts(ConstSpan x) {
  for (int i = 0; i < rows(); ++i) {
    Row& row = rows_[i];
    if (row.is_lasting) continue;
    row.idle_solves = answer_.duals[i] == 0 && row.affine.at(x) > idle_slack * row.unit ? row.idle_solves + 1 : 0;
  }
}

void ScaledLp::impose(const Domain& domain) {
  std::vector<int> changed;
  Vector lower;
  Vector upper;
  for (int j = 0; j < form_.variables(); ++j) {
    const bool is_taken = form_.is_integer[j] != 0 || domain.is_fixed(j);
    const double least = is_taken ? domain.lower(j) : form_.lower[j];
    const double most = is_taken ? domain.upper(j) : form_.upper[j];
    if (least == lower_[j] && most == upper_[j]) continue;
    changed.push_back(j);
    lower.push_back((lower_[j] = least) / units_.variables[j]);
    upper.push_back((upper_[j] = most) / units_.variables[j]);
  }
  if (!changed.empty()) model_->set_bounds(changed, lower, upper);
}

void ScaledLp::subtract_rows(double factor, ConstSpan x) {
  for (int i = 0; i < rows(); ++i) {
    const double dual = answer_.duals[i];
    if (dual > 0 || (dual < 0 && rows_[i].is_equality))
      lagrangian_.add(-factor * dual / rows_[i].unit, rows_[i].affine, x);
  }
}

Relaxed ScaledLp::solve(const Domain& domain, double cutoff, int most_iterations, const Context& context) {
  impose(domain);
  const double scaled_cutoff = scaled_objective(cutoff);
  model_->solve(scaled_cutoff + overshoot_of_cutoff * std::abs(scaled_cutoff),
                std::min(most_iterations, context.iterations.left().value_or(most_iterations)), context.deadline,
                answer_);
  context.iterations.spend(answer_.iterations);
  const double lines = rows() + form_.variables();
  work_ += work_of_call + call_work_per_entry * entries_ +
           (call_work_per_line + pivot_work_per_line * answer_.iterations) * lines;
  if (answer_.status == Status::failed || answer_.status == Status::unbounded) return {};

  Relaxed relaxed{.x = answer_.x};
  std::ranges::transform(relaxed.x, units_.variables, relaxed.x.begin(), std::multiplies());
  lagrangian_.clear();
  if (answer_.status == Status::infeasible) {
    subtract_rows(1, relaxed.x);
    if (!proves_infeasible(lagrangian_, relaxed.x, domain)) return {};
    return {.status = Status::infeasible, .bound = infinity, .value = infinity};
  }
  lagrangian_.add(1, form_.objective, relaxed.x);
  relaxed.value = lagrangian_.value;
  subtract_rows(units_.objective, relaxed.x);
  relaxed.bound = relaxed.bound_of_slopes = dual_bound(lagrangian_, relaxed.x, domain, units_, simplex_noise);
  relaxed.slopes = lagrangian_.slopes.value;
  if (answer_.status == Status::optimal) {
    relaxed.error = error_of_value * lagrangian_.magnitude;
    note_idle_cuts(relaxed.x);
  }
  if (relaxed.bound >= cutoff) {
    relaxed.status = Status::infeasible;
  } else if (answer_.status == Status::optimal && std::isfinite(relaxed.bound)) {
    relaxed.status = Status::optimal;
  } else if (context.is_exhausted()) {
    relaxed.status = Status::limit;
  }
  return relaxed;
}

bool ScaledLp::is_fit_for_search() const {
  return std::ranges::none_of(rows_, [&](const Row& row) {
    Interval of_integers{infinity, 0};
    double largest_continuous = 0;
    for (const auto [j, coefficient] : row.affine.terms) {
      const double size = std::abs(coefficient) * units_.variables[j];
      if (form_.is_integer[j] != 0)
        of_integers = {std::min(of_integers.lower, size), std::max(of_integers.upper, size)};
      if (form_.is_integer[j] == 0) largest_continuous = std::max(largest_continuous, size);
    }
    return row.is_lasting &&
           of_integers.upper > widest_searched_row * (largest_continuous > 0 ? largest_continuous : of_integers.lower);
  });
}

LinearSearchAnswer ScaledLp::search(const Domain& domain, LinearSearch search, const Deadline& deadline) {
  impose(domain);
  const auto unscaled = [&](double value) { return value * units_.objective + form_.objective.constant; };
  search.cutoff = scaled_objective(search.cutoff);
  search.goes_on = [&, goes_on = search.goes_on](int nodes, double bound) { return goes_on(nodes, unscaled(bound)); };
  search.take_point = [&, take_point = search.take_point](Span x) {
    std::ranges::transform(x, units_.variables, x.begin(), std::multiplies());
    take_point(x);
  };
  LinearSearchAnswer answer = model_->search(search, deadline);
  answer.bound = unscaled(answer.bound);
  return answer;
}

}  // namespace vexity::mip
