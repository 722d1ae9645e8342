#include <vexity/vexity.hpp>

#include "atoms/library.hpp"
#include "base/limits.hpp"
#include "language/script_call.hpp"

namespace vexity::language {
namespace {

// 1 where the right side is the larger, -1 where the left is, and 0 for the others.
int direction(std::string_view symbol) { return symbol[0] == '<' ? 1 : symbol[0] == '>' ? -1 : 0; }

// Where a comparison of constants fails, if it does. Only the strict ones are exact.
std::optional<std::string> counterexample(std::string_view symbol, const Expr& left, const Expr& right) {
  const Shape shape = detail::common_shape(symbol, left, right);
  if (direction(symbol) != 0) detail::require_real(symbol, left.is_complex() ? left : right);
  const Eigen::MatrixXcd a = evaluate_complex(detail::broadcast(left, shape));
  const Eigen::MatrixXcd b = evaluate_complex(detail::broadcast(right, shape));
  for (Index k = 0; k < shape.size(); ++k) {
    const double size = std::max(std::abs(a(k)), std::abs(b(k)));
    const bool close = a(k) == b(k) || (size < infinity && std::abs(a(k) - b(k)) <= 1e-9 * size + 1e-15);
    const bool ordered = direction(symbol) * a(k).real() < direction(symbol) * b(k).real();
    if (symbol == "!=" ? a(k) != b(k) : ordered || (close && symbol.back() == '=')) continue;
    return fmt::format("the sides are {} and {}{}", a(k).real(), b(k).real(),
                       shape.is_scalar() ? "" : " at " + detail::place_text(k % shape.rows, k / shape.rows));
  }
  return std::nullopt;
}

std::optional<std::string> why_not_semidefinite(const Expr& E) {
  const double noise = 1e-9 * norm_fro(E).range().lower;
  if (norm_fro(E - adjoint(E)).range().lower > noise) return "the difference is not symmetric";
  const double least = lambda_min((E + adjoint(E)) / 2).range().lower;
  if (least >= -noise) return std::nullopt;
  return fmt::format("the difference has the eigenvalue {:g}", least);
}

// larger >> smaller
Expr semidefinite_difference(const Expr& larger, const Expr& smaller) {
  for (const Expr* side : {&larger, &smaller}) {
    if (larger.shape() == smaller.shape() || !side->shape().is_scalar() || side->range() == Interval{0, 0}) continue;
    fail<ShapeError>("a scalar other than 0 is ambiguous in the semidefinite order; multiply it by eye(n)");
  }
  return larger - smaller;
}

}  // namespace

// As written, whatever the data: a number, a size, or a parameter without brackets.
bool Interpreter::is_single_number(const Syntax& syntax) const {
  const auto global = globals_.find(syntax.place.text());
  if (global == globals_.end()) return syntax.kind == Syntax::Kind::number;
  const Declaration* declaration = global->second.declaration;
  return declaration == nullptr || (declaration->kind == Declaration::Kind::parameter && declaration->sizes.empty());
}

void Interpreter::for_each_round(std::string_view index, const Syntax& domain, const std::function<void()>& body) {
  const bool counts = domain.kind == Syntax::Kind::range;
  const Eigen::MatrixXd listed = counts ? Eigen::MatrixXd() : numbers_of(evaluate(domain), domain.place);
  if (!counts && listed.size() == 1 && is_single_number(domain))
    fail_at(domain.place, "expected a range such as 1..n, or a vector");
  const Index first = counts ? whole_number(domain.children[0]) : 0;
  const Index count = counts ? whole_number(domain.children[1]) - first + 1 : listed.size();
  const double outer_plan = std::exchange(planned_rounds_, planned_rounds_ * static_cast<double>(count));
  if (planned_rounds_ > limits::loop_rounds || std::ssize(rounds_) > limits::loop_rounds) {
    fail_at(domain.place, "the loops would run more than the limit of {} rounds", limits::loop_rounds);
  }
  const int outer = round_;
  for (Index k = 0; k < count; ++k) {
    const double value = counts ? static_cast<double>(first + k) : listed(k);
    const Scope scope(*this, false);
    locals_.emplace_back(index, value);
    round_ = length(rounds_);
    rounds_.push_back({index, value, outer});
    body();
  }
  round_ = outer;
  planned_rounds_ = outer_plan;
}

void Interpreter::add_link(std::string_view symbol, const Expr& left, const Expr& right, const Place& place,
                           std::vector<Constraint>& constraints) {
  at(place, [&] {
    const auto is_number = [](const Expr& side) {
      return !side.node().holds(detail::holds_variable | detail::holds_parameter);
    };
    const bool asserts = left.curvature() == Curvature::constant && right.curvature() == Curvature::constant;
    std::optional<std::string> failure;
    if (symbol == "<<" || symbol == ">>") {
      const Expr E = symbol == ">>" ? semidefinite_difference(left, right) : semidefinite_difference(right, left);
      const Constraint constraint = psd(E);
      if (!is_number(E)) constraints.push_back(constraint);
      if (is_number(E) && E.size() > 0) {
        failure = why_not_semidefinite(E);
      }
    } else if (is_number(left) && is_number(right)) {
      failure = counterexample(symbol, left, right);
    } else if (symbol != "!=") {
      constraints.push_back(direction(symbol) == 0  ? left == right
                            : direction(symbol) > 0 ? left <= right
                                                    : left >= right);
    } else if (!asserts) {
      fail_at(place, "!= cannot constrain variables, since its set is not convex");
    }
    if (failure && !has_guessed_) fail_at(place, "this assertion is false{}: {}", round_text(round_), *failure);
  });
}

bool Interpreter::is_true(const Syntax& condition) {
  if (condition.kind == Syntax::Kind::tuple && condition.children.size() == 1) return is_true(condition.children[0]);
  if (condition.kind != Syntax::Kind::comparison) fail_at(condition.place, "expected a comparison");
  std::vector<double> sides;
  std::vector<Interval> ranges;
  for (const Syntax& side : condition.children) {
    const Expr value = evaluate(side);
    const Eigen::MatrixXd numbers = numbers_of(value, side.place);
    if (numbers.size() != 1) fail_at(side.place, "a condition compares single numbers");
    sides.push_back(numbers(0));
    ranges.push_back(value.range());
  }
  bool holds = true;
  bool lacks_data = false;
  for (std::size_t k = 0; k < condition.operators.size(); ++k) {
    const std::string_view symbol = condition.operators[k];
    const double a = sides[k];
    const double b = sides[k + 1];
    holds =
        holds &&
        (symbol == "!=" ? a != b : direction(symbol) * a < direction(symbol) * b || (a == b && symbol.back() == '='));
    const Interval difference = ranges[k] - ranges[k + 1];
    lacks_data =
        lacks_data || (difference.contains(0) && (ranges[k] != Interval{a, a} || ranges[k + 1] != Interval{b, b}));
  }
  if (lacks_data && settings_.symbols == Settings::Symbols::without_data)
    assumed_branches_.insert(
        fmt::format("{}{}{}", condition.place.excerpt(), holds ? "" : " is false", round_text(round_)));
  return holds;
}

void Interpreter::add_constraints(const Syntax& syntax, std::vector<Constraint>& constraints) {
  const Builtin* builtin = syntax.kind == Syntax::Kind::call ? find_builtin(syntax.name) : nullptr;
  if (builtin != nullptr && builtin->constraint) {
    ScriptCall call(*this);
    call.gather(syntax, *builtin);
    constraints.push_back(at(syntax.place, [&] { return builtin->constraint(call); }));
    return;
  }
  if (syntax.kind == Syntax::Kind::membership) {
    const Syntax& left = syntax.children[0];
    std::vector<Expr> member;
    for (const Syntax& part : left.kind == Syntax::Kind::tuple ? std::span(left.children) : std::span(&left, 1))
      member.push_back(evaluate(part));
    add_membership(std::move(member), syntax.children[1], syntax.place, constraints);
    return;
  }
  if (syntax.kind != Syntax::Kind::comparison) {
    evaluate(syntax);
    fail_at(syntax.place, "this is a value, but a statement must compare, declare or optimize");
  }
  const auto runs = [&](int way) {
    return std::ranges::any_of(syntax.operators, [&](std::string_view symbol) { return direction(symbol) == way; });
  };
  if (runs(1) && runs(-1)) fail_at(syntax.place, "a chain of comparisons must run one way");
  Expr left = evaluate(syntax.children[0]);
  for (std::size_t k = 0; k < syntax.operators.size(); ++k) {
    Expr right = evaluate(syntax.children[k + 1]);
    add_link(syntax.operators[k], left, right, syntax.children[k].place.to(syntax.children[k + 1].place), constraints);
    left = std::move(right);
  }
}

void Interpreter::label(const Statement& statement, std::span<Constraint> added) {
  const auto [index, is_new] = label_index_.emplace(statement.name, labels_.size());
  if (is_new) labels_.push_back({std::string(statement.name), &statement, round_ >= 0});
  Label& known = labels_[index->second];
  if (known.statement != &statement)
    fail_at(statement.place, "the label '{}' is already used, at {}", known.name, known.statement->place.position());
  const std::string name = known.in_loop ? fmt::format("{}[{}]", known.name, known.rounds.size() + 1) : known.name;
  for (Constraint& constraint : added) constraint = constraint.named(name);
  const Syntax& syntax = statement.expression;
  Label::Round& round = known.rounds.emplace_back();
  if (added.size() == 1) round.upper = added[0];
  if (added.size() < 2) return;
  known.is_compound = syntax.kind != Syntax::Kind::comparison;
  if (known.is_compound) return;
  const int way = direction(syntax.operators[0]);
  if (syntax.operators.size() > 2 || way == 0 || direction(syntax.operators[1]) == 0) {
    fail_at(statement.place, "a label goes on one comparison, or on a chain of two inequalities");
  }
  round = {added[way > 0 ? 1 : 0], added[way > 0 ? 0 : 1]};
}

void Interpreter::run(const Block& block, std::vector<Constraint>& constraints) {
  for (const Declaration& declaration : block.declarations) {
    const std::optional<Variable> variable =
        declaration.kind == Declaration::Kind::let ? std::nullopt : std::optional(make_variable(declaration));
    if (variable && &constraints == &model_.constraints) loop_variables_.push_back(*variable);
    const Expr value = variable ? Expr(*variable) : evaluate(*declaration.value);
    locals_.emplace_back(declaration.name(), value);
    add_declared_sets(declaration, value, constraints);
  }
  for (const Statement& statement : block.statements) run_statement(statement, constraints);
}

void Interpreter::run_statement(const Statement& statement, std::vector<Constraint>& constraints) {
  const bool of_model = &constraints == &model_.constraints;
  if (statement.kind == Statement::Kind::loop) {
    for_each_round(statement.name, statement.expression, [&] { run(statement.body, constraints); });
  } else if (statement.kind == Statement::Kind::constraint) {
    const std::size_t before = constraints.size();
    add_constraints(statement.expression, constraints);
    if (of_model && !statement.name.empty()) label(statement, std::span(constraints).subspan(before));
    if (of_model) origins_.resize(constraints.size(), {statement.place, round_});
  } else {
    if (objective_place_)
      fail_at(statement.place, "a model has one objective, and there is one at {}", objective_place_->position());
    objective_place_ = statement.expression.place;
    model_.sense = statement.kind == Statement::Kind::minimize ? Sense::minimize : Sense::maximize;
    model_.objective =
        at(*objective_place_, [&] { return minimize(evaluate(statement.expression)).model().objective; });
  }
}

}  // namespace vexity::language
