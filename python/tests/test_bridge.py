"""CVXPY's solvers under Vexity. Gurobi and CPLEX run on the size-limited licences of their packages."""

import cvxpy
import numpy as np
import pytest
from support import REFERENCE, assert_close

import vexity as cp

# Clarabel, as the reference, may stop just short of the digits that it is asked for.
pytestmark = pytest.mark.filterwarnings("ignore:Solution may be inaccurate")

rng = np.random.default_rng(6)
A, b = rng.normal(size=(9, 5)), rng.normal(size=9) * 3


def model(package, kind, unit=1.0):
    x = package.Variable(5, integer=kind.startswith("MI"))
    residual = A @ x / unit - b
    cost = {
        "LP": lambda: package.norm1(residual),
        "QP": lambda: package.sum_squares(residual),
        "SOCP": lambda: package.norm(residual) + package.quad_over_lin(x[0] / unit, 3 - x[1] / unit),
        "QCQP": lambda: package.sum_squares(residual) + package.norm(x / unit),
        "EXP": lambda: package.log_sum_exp(residual) + package.pnorm(residual, 4),
        "SDP": lambda: package.sigma_max(package.reshape(residual, (3, 3), order="F")),
    }[kind.removeprefix("MI")]()
    return package.Problem(package.Minimize(cost + 7), [package.sum(x) == 2 * unit, x <= unit]), x


CASES = [(solver, kind) for solver in ("GUROBI", "CPLEX") for kind in ("LP", "QP", "SOCP", "QCQP")]


@pytest.mark.parametrize("unit", [1.0, 1e6])
@pytest.mark.parametrize(("solver", "kind"), [*CASES, ("CLARABEL", "EXP"), ("CLARABEL", "SDP")])
def test_values_and_duals_are_right(solver, kind, unit):
    (problem, x), (reference, y) = model(cp, kind, unit), model(cvxpy, kind)
    assert_close(problem.solve(solver=solver), reference.solve(**REFERENCE))
    assert (problem.status, problem.solver_stats.solver_name) == (cp.OPTIMAL, solver)
    assert_close(x.value / unit, y.value, 1e-3)
    for constraint, twin in zip(problem.constraints, reference.constraints, strict=True):
        assert_close(constraint.dual_value * unit, twin.dual_value, 1e-3)


@pytest.mark.parametrize(("solver", "kind"), CASES)
def test_integers(solver, kind):
    problem, x = model(cp, "MI" + kind)
    optimum = problem.solve(solver=solver)
    assert (problem.status, problem.solver_stats.solver_name) == (cp.OPTIMAL, solver)
    assert_close(problem.solver_stats.extra_stats["bound"], optimum, 1e-5)
    # The entries are at most 1 and sum to 2, so none is below -2.
    costs = []
    for index in np.ndindex(*[4] * 5):
        if sum(index) == 12:
            x.value = np.array(index) - 2
            costs.append(problem.objective.value)
    assert_close(optimum, min(costs))


@pytest.mark.parametrize("solver", ["GUROBI", "CPLEX", "SCS", "OSQP"])
def test_infeasible_and_unbounded_are_told_apart(solver):
    x = cp.Variable(3)
    infeasible = cp.Problem(cp.Minimize(x[2]), [x[0] + x[1] >= 2, x[0] + 2 * x[1] <= 1, x[1] >= 0, x[2] <= x[0]])
    unbounded = cp.Problem(cp.Minimize(x[2]), infeasible.constraints[1:])
    assert [problem.solve(solver, presolve=False) for problem in (infeasible, unbounded)] == [np.inf, -np.inf]


@pytest.mark.parametrize("solver", ["SCS", "OSQP"])
def test_first_order_solvers_are_held_to_their_usual_accuracy(solver):
    problem, _ = model(cp, "QP")
    assert_close(problem.solve(solver), model(cvxpy, "QP")[0].solve(**REFERENCE), 1e-4)
    assert problem.status == cp.OPTIMAL


def test_options_reach_the_solver(capfd):
    model(cp, "LP")[0].solve(cp.GUROBI, verbose=True, Seed=123)
    assert "Seed  123" in capfd.readouterr().out


def test_a_wrong_answer_is_not_believed(monkeypatch):
    solve = cvxpy.Problem.solve

    def misreporting(problem, *args, **options):
        solve(problem, *args, **options)
        problem.variables()[0].value += 0.1

    monkeypatch.setattr(cvxpy.Problem, "solve", misreporting)
    with pytest.raises(cp.SolverError, match="GUROBI found no answer that passes the check"):
        model(cp, "QP")[0].solve(cp.GUROBI)


def test_a_refusal_names_its_cause():
    with pytest.raises(cp.SolverError, match="no semidefinite cones"):
        model(cp, "SDP")[0].solve(cp.GUROBI)
    x = cp.Variable(3000)
    with pytest.raises(cp.SolverError, match="size-limited"):
        cp.Problem(cp.Minimize(cp.norm1(cp.diff(x)) + cp.norm1(x - np.sin(np.arange(3000))))).solve(cp.GUROBI)


def test_a_batch_calls_the_solver_from_its_threads():
    x, floor = cp.Variable(), cp.Parameter()
    program = cp.Problem(cp.Minimize(cp.square(x)), [x >= floor]).compile(solver=cp.CPLEX)
    assert_close(
        [s.objective for s in program.solve_batch([{floor: k} for k in range(1, 5)], threads=2)], [1, 4, 9, 16]
    )
