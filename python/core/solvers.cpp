// The two doors between Vexity's back end and CVXPY: our solver for its programs, and its solvers for ours.

#include <mutex>

#include "cone/cones.hpp"
#include "interruption.hpp"
#include "linalg/vectors.hpp"
#include "recast/conditioning/change_units.hpp"
#include "recast/quadratic_to_cone.hpp"
#include "recast/restored_rotations.hpp"
#include "recast/stages.hpp"
#include "recast/unrotate.hpp"
#include "search/program_solver.hpp"
#include "sensitivity/solution_map.hpp"

namespace vexity::python {
namespace {

/// Solves one cone program after another, and keeps the workspace while they differ only in their numbers.
class RepeatedSolver {
 public:
  ConeSolution solve(const ConeProgram& program, SolveOptions options) {
    std::atomic<bool> cancel;
    options.cancel = &cancel;
    ConeSolution solution;
    run_interruptibly(cancel, [&] {
      const std::lock_guard lock(mutex_);
      validate(program, options);
      // Most programs are solved once, and only one whose numbers are fixed is presolved.
      solution =
          std::exchange(is_first_, false) ? solve_validated(program, options).solution : resolve(program, options);
    });
    return solution;
  }

 private:
  ConeSolution resolve(const ConeProgram& given, const SolveOptions& options) {
    const recast::RestoredRotations restored(given);
    const Task task(options);
    take(restored.program(), task);
    ConeSolution solution;
    solver_->solve(task, context_owner_.start(options), solution);
    restored.retrieve(solution);
    return solution;
  }

  void take(const ConeProgram& program, const Task& task) {
    const bool fits = solver_ && solver_->serves(task) && differ_in_values_only(program_, program);
    const bool keeps_matrices = fits && linalg::are_identical(program.P.values, program_.P.values) &&
                                linalg::are_identical(program.A.values, program_.A.values);
    if (!fits) solver_.reset();
    program_ = program;
    if (!fits || !solver_->take_new_values(keeps_matrices ? Change::vectors : Change::values))
      solver_.emplace(program_, task, Numbers::varying);
  }

  std::mutex mutex_;
  bool is_first_ = true;
  ConeProgram program_;
  ContextOwner context_owner_;
  std::optional<ProgramSolver> solver_;
};

/// An answer that is further off than this is wrong, and not just rough.
constexpr double roughest_answer = 1e-2;

// Gurobi and CPLEX take a second-order cone as a quadratic constraint, and the duals that are rebuilt from its one
// multiplier have only half the digits of the point. They may also stop just short of their tolerance, and call that a
// limit. Newton steps on the optimality conditions take such an answer the rest of the way.
void polish_if_rough(const ConeProgram& program, double tolerance, ConeSolution& claim) {
  const bool is_complete = length(claim.x) == program.variables() && length(claim.z) == program.rows();
  const bool is_point = has_solution(claim.status) || claim.status == Status::limit;
  if (!is_complete || !is_point || !program.has(ConeKind::second_order) || program.has(ConeKind::semidefinite)) return;
  Checker checker(program);
  const auto error_of = [&](const ConeSolution& answer) {
    return worst(checker.residuals(program, tolerance, answer.x, answer.z));
  };
  const double rough_error = error_of(claim);
  if (rough_error <= tolerance || rough_error > roughest_answer) return;
  ConeSolution polished = claim;
  sensitivity::SolutionMap(program, {std::vector<char>(claim.x.size()), std::vector<char>(claim.z.size())})
      .linearize(program, checker.natural_units()->of(program), polished.x, polished.z, false);
  const double error = error_of(polished);
  if (error <= tolerance) polished.status = Status::optimal;
  if (error < rough_error) claim = std::move(polished);
}

/// One of CVXPY's solvers, which vexity/solvers/bridge.py calls. It holds no Python object, since the list of solvers
/// outlives the interpreter.
class BridgedSolver final : public StatelessSolver {
 public:
  /// CVXPY gives some solvers a quadratic objective only in a program without cones.
  BridgedSolver(std::string name, Abilities abilities, bool takes_quadratic_beside_cones)
      : name_(std::move(name)), abilities_(abilities), takes_quadratic_beside_cones_(takes_quadratic_beside_cones) {}

  std::string name() const override { return name_; }
  Abilities abilities() const override { return abilities_; }

  void solve(const ConeProgram& program, const SolveOptions& options, ConeSolution& solution) const override {
    const bool needs_cone =
        !takes_quadratic_beside_cones_ && program.P.nonzeros() > 0 && program.has(ConeKind::second_order);
    solution = needs_cone ? claim_with_objective_as_cone(program, options) : claim_for(program, options);
    polish_if_rough(program, options.tolerance, solution);
  }

 private:
  ConeSolution claim_for(const ConeProgram& program, const SolveOptions& options) const {
    const nb::gil_scoped_acquire gil;
    const nb::object solve_there = nb::module_::import_("vexity.solvers.bridge").attr("solve");
    return nb::cast<ConeSolution>(
        solve_there(name_, nb::cast(program, nb::rv_policy::copy), nb::cast(options, nb::rv_policy::copy)));
  }

  // CVXPY would make the cone itself, but that compares the objective with 1, and so loses digits unless it is near 1.
  ConeSolution claim_with_objective_as_cone(ConeProgram program, const SolveOptions& options) const {
    const double unit = Checker(program).natural_units()->of(program).objective;
    for (Buffer<double>* costs : {&program.P.values, &program.q}) {
      for (double& cost : *costs) cost /= unit;
    }
    program.r /= unit;
    recast::Stages stages(program);
    for (const auto& reduction : {recast::quadratic_to_rotated_cone(), recast::to_natural_units(), recast::unrotate()})
      stages.apply(reduction);
    ConeSolution claim = claim_for(stages.last(), options);
    stages.retrieve(claim);
    for (double& dual : claim.z) dual *= unit;
    claim.bound *= unit;
    return claim;
  }

  std::string name_;
  Abilities abilities_;
  bool takes_quadratic_beside_cones_;
};

std::vector<std::string> solver_names() {
  std::vector<std::string> names;
  for (const auto& solver : installed_solvers()) names.push_back(solver->name());
  return names;
}

}  // namespace

void bind_solvers(nb::module_& module) {
  nb::class_<RepeatedSolver>(module, "RepeatedSolver").def(nb::init()).def("solve", &RepeatedSolver::solve);
  nb::class_<Abilities>(module, "Abilities")
      .def(nb::init())
      .def_rw("quadratic_objective", &Abilities::quadratic_objective)
      .def_rw("second_order", &Abilities::second_order)
      .def_rw("exponential", &Abilities::exponential)
      .def_rw("power", &Abilities::power)
      .def_rw("semidefinite", &Abilities::semidefinite)
      .def_rw("integers", &Abilities::integers)
      .def_rw("absolute_tolerances", &Abilities::absolute_tolerances);
  module.def("add_bridged_solver", [](std::string name, Abilities abilities, bool takes_quadratic_beside_cones) {
    add_solver(std::make_shared<BridgedSolver>(std::move(name), abilities, takes_quadratic_beside_cones));
  });
  module.def("solver_names", solver_names);
}

}  // namespace vexity::python
