"""Problems, programs and solutions as pickles."""

import copy
import pickle
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse
from support import assert_close

import vexity as cp
from vexity import pickling


def twin(value):
    return pickle.loads(pickle.dumps(value))


def projection():
    """Its solution is max(target, 0) scaled to the length 1. With this target that is (0.6, 0.8, 0)."""
    x, target = cp.Variable((3, 1, 1), name="x", nonneg=True), cp.Parameter(3, name="target", value=[3, 4, -1])
    flat = scipy.sparse.eye_array(3) @ x[np.arange(3), ..., 0][:, 0]
    ball = cp.SOC(1, flat).set_label("ball")
    return cp.Problem(cp.Minimize(cp.sum_squares(flat - target, axis=0)), [ball, x <= 2]), x, target, ball


def test_a_problem_keeps_its_parts_and_its_results():
    problem, x, _, ball = projection()
    problem.solve()
    other, y, cone = twin((problem, x, ball))
    assert (other.var_dict["x"] is y, other.constraints[0] is cone, str(other)) == (True, True, str(problem))
    assert (other.status, other.value) == (problem.status, problem.value)
    assert_close(cone.dual_value, ball.dual_value, 0)
    other.param_dict["target"].value = [0, 0, 2]
    assert_close(other.solve(), 1)
    assert_close(x.value.ravel(), [0.6, 0.8, 0], 1e-4)


def test_a_program_keeps_its_own_values_and_options():
    problem, x, target, ball = projection()
    program = problem.compile(max_iterations=1)
    program.set(target, [0, 3, 0])
    assert twin(program).solve().status == cp.USER_LIMIT
    program = problem.compile()
    program.set(target, [0, 3, 0])
    solution = twin(twin(program).solve())
    assert_close(solution.value(cp.sum(x) + target[1]), 4, 1e-4)
    assert_close(solution.dual(ball)[0], [4], 1e-4)
    with pytest.raises(ValueError, match="not in this problem"):
        solution.value(cp.Variable())


def test_a_long_recurrence_needs_no_recursion_and_is_stored_once():
    def size(steps):
        u, level, constraints = cp.Variable(steps), 0, []
        for k in range(steps):
            level = level + u[k]
            constraints.append(level <= k)
        stored = pickle.dumps(cp.Problem(cp.Maximize(level), constraints))
        assert_close(pickle.loads(stored).solve(), steps - 1)
        return len(stored)

    assert size(3000) < 11 * size(300)


def test_functions_of_problems_pickle():
    x, y = cp.Variable(), cp.Variable()
    distance = cp.partial_optimize(cp.Problem(cp.Minimize(cp.abs(x - y)), [y >= 3]), [y])
    assert_close(twin(cp.Problem(cp.Minimize(distance + cp.transforms.indicator([x <= 1])))).solve(), 2)


def test_a_deep_copy_is_independent():
    problem, x, _, _ = projection()
    other = copy.deepcopy(problem)
    assert_close((problem + other).compile().solve().objective, 2 * 17)
    assert other.var_dict["x"].id != x.id


def test_a_program_has_deep_copies():
    assert_close(copy.deepcopy(projection()[0].compile()).solve().objective, 17)


def test_a_leaf_keeps_what_is_attached_and_cannot_meet_its_copy():
    x = cp.Variable(name="x")
    x.unit = "kWh"
    assert twin(x).unit == "kWh"
    with pytest.raises(ValueError, match="has x twice"):
        cp.Problem(cp.Minimize(x), [twin(x) >= 1]).solve()


def test_a_later_format_is_refused(monkeypatch):
    monkeypatch.setattr(pickling, "FORMAT_VERSION", pickling.FORMAT_VERSION + 1)
    stored = pickle.dumps(cp.Variable())
    monkeypatch.undo()
    with pytest.raises(pickle.UnpicklingError, match="upgrade Vexity"):
        pickle.loads(stored)


def test_format_1_still_opens():
    # It holds projection(), a program of it and that program's solution. Never write it again.
    problem, program, solution = pickle.loads((Path(__file__).parent / "format_1.pickle").read_bytes())
    assert_close([problem.solve(), program.solve().objective, solution.objective], [17, 17, 17])
    assert_close(solution.value(problem.var_dict["x"]).ravel(), [0.6, 0.8, 0], 1e-4)
