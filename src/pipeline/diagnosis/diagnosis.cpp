#include <vexity/atoms/affine.hpp>
#include <vexity/atoms/functions.hpp>
#include <vexity/pipeline/problem.hpp>

#include "base/deadline.hpp"
#include "base/fail.hpp"
#include "cone/membership.hpp"
#include "expr/nodes/constant.hpp"
#include "lower/lower.hpp"
#include "pipeline/diagnosis/requirements.hpp"
#include "solvers/checked_solver.hpp"

namespace vexity {
namespace detail {
namespace {

using Member = Requirements::Member;
using Members = Requirements::Members;

Members together(Members first, std::span<const Member> second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

class ConflictSearch {
 public:
  ConflictSearch(Requirements& requirements, const SolveOptions& options)
      : requirements_(requirements), options_(options) {}

  bool was_decisive() const { return was_decisive_; }

  Members run() {
    Members conflict = shrink({}, likeliest_first(requirements_.all()));
    // A constraint may be in the conflict only for the domain of a function in it.
    bool weakened = false;
    for (const Member member : Members(conflict)) {
      const Members domains = Deadline::has_passed() ? Members() : requirements_.domains_within(member);
      Members others = conflict;
      std::erase(others, member);
      if (domains.empty() || !is_infeasible(together(others, domains))) continue;
      conflict = together(others, shrink(others, domains));
      weakened = true;
    }
    return weakened ? shrink({}, conflict) : conflict;
  }

 private:
  Solution solve_parts(const std::vector<Requirements::Part>& parts) const {
    std::vector<Constraint> constraints;
    constraints.reserve(parts.size());
    for (const Requirements::Part& part : parts) constraints.push_back(part.constraint);
    return satisfy(std::move(constraints)).solve(options_);
  }

  bool is_infeasible(const Members& members) {
    if (members.empty()) return false;
    const Status status = Deadline::has_passed() ? Status::limit : solve_parts(requirements_.parts(members)).status();
    was_decisive_ = was_decisive_ && (status == Status::infeasible || has_solution(status));
    return status == Status::infeasible;
  }

  // By weight in a certificate. Those without weight are left out if the rest is still infeasible.
  Members likeliest_first(const Members& members) {
    const std::vector<Requirements::Part> parts = requirements_.parts(members);
    const Solution solution = solve_parts(parts);
    if (solution.status() != Status::infeasible || solution.problem_class().starts_with("MI")) return members;
    const Outcome& outcome = outcome_of(solution);
    const std::vector<Dual>& duals = outcome.answer.get(outcome).answer.duals;
    std::vector<std::pair<double, Member>> weighed;
    for (std::size_t k = 0; k < parts.size(); ++k) {
      Eigen::MatrixXd sizes = duals[k].real.cwiseAbs();
      if (duals[k].imaginary.size() > 0) sizes += duals[k].imaginary.cwiseAbs();
      const Index count = std::ssize(parts[k].members);
      for (Index j = 0; j < count; ++j)
        weighed.emplace_back(-sizes.reshaped(sizes.size() / count, count).col(j).sum(), parts[k].members[j]);
    }
    std::ranges::sort(weighed);
    Members ordered;
    Members heavy;
    for (const auto& [weight, member] : weighed) {
      ordered.push_back(member);
      if (weight < 1e-6 * weighed[0].first) heavy.push_back(member);
    }
    const bool decisive = was_decisive_;
    const bool suffice = heavy.size() < ordered.size() && is_infeasible(heavy);
    was_decisive_ = decisive;
    return suffice ? heavy : ordered;
  }

  // QuickXplain (Junker, 2004): a minimal part of the candidates that conflicts with the background, as all of them do.
  // NOLINTNEXTLINE(misc-no-recursion): the depth is the logarithm of their number
  Members shrink(const Members& background, std::span<const Member> candidates) {
    if (candidates.size() > 1 && Deadline::has_passed()) was_decisive_ = false;
    if (candidates.size() <= 1 || Deadline::has_passed()) return {candidates.begin(), candidates.end()};
    const auto first = candidates.first(candidates.size() / 2);
    const Members with_first = together(background, first);
    if (is_infeasible(with_first)) return shrink(background, first);
    Members of_second = shrink(with_first, candidates.subspan(first.size()));
    const Members with_second = together(background, of_second);
    return is_infeasible(with_second) ? of_second : together(shrink(with_second, first), of_second);
  }

  Requirements& requirements_;
  const SolveOptions& options_;
  bool was_decisive_ = true;
};

// Appends the constraint with a slack for each piece, which it returns.
Expr add_elastic(const Constraint& rigid, Index pieces, bool geometric, std::vector<Constraint>& constraints) {
  const Relation relation = rigid.relation();
  const Expr& left = rigid.left();
  const Expr& right = rigid.right();
  if (geometric) {
    const Variable factor(pieces, {.lower = 1, .positive = true});
    if (relation != Relation::greater_equal) constraints.push_back(left <= multiply(right, factor));
    if (relation != Relation::less_equal) constraints.push_back(right <= multiply(left, factor));
    return factor;
  }
  if (relation == Relation::equal) {
    const Variable gain(pieces, {.complex = left.is_complex() || right.is_complex()});
    constraints.push_back(left == right + gain);
    return gain;
  }
  const Variable slack(pieces, {.lower = 0});
  if (compares(relation)) {
    constraints.push_back(relation == Relation::less_equal ? left - slack <= right : left + slack >= right);
  } else if (relation == Relation::semidefinite) {
    constraints.emplace_back(relation, left + slack * sparse_identity(left.rows()), 0);
  } else {
    Eigen::VectorXd axis = Eigen::VectorXd::Unit(left.rows(), 0);
    if (relation == Relation::rotated_second_order) axis(1) = 1;
    if (relation == Relation::exponential || relation == Relation::power)
      std::ranges::copy(centre_of(lower::cone_of(rigid)), axis.begin());
    constraints.emplace_back(relation, left + axis * slack.transpose(), 0, rigid.exponent());
  }
  return slack;
}

std::vector<Relaxation> least_relaxation(const Requirements& requirements, const SolveOptions& options) {
  const bool geometric = requirements.is_geometric();
  std::vector<Constraint> constraints;
  Members elastic;
  std::vector<Expr> slacks;
  std::vector<Expr> sizes;
  for (const auto& [members, constraint] : requirements.parts(requirements.all())) {
    if (!requirements.can_give_way(members[0])) {
      constraints.push_back(constraint);
      continue;
    }
    const Expr slack = add_elastic(constraint, std::ssize(members), geometric, constraints);
    sizes.push_back(slack.range().is_nonnegative() ? slack : abs(slack));
    slacks.push_back(slack.is_complex() ? sizes.back() : slack);
    elastic = together(std::move(elastic), members);
  }
  if (elastic.empty()) return {};
  const Expr size = vstack(std::move(sizes));
  const Expr slack = vstack(std::move(slacks));
  std::vector<Relaxation> relaxation;
  Eigen::VectorXd weights = Eigen::VectorXd::Ones(size.size());
  // Small amounts drown in the error of large ones, so they are sought again with the large ones granted.
  for (double noise = infinity; noise > 100 * options.tolerance;) {
    const Solution solution = minimize(sum(multiply(weights, size)), constraints).solve(options);
    if (!has_solution(solution.status())) return {};
    const Eigen::VectorXd amounts = solution.value(slack);
    noise = geometric ? 0 : std::max(1e-7 * solution.objective(), options.tolerance);
    const std::size_t before = relaxation.size();
    for (Index k = 0; k < amounts.size(); ++k) {
      if (weights(k) == 0 || std::abs(amounts(k)) <= (geometric ? 1 + 1e-6 : noise)) continue;
      relaxation.push_back({requirements.describe(elastic[k]), amounts(k)});
      constraints.push_back(size(k) <= std::abs(amounts(k)) + noise);
      weights(k) = 0;
    }
    if (relaxation.size() == before) break;
  }
  return relaxation;
}

}  // namespace
}  // namespace detail

Diagnosis diagnose(const Solution& solution, const SolveOptions& options) {
  using namespace detail;
  if (solution.status() != Status::infeasible)
    fail<ValueError>("only an infeasible problem has a conflict, but the status is {}", to_string(solution.status()));
  validate(options);
  const Deadline deadline(options.time_limit, options.cancel);
  Requirements requirements(outcome_of(solution));
  Diagnosis diagnosis;
  SolveOptions briefly = options;
  briefly.time_limit /= 3;
  diagnosis.relaxation = least_relaxation(requirements, briefly);
  ConflictSearch search(requirements, options);
  Members conflict = search.run();
  std::ranges::sort(conflict);
  for (const Member member : conflict) diagnosis.conflict.push_back(requirements.describe(member));
  diagnosis.in_factors = requirements.is_geometric();
  diagnosis.is_minimal = search.was_decisive();
  return diagnosis;
}

std::string to_string(const Diagnosis& diagnosis) {
  constexpr std::size_t most_lines = 20;
  const auto listed = [&](const auto& items, const auto& line) {
    std::string text;
    for (std::size_t k = 0; k < std::min(items.size(), most_lines); ++k) text += "  " + line(items[k]) + "\n";
    return items.size() > most_lines ? text + fmt::format("  ... and {} more\n", items.size() - most_lines) : text;
  };
  std::string text = diagnosis.is_minimal ? "these cannot all hold, and without any one the rest can\n"
                                          : "these cannot all hold; fewer of them may conflict too\n";
  text += listed(diagnosis.conflict, [](const Requirement& requirement) { return requirement.text; });
  if (diagnosis.relaxation.empty()) return text + "no relaxation was found that makes the problem feasible\n";
  return text + "the least relaxation that makes the problem feasible\n" +
         listed(diagnosis.relaxation, [&](const Relaxation& change) {
           return fmt::format("by {}{:.6g}: {}", diagnosis.in_factors ? "a factor of " : "", change.amount,
                              change.requirement.text);
         });
}

}  // namespace vexity
