#include "models.hpp"

#include <vexity/atoms/cones.hpp>
#include <vexity/pipeline/problem.hpp>

#include "dcp/analysis.hpp"
#include "dcp/log_log.hpp"
#include "expr/traversal.hpp"
#include "leaves.hpp"
#include "pipeline/compilation.hpp"

namespace vexity::python {
namespace {

template <class... Arguments>
void define_statement(nb::module_& module, const char* name, Constraint (*state)(Arguments...)) {
  module.def(name, [state](Arguments... arguments) { return Statement{state(arguments...)}; });
}

std::string_view relation_of(const Statement& statement) {
  constexpr std::array names = {"==",          "<=",    ">=",          "second_order", "rotated_second_order",
                                "exponential", "power", "semidefinite"};
  return names[static_cast<std::size_t>(statement.constraint.relation())];
}

void bind_statements(nb::module_& module) {
  nb::class_<Statement>(module, "Statement")
      .def_prop_ro("left", [](const Statement& statement) { return statement.constraint.left(); })
      .def_prop_ro("right", [](const Statement& statement) { return statement.constraint.right(); })
      .def_prop_ro("relation", relation_of)
      .def_prop_ro("exponent", [](const Statement& statement) { return statement.constraint.exponent(); })
      .def_prop_rw(
          "name", [](const Statement& statement) { return statement.constraint.name(); },
          [](Statement& statement, std::string name) {
            statement.constraint = statement.constraint.named(std::move(name));
          })
      .def_ro("solution", &Statement::solution);
  using Side = const Expr&;
  define_statement<Side, Side>(module, "equal", operator==);
  define_statement<Side, Side>(module, "less_equal", operator<=);
  define_statement<Side, Side>(module, "second_order_cone", second_order_cone);
  define_statement<Side, Side, Side>(module, "rotated_second_order_cone", rotated_second_order_cone);
  define_statement<Side, Side, Side>(module, "exponential_cone", exponential_cone);
  define_statement<Side, Side, Side, double>(module, "power_cone", power_cone);
  define_statement<Side, Side, Side>(module, "weighted_power_cone", power_cone);
  define_statement<Side>(module, "psd", psd);
}

Problem make_problem(bool maximizes, const Expr& objective, const Statements& statements) {
  Model model{maximizes ? Sense::maximize : Sense::minimize, objective, constraints_of(statements)};
  std::ranges::move(Leaf::implied_in(model), std::back_inserter(model.constraints));
  return Problem(std::move(model));
}

// The rules by which the problem would be compiled: "convex", "conditional" if that rests on the values of parameters,
// "geometric", "quasiconvex" or "none".
std::string_view rules_of(const Problem& problem) {
  if (dcp::follows_rules(problem.model())) return "convex";
  const dcp::Analysis analysis(problem.model(), dcp::Analysis::Quasiconvex::always);
  if (analysis.fault()) return "none";
  if (analysis.geometric_program()) return "geometric";
  if (analysis.quasiconvex()) return "quasiconvex";
  return analysis.conditions().empty() ? "convex" : "conditional";
}

// A geometric program may be quasiconvex too, which the analysis does not go on to find out.
bool is_quasiconvex(const Problem& problem) {
  const std::string_view rules = rules_of(problem);
  if (rules != "geometric") return rules == "convex" || rules == "quasiconvex";
  return dcp::quasiconvex_form(problem.model(), problem.model()).index() == 0;
}

std::optional<std::string> why_not_geometric(const Problem& problem) {
  if (!detail::holds(problem.model(), detail::holds_variable) || dcp::log_log_form(problem.model()))
    return std::nullopt;
  const std::optional<dcp::Miss> miss = dcp::log_log_miss(problem.model());
  return miss ? miss->first.reason : "every variable must be declared positive (rule G2)";
}

std::string class_of(const Problem& problem) {
  ConeProgram program;
  return detail::Compilation(std::make_shared<const Model>(problem.model()), {}, program).problem_class();
}

// While `action` runs, messages print a node as the text that `words` gives for its address, unless that is None.
nb::object in_users_words(const nb::callable& words, const nb::callable& action) {
  const detail::Naming naming(
      [&](const detail::Node& node) {
        const nb::gil_scoped_acquire gil;
        return nb::cast<std::optional<std::string>>(words(reinterpret_cast<std::uintptr_t>(&node)));
      },
      false);
  return action();
}

}  // namespace

std::vector<Constraint> constraints_of(const Statements& statements) {
  std::vector<Constraint> constraints;
  constraints.reserve(statements.size());
  for (const Statement* statement : statements) constraints.push_back(statement->constraint);
  return constraints;
}

void bind_models(nb::module_& module) {
  bind_statements(module);
  nb::class_<Check>(module, "Check")
      .def_prop_ro("verdict", [](const Check& check) { return to_string(check.verdict()); })
      .def_prop_ro("conditions", &Check::conditions)
      .def_prop_ro("message", &Check::message)
      .def_prop_ro("warnings", &Check::warnings)
      .def_prop_ro("statement_at_fault",
                   [](const Check& check) { return check.fault() ? check.fault()->constraint : std::nullopt; })
      .def("proof", &Check::proof)
      .def("graphviz", &Check::graphviz);
  nb::class_<Problem>(module, "Model")
      .def("__init__",
           [](Problem* self, bool maximizes, const Expr& objective, const Statements& statements) {
             new (self) Problem(make_problem(maximizes, objective, statements));
           })
      .def("rules", rules_of)
      .def("is_quasiconvex", is_quasiconvex)
      .def("why_not_geometric", why_not_geometric)
      .def("problem_class", class_of)
      .def("check", &Problem::check)
      .def("write", [](const Problem& problem, const std::string& path) { problem.write(path); });
  module.def("in_users_words", in_users_words);
}

}  // namespace vexity::python
