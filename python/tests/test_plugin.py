"""Vexity as a solver of CVXPY."""

import inspect
import pickle

import cvxpy as cp
import numpy as np
import pytest
from cvxpy.tests import solver_test_helpers
from support import REFERENCE, assert_close

from vexity.cvxpy import Vexity

STANDARD_TESTS = [
    pytest.param(test, id=f"{group.removeprefix('StandardTest')}.{name}")
    for group, tests in vars(solver_test_helpers).items()
    if group.startswith("StandardTest")
    for name, test in inspect.getmembers(tests)
    if name.startswith("test_")
]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("test", STANDARD_TESTS)
def test_cvxpys_standard_test(test):
    if test.__name__ == "test_lp_7":
        pytest.importorskip("sdpap")
    test(solver=Vexity())


def test_a_loop_reuses_the_compilation_and_the_workspace():
    rng = np.random.default_rng(5)
    x, b, A = (
        cp.Variable(8, bounds=[-0.2, 0.2]),
        cp.Parameter(12),
        cp.Parameter((12, 8), value=rng.normal(size=(12, 8))),
    )
    objective, constraints = cp.Minimize(cp.sum_squares(A @ x - b)), [cp.square(x[0]) <= x[1] + 0.1]
    problem, reference = cp.Problem(objective, constraints), cp.Problem(objective, constraints)
    workspaces = set()
    for step in range(6):
        b.value = rng.normal(size=12)
        if step == 3:
            A.value = rng.normal(size=(12, 8))
        assert_close(problem.solve(solver=Vexity()), reference.solve(**REFERENCE))
        workspaces.add(problem._solver_cache["VEXITY"])
    assert len(workspaces) == 1
    assert_close(pickle.loads(pickle.dumps(problem)).solve(solver=Vexity()), reference.value)


def test_integers_with_a_quadratic_objective_in_a_loop():
    x, z, target = cp.Variable(2, integer=True, bounds=[-1, 5]), cp.Variable(boolean=True), cp.Parameter(3)
    problem = cp.Problem(cp.Minimize(cp.sum_squares(cp.hstack([x, z]) - target)))
    for value, nearest in (([2.4, -7, 3], [2, -1, 1]), ([9, 0.6, -2], [5, 1, 0]), ([0, 1.2, 0.7], [0, 1, 1])):
        target.value = value
        problem.solve(solver=Vexity())
        assert_close(np.append(x.value, z.value), nearest)


def test_options_reach_the_solver():
    x = cp.Variable(20)
    problem = cp.Problem(cp.Minimize(cp.norm(x - np.arange(20)) + cp.sum(cp.exp(x))))
    with pytest.warns(UserWarning, match="inaccurate"):
        problem.solve(solver=Vexity(), max_iterations=2)
    assert (problem.status, problem.solver_stats.num_iters) == (cp.USER_LIMIT, 2)
