#include <vexity/pipeline/diagnosis.hpp>

#include "interruption.hpp"
#include "leaves.hpp"
#include "models.hpp"
#include "pipeline/outcome.hpp"

namespace vexity::python {
namespace {

// None where there is no point, or the leaf is not in the problem.
nb::object value_in(const Solution& solution, const Leaf& leaf) {
  const detail::Outcome& outcome = detail::outcome_of(solution);
  if (leaf.is_variable() && !solution.has_iterate()) return nb::none();
  const double* numbers = outcome.numbers_of(leaf.storage());
  if (numbers == nullptr && leaf.storage().size() > 0) return nb::none();
  return evaluated(leaf.expr(), leaf.dimensions(), [&](const Expr& /*storage*/) { return numbers; }, 0);
}

nb::object evaluate_in(const Solution& solution, const Expr& expr, const Dimensions& dimensions) {
  detail::require_values(solution);
  const detail::Outcome& outcome = detail::outcome_of(solution);
  const auto numbers_of = [&](const Expr& storage) { return outcome.known_numbers_of(storage); };
  return evaluated(expr, dimensions, numbers_of, outcome.edge_slack);
}

// As in CVXPY, the duals of an infeasible problem are the multipliers that prove it so.
bool has_certificate(const Solution& solution) {
  const detail::Outcome& outcome = detail::outcome_of(solution);
  return solution.status() == Status::infeasible && !outcome.cone.z.empty() &&
         !solution.problem_class().starts_with("MI") && !outcome.compilation->route().quasiconvex() &&
         !outcome.compilation->route().is_geometric();
}

Eigen::MatrixXcd multiplier_in_certificate(const detail::Outcome& outcome, const Constraint& constraint) {
  const auto& retrieved = outcome.answer.get(outcome);
  Eigen::MatrixXcd sum = Eigen::MatrixXcd::Zero(constraint.shape().rows, constraint.shape().cols);
  const auto [first, last] = retrieved.index_of_constraint.equal_range(constraint.identity());
  for (auto entry = first; entry != last; ++entry) {
    const Dual& dual = retrieved.answer.duals[entry->second];
    sum.real() += dual.real;
    if (dual.imaginary.size() > 0) sum.imag() += dual.imaginary;
  }
  return sum;
}

nb::object dual_in(const Solution& solution, const Statement& statement, const Dimensions& dimensions) {
  const Constraint& constraint = statement.constraint;
  const bool is_complex = constraint.left().is_complex() || constraint.right().is_complex();
  if (has_certificate(solution))
    return array_of(multiplier_in_certificate(detail::outcome_of(solution), constraint), is_complex, dimensions);
  if (is_complex) return array_of(solution.complex_dual(constraint), true, dimensions);
  Buffer<double> dual(constraint.shape().size());
  solution.copy_dual(constraint, AtomResult(dual.data(), constraint.shape().rows, constraint.shape().cols));
  return array_of(std::move(dual), dimensions);
}

Diagnosis diagnosis_of(const Solution& solution, SolveOptions options) {
  std::atomic<bool> cancel;
  options.cancel = &cancel;
  Diagnosis diagnosis;
  run_interruptibly(cancel, [&] { diagnosis = diagnose(solution, options); });
  return diagnosis;
}

void bind_diagnosis(nb::module_& module) {
  nb::class_<Requirement>(module, "Requirement")
      .def_prop_ro("kind", [](const Requirement& requirement) { return static_cast<int>(requirement.kind); })
      .def_ro("statement", &Requirement::constraint)
      .def_ro("entry", &Requirement::entry)
      .def_ro("text", &Requirement::text);
  nb::class_<Relaxation>(module, "Relaxation")
      .def_ro("requirement", &Relaxation::requirement)
      .def_ro("amount", &Relaxation::amount);
  nb::class_<Diagnosis>(module, "Diagnosis")
      .def_ro("conflict", &Diagnosis::conflict)
      .def_ro("is_minimal", &Diagnosis::is_minimal)
      .def_ro("relaxations", &Diagnosis::relaxations)
      .def_ro("in_factors", &Diagnosis::in_factors);
}

}  // namespace

void bind_solutions(nb::module_& module) {
  bind_diagnosis(module);
  nb::class_<Solution>(module, "Solution", nb::dynamic_attr())
      .def_prop_ro("status", [](const Solution& solution) { return to_string(solution.status()); })
      .def_prop_ro("objective",
                   [](const Solution& solution) { return solution.has_values() ? solution.objective() : not_a_number; })
      .def_prop_ro("bound", &Solution::bound)
      .def_prop_ro("has_duals",
                   [](const Solution& solution) { return solution.has_duals() || has_certificate(solution); })
      .def_prop_ro("has_iterate", &Solution::has_iterate)
      .def_prop_ro("problem_class", &Solution::problem_class)
      .def_prop_ro("solver", &Solution::solver)
      .def_prop_ro("iterations", &Solution::iterations)
      .def_prop_ro("nodes", &Solution::nodes)
      .def_prop_ro("remark", &Solution::remark)
      .def_prop_ro("solve_seconds", &Solution::solve_seconds)
      .def_prop_ro("residuals",
                   [](const Solution& solution) {
                     const Residuals residuals = solution.residuals();
                     return std::tuple(residuals.primal, residuals.dual, residuals.gap);
                   })
      .def_prop_ro("edge_slack", [](const Solution& solution) { return detail::outcome_of(solution).edge_slack; })
      .def("value", value_in)
      .def("evaluate", evaluate_in)
      .def("dual", dual_in)
      .def("diagnose", diagnosis_of);
}

}  // namespace vexity::python
