#include "pipeline/verifier.hpp"

#include <random>

#include <vexity/rewrite/reductions.hpp>

#include "base/deadline.hpp"
#include "linalg/vectors.hpp"

namespace vexity::detail {
namespace {

// One constraint of the user's can be thousands of cones, whose residuals add up.
constexpr double allowance = 100;

}  // namespace

Verifier::Verifier(const Compilation& compilation, const ConeProgram& program)
    : compilation_(compilation),
      program_(program),
      constraints_(complex_to_real()->apply(compilation.model()).model.constraints),
      gauge_(constraints_),
      objective_slot_(evaluator_.add(compilation.model().objective)) {
  std::size_t pieces = 1;
  for (const Constraint& constraint : constraints_) {
    const int left = evaluator_.add(constraint.left());
    sides_.emplace_back(left, evaluator_.add(constraint.right()));
    pieces += ConstraintGauge::pieces(constraint);
  }
  state_ = evaluator_.make_state();
  violations_.resize(pieces);
  sensitivities_.resize(pieces);
  for (const Evaluator::Input& input : evaluator_.inputs()) {
    if (input.leaf.node().kind() == Kind::variable) point_.resize(point_.size() + input.count);
  }
}

void Verifier::load(const ConeSolution& solution) {
  std::optional<Answer> answer;
  if (!compilation_.keeps_values())
    answer = compilation_.retrieve(Answer::Kind::solution, solution.x, {}, outcome_->parameter_slots);
  auto saved = point_.begin();
  for (const Evaluator::Input& input : evaluator_.inputs()) {
    const bool is_variable = input.leaf.node().kind() == Kind::variable;
    const double* numbers = nullptr;
    if (!is_variable) {
      numbers = outcome_->numbers_of(input.leaf);
    } else if (answer) {
      if (const Eigen::MatrixXd* found = answer->values.numbers_of(input.leaf)) numbers = found->data();
    } else if (const int first = compilation_.lowering().columns().first_of(input.leaf.node()); first >= 0) {
      numbers = solution.x.data() + first;
    }
    double* slots = state_.slots.data() + input.slot;
    numbers != nullptr ? std::copy_n(numbers, input.count, slots) : std::fill_n(slots, input.count, 0.0);
    if (is_variable) saved = std::copy_n(slots, input.count, saved);
  }
}

template <class Visit>
void Verifier::measure(double objective, Visit visit) {
  evaluator_.run(state_, outcome_->edge_slack);
  std::size_t number = 0;
  for (std::size_t index = 0; index < constraints_.size(); ++index) {
    const Constraint& constraint = constraints_[index];
    const Operand left{state_.slots.data() + sides_[index].first, constraint.left().shape()};
    const Operand right{state_.slots.data() + sides_[index].second, constraint.right().shape()};
    for (Index piece = 0, count = ConstraintGauge::pieces(constraint); piece < count; ++piece) {
      visit(number++, std::optional(index), piece, gauge_.measure(constraint, left, right, piece));
    }
  }
  const double difference = std::abs(state_.slots[objective_slot_] - objective);
  visit(number, std::optional<std::size_t>(), Index{0},
        ConstraintGauge::Piece{std::isnan(difference) ? infinity : difference, std::abs(objective)});
}

void Verifier::find_sensitivities(double objective, double step) {
  linalg::set_zero(sensitivities_);
  for (int trial = 0; trial < 8; ++trial) {
    // Pairs of opposite moves, the first with all signs alike.
    std::minstd_rand signs(trial / 2 + 1);
    auto saved = point_.begin();
    for (const Evaluator::Input& input : evaluator_.inputs()) {
      for (int k = 0; k < input.count && input.leaf.node().kind() == Kind::variable; ++k, ++saved) {
        const bool up = (trial < 2 || (signs() >> 10) % 2 == 0) == (trial % 2 == 0);
        state_.slots[input.slot + k] = *saved + (up ? step : -step) * (1 + std::abs(*saved));
      }
    }
    measure(objective, [&](std::size_t number, auto /*constraint*/, Index /*entry*/, ConstraintGauge::Piece piece) {
      if (std::isfinite(piece.violation))
        sensitivities_[number] = std::max(sensitivities_[number], std::abs(piece.violation - violations_[number]));
    });
  }
}

// The argument of a function is a row of the program, and is as uncertain as the terms of that row are large.
double Verifier::widest_edge() const {
  return std::max(1.0, linalg::largest(point_)) * std::max(1.0, linalg::largest(program_.A.values));
}

double Verifier::error(const ConeSolution& solution, double tolerance) {
  // A function's value may need a solve, and a point that was found in time must not be lost to that.
  const Deadline::Suspended unhurried;
  load(solution);
  const double objective = compilation_.objective(solution.objective);
  double worst = 0;
  const auto survey = [&](bool with_sensitivities) {
    worst = 0;
    double worst_of_constraints = 0;
    outcome_->violation = {};
    measure(objective,
            [&](std::size_t number, std::optional<std::size_t> constraint, Index entry, ConstraintGauge::Piece piece) {
              violations_[number] = piece.violation;
              double error = piece.violation / (allowance * (1 + piece.size) +
                                                (with_sensitivities ? sensitivities_[number] / tolerance : 0));
              // A function is infinite here, and finite next to it.
              if (std::isnan(error)) error = std::sqrt(tolerance);
              worst = std::max(worst, error);
              if (!constraint || error <= worst_of_constraints) return;
              worst_of_constraints = error;
              outcome_->violation = {piece.violation, constraint, entry};
            });
  };
  outcome_->edge_slack = std::max(allowance * tolerance, 1e-8);
  survey(false);
  if (worst == infinity) {
    outcome_->edge_slack *= widest_edge();
    survey(false);
  }
  // Terms that cancel, or a steep function, make a violation look larger than the error in the variables is.
  if (worst > tolerance) {
    find_sensitivities(objective, 10 * tolerance);
    load(solution);
    survey(true);
  }
  if (!program_.integers.empty()) return worst;
  // A reduction that transforms the objective transforms the gap too.
  const double dual_objective =
      solution.objective - solution.residuals.gap * std::max(1.0, std::abs(solution.objective));
  return std::max(
      worst, std::abs(compilation_.objective(dual_objective) - objective) / (allowance * (1 + std::abs(objective))));
}

}  // namespace vexity::detail
