#include <vexity/atoms/affine.hpp>

#include "base/limits.hpp"
#include "dcp/rules.hpp"
#include "expr/nodes/constant.hpp"
#include "language/builtins.hpp"
#include "language/definition_call.hpp"

namespace vexity::language {
namespace {

constexpr std::array<std::string_view, 9> function_keys = {
    "value", "epigraph", "hypograph", "gradient", "subgradient", "Hessian", "hessian", "supergradient", "domain_point"};
constexpr std::array<std::string_view, 5> set_keys = {"constraints", "oracle", "barrier", "indicator",
                                                      "interior_point"};

std::vector<Expr> as_constants(const ArgumentValues& point) { return {point.values.begin(), point.values.end()}; }

}  // namespace

void Interpreter::register_definitions() {
  for (const Definition& definition : script_->definitions) {
    const auto [known, added] = definitions_.emplace(definition.name(), &definition);
    if (!added)
      fail_at(definition.place, "'{}' is already declared, at {}", definition.name(), known->second->place.position());
    if (definition.is_variadic && !(definition.entries.empty() && is_builtin(definition.name())))
      fail_at(definition.place, "only a built-in takes any number of arguments; declare a vector x[n] instead");
    const std::span<const std::string_view> keys =
        definition.is_set ? std::span<const std::string_view>(set_keys) : function_keys;
    for (const Definition::Entry& entry : definition.entries) {
      const std::string_view key = entry.key.text();
      if (std::ranges::find(keys, key) == keys.end())
        fail_at(entry.key, "a {} has no key '{}'{}", definition.is_set ? "set" : "function", key,
                suggestion(key, keys));
      if (definition.entry(key) != &entry) fail_at(entry.key, "'{}' is given twice", key);
      if (!entry.expression && !key.ends_with("graph") && key != "constraints")
        fail_at(entry.key, "'{}' takes an expression, not a block", key);
    }
  }
}

// Within its own body, and without a body, a name is the built-in's.
const Definition* Interpreter::definition_of(const Place& name) const {
  const auto found = definitions_.find(name.text());
  if (found == definitions_.end()) return nullptr;
  const bool is_entered = std::ranges::find(entered_, found->second) != entered_.end();
  if ((is_entered || found->second->entries.empty()) && is_builtin(name.text())) return nullptr;
  if (is_entered) fail_at(name, "'{}' is defined in terms of itself", name.text());
  return found->second;
}

Interpreter::DefinitionCall::Frame::Restorer::~Restorer() {
  interpreter.rounds_.resize(rounds);
  interpreter.round_ = round;
  interpreter.planned_rounds_ = planned_rounds;
  interpreter.is_sampling_ = was_sampling;
  interpreter.entered_.resize(entered);
}

Interpreter::DefinitionCall::Frame::Frame(const DefinitionCall& call, Args args, bool samples)
    : scope_(*call.interpreter_, true), restorer_{*call.interpreter_} {
  Interpreter& interpreter = restorer_.interpreter;
  const Definition& definition = *call.definition_;
  interpreter.inner_calls_ = interpreter.entered_.empty() ? 0 : interpreter.inner_calls_ + 1;
  if (interpreter.inner_calls_ > limits::inner_calls)
    fail_at(definition.place, "one call leads to more than the limit of {} further calls", limits::inner_calls);
  interpreter.entered_.push_back(&definition);
  interpreter.is_sampling_ = interpreter.is_sampling_ || samples;
  for (std::size_t k = 0; k < call.settings_.size(); ++k) bind(definition.settings[k], call.settings_[k]);
  for (std::size_t k = 0; k < args.size(); ++k) bind(definition.arguments[k], args[k]);
}

void Interpreter::DefinitionCall::Frame::bind(const Declaration& formal, const Expr& value) {
  Interpreter& interpreter = restorer_.interpreter;
  const Expr shaped = formal.sizes.size() == 1 && value.rows() == 1 ? value.transpose() : value;
  bool fits = formal.sizes.size() != 1 || shaped.cols() == 1;
  for (const Syntax& size : formal.sizes) {
    const Index actual = &size == formal.sizes.data() ? shaped.rows() : shaped.cols();
    const auto own = std::span(interpreter.locals_).subspan(interpreter.first_visible_local_);
    if (size.kind == Syntax::Kind::name &&
        std::ranges::none_of(own, [&](const auto& local) { return local.first == size.name; }))
      interpreter.locals_.emplace_back(size.name, actual);
    fits = fits && interpreter.whole_number(size) == actual;
  }
  if (!fits) {
    fail<ShapeError>("{} is {}, which does not fit the sizes declared for {} at {}", detail::brief(value),
                     to_string(value.shape()), formal.name(), formal.place.position());
  }
  interpreter.locals_.emplace_back(formal.name(), shaped);
}

Interpreter::DefinitionCall::DefinitionCall(Interpreter& interpreter, const Definition& definition,
                                            std::vector<Expr> settings)
    : interpreter_(&interpreter), definition_(&definition), settings_(std::move(settings)) {}

const Syntax* Interpreter::DefinitionCall::expression_of(std::string_view key) const {
  const Definition::Entry* entry = definition_->entry(key);
  return entry == nullptr ? nullptr : &*entry->expression;
}

Expr Interpreter::DefinitionCall::column(const Syntax& syntax) const {
  if (syntax.kind == Syntax::Kind::choice)
    return column(syntax.children[interpreter_->is_true(syntax.children[0]) ? 1 : 2]);
  if (syntax.kind != Syntax::Kind::tuple) return vec(interpreter_->evaluate(syntax));
  std::vector<Expr> parts;
  parts.reserve(syntax.children.size());
  for (const Syntax& child : syntax.children) parts.push_back(column(child));
  return vstack(std::move(parts));
}

std::function<NumberArray(const ArgumentValues&)> Interpreter::DefinitionCall::numbers_from(
    std::string_view key) const {
  const Syntax* syntax = expression_of(key);
  if (syntax == nullptr) return nullptr;
  return [call = *this, syntax](const ArgumentValues& point) -> NumberArray {
    const Frame frame(call, as_constants(point), true);
    try {
      return call.interpreter_->numbers_of(call.column(*syntax), syntax->place);
    } catch (const detail::Undefined&) {
      return not_a_number;
    }
  };
}

std::function<std::vector<Constraint>(Args, const Expr&)> Interpreter::DefinitionCall::constraints_from(
    std::string_view key) const {
  const Definition::Entry* entry = definition_->entry(key);
  if (entry == nullptr) return nullptr;
  return [call = *this, entry](Args args, const Expr& own) {
    const Frame frame(call, args);
    Interpreter& interpreter = *call.interpreter_;
    if (!call.definition_->is_set) interpreter.locals_.emplace_back(call.definition_->name(), own);
    std::vector<Constraint> constraints;
    entry->expression ? interpreter.add_constraints(*entry->expression, constraints)
                      : interpreter.run(entry->block, constraints);
    return constraints;
  };
}

std::optional<Expr> Interpreter::DefinitionCall::formula(Args args) const {
  const Syntax* value = expression_of("value");
  if (value == nullptr) return std::nullopt;
  const Frame frame(*this, args);
  return interpreter_->evaluate(*value);
}

bool Interpreter::DefinitionCall::value_is_dcp(const FunctionDefinition& f, std::vector<Expr> args) const {
  for (std::size_t k = 0; k < args.size(); ++k) {
    if (!f.arguments[k].is_constant) args[k] = Variable(f.arguments[k].is_array ? args[k].shape() : Shape{});
  }
  try {
    const std::optional<Expr> value = formula(args);
    return value && dcp::meets(value->curvature(), f.curvature);
  } catch (const LocatedError&) {
    // A choice by the value of an argument can only be made at a point.
    return false;
  }
}

FunctionDefinition Interpreter::DefinitionCall::as_function(std::vector<Expr>& args) const {
  FunctionDefinition f{std::string(definition_->name()), plain_arguments()};
  {
    const Frame frame(*this, args);
    read_curvature(args, f);
    read_other_properties(args, f);
  }
  const bool convex = f.curvature == Curvature::convex;
  if (const Definition::Entry* wrong = definition_->entry(convex ? "supergradient" : "subgradient"))
    fail_at(wrong->key, "a subgradient goes with a convex function, and a supergradient with a concave one");
  f.epigraph = constraints_from("epigraph");
  f.hypograph = constraints_from("hypograph");
  f.gradient = numbers_from("gradient");
  f.subgradient = numbers_from(convex ? "subgradient" : "supergradient");
  f.hessian = numbers_from(definition_->entry("Hessian") != nullptr ? "Hessian" : "hessian");
  f.domain_point = numbers_from("domain_point");
  if (const Syntax* syntax = expression_of("value")) {
    f.value = [numbers = numbers_from("value"), syntax](const ArgumentValues& point) {
      const Eigen::MatrixXd value = numbers(point).matrix;
      if (value.size() != 1)
        fail_at(syntax->place, "a value must be a single number, but this has {} entries", value.size());
      return value(0);
    };
  }
  if (f.epigraph || f.hypograph || (!convex && f.curvature != Curvature::concave) || !value_is_dcp(f, args)) return f;
  (convex ? f.epigraph : f.hypograph) = [call = *this, convex](Args formals, const Expr& t) {
    return std::vector{convex ? *call.formula(formals) <= t : *call.formula(formals) >= t};
  };
  return f;
}

Expr Interpreter::DefinitionCall::apply(std::vector<Expr> args, const Place& place) const {
  if (definition_->is_set) fail_at(place, "{} is a set, so it can stand only after 'in'", definition_->name());
  if (args.size() != definition_->arguments.size()) {
    fail_at(place, "{} is declared with {} argument(s), at {}", definition_->name(), definition_->arguments.size(),
            definition_->place.position());
  }
  FunctionDefinition f = as_function(args);
  if (f.curvature == Curvature::convex || f.curvature == Curvature::concave)
    return Function(std::move(f))(std::move(args));
  // An affine function, or one of no declared curvature, is an abbreviation, and the rules look into it.
  const std::optional<Expr> value = formula(args);
  if (!value) fail_at(definition_->place, "declare {} convex or concave, or give it a value", definition_->name());
  return alias(f.name, std::move(args), *value);
}

SetDefinition Interpreter::DefinitionCall::as_set(const Place& place) {
  if (settings_.size() != definition_->settings.size()) {
    fail_at(place, "{} is declared with {} setting(s), at {}", definition_->name(), definition_->settings.size(),
            definition_->place.position());
  }
  for (const Definition::Property& property : definition_->properties) {
    if (property.word != "convex" && property.word != "affine")
      fail_at(property.place, "a set can be declared convex or affine, and nothing else");
    const Frame frame(*this, {});
    for (const auto& [index, interval] : requirements(property)) {
      if (index >= settings_.size())
        fail_at(property.condition->place, "the shape of a set can rest only on its settings");
      assume(settings_[index], interval, property.condition->place);
    }
  }
  SetDefinition set{std::string(definition_->name()), plain_arguments()};
  set.interior_point = numbers_from("interior_point");
  if (const auto constraints = constraints_from("constraints"))
    set.constraints = [=](Args args) { return constraints(args, 0); };
  if (const auto indicator = numbers_from("indicator"))
    set.contains = [=](const ArgumentValues& x) { return indicator(x).matrix.isZero(0); };
  if (const auto oracle = numbers_from("oracle")) {
    set.oracle = [=](const ArgumentValues& x) -> std::optional<Halfspace> {
      const Eigen::VectorXd cut = oracle(x).matrix;
      if (cut.isZero(0)) return std::nullopt;
      return Halfspace{cut.head(cut.size() - 1), cut(cut.size() - 1)};
    };
  }
  if (const Syntax* barrier = expression_of("barrier")) {
    set.barrier = [call = *this, barrier](Args args) {
      const Frame frame(call, args);
      return call.interpreter_->evaluate(*barrier);
    };
  }
  return set;
}

}  // namespace vexity::language
