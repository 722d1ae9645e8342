"""Errors, verdicts, diagnoses and printing."""

import inspect

import matplotlib.mathtext
import numpy as np
import pytest
from support import assert_close

import vexity as cp

x, X, t = cp.Variable(3, name="x"), cp.Variable((3, 4), name="X"), cp.Variable(name="t")


def this_line():
    return inspect.currentframe().f_back.f_lineno


def test_a_dcp_error_names_the_users_line_in_the_users_words():
    constraints = [cp.FiniteSet(t, [1, 2])]
    constraints.append(cp.sqrt(1 + cp.square(X[1:, 2] @ np.ones(2))) <= t)
    line = this_line() - 1
    with pytest.raises(cp.DCPError) as caught:
        cp.Problem(cp.Minimize(t), constraints).solve()
    headline, source, *details = str(caught.value).split("\n")
    assert headline == f"{__file__}:{line}: the constraint at index 1 is not DCP"
    assert source.strip().startswith("constraints.append(cp.sqrt(")
    assert "1.0 + square(X[1:, 2] @ [1., 1.]) is convex" in "\n".join(details)


def test_each_set_of_rules_has_its_error():
    p = cp.Variable(2, pos=True, name="p")
    with pytest.raises(cp.DCPError, match="gp=True"):
        cp.Problem(cp.Minimize(p[0] * p[1]), [p >= 1]).solve()
    with pytest.raises(cp.DCPError, match="qcp=True"):
        cp.Problem(cp.Minimize(cp.sqrt(t))).solve()
    with pytest.raises(cp.DGPError, match=r"index 0(.|\n)*difference"):
        cp.Problem(cp.Minimize(p[0]), [p[0] - p[1] >= 1]).solve(gp=True)
    with pytest.raises(cp.DQCPError):
        cp.Problem(cp.Maximize(cp.sum_squares(x))).solve(qcp=True)
    with pytest.raises(cp.error.ParameterError, match=r"set price\.value"):
        cp.Problem(cp.Minimize(cp.Parameter(name="price") * t), [t == 1]).solve()


def test_smooth_nonconvex_programs_are_refused_by_name():
    for attempt in (lambda: cp.nlp.sin(t), lambda: cp.nlp.tanh(t), lambda: cp.Problem(cp.Minimize(t)).solve(nlp=True)):
        with pytest.raises(cp.DNLPError, match="smooth non-convex programs, which Vexity lacks"):
            attempt()
    assert_close(cp.nlp.cos(cp.Parameter(value=np.pi)).value, -1)


@pytest.mark.parametrize(
    ("attempt", "error", "cause"),
    [
        (lambda: x + X, ValueError, r"x has the shape \(3,\) and X has the shape \(3, 4\)"),
        (lambda: X @ x, ValueError, "inner dimensions"),
        (lambda: t @ x, ValueError, "takes no scalar"),
        (lambda: X[0, 4], IndexError, "axis 1 of X, which has size 4"),
        (lambda: x[0.5], IndexError, "must be an integer"),
        (lambda: cp.sum(X, axis=2), ValueError, "axis 2"),
        (lambda: cp.reshape(X, 5), ValueError, "cannot be reshaped"),
        (lambda: cp.max([t, t]), ValueError, "use hstack"),
        (lambda: x + np.array([1, np.nan, 2]), ValueError, "NaN"),
        (lambda: x + "one", TypeError, "expected numbers"),
        (lambda: 0 <= t <= 1, ValueError, "two constraints"),
        (lambda: t < 1, NotImplementedError, "strict"),
        (lambda: np.exp(x), RuntimeError, "numpy.exp"),
        (lambda: cp.Minimize(x), ValueError, "must be a scalar"),
        (lambda: cp.Variable(nonnegative=True), TypeError, "no attribute 'nonnegative'"),
        (lambda: cp.Problem(cp.Minimize(t), [[t >= 0]]), ValueError, "extend"),
        (lambda: cp.Problem(cp.Minimize(t)).solve(tolerance=2), ValueError, "tolerance"),
    ],
)
def test_bad_input_names_its_cause(attempt, error, cause):
    with pytest.raises(error, match=cause):
        attempt()


def test_a_verdict_may_rest_on_a_parameter():
    weight = cp.Parameter(name="weight", value=-1)
    problem = cp.Problem(cp.Minimize(weight * cp.norm(x)))
    check = problem.check()
    assert (check.verdict, check.conditions) == ("conditional", ["weight >= 0"])
    assert "norm(x)" in check.proof()
    with pytest.raises(cp.DCPError, match="only if weight >= 0"):
        problem.solve()


def test_a_diagnosis_names_entries_by_numpys_indices():
    floor = np.zeros((3, 4))
    floor[1, 2] = 5
    low, high = (floor <= X).set_label("floor"), X <= 3
    diagnosis = cp.diagnose(cp.Problem(cp.Minimize(0), [t >= 0, low, high]))
    assert [(member.constraint.id, member.entry) for member in diagnosis.conflict] == [
        (low.id, (1, 2)),
        (high.id, (1, 2)),
    ]
    assert_close(sum(change.amount for change in diagnosis.relaxations), 2)
    assert "entry [1, 2] of floor: " in str(diagnosis)


@pytest.mark.parametrize(
    "text",
    [
        "x - (x + t) - 2.0 * x",
        "(X.T @ x)[::2] / (t * t)",
        "-(x + 1.0) ** 2",
        "(-x) ** 2",
        "norm(X[..., None], 1, axis=0)",
        "hstack([x[[0, 2]], t])",
        "multiply(x, x) <= t",
    ],
)
def test_an_expression_prints_as_it_was_written(text):
    assert str(eval(text, vars(cp) | {"x": x, "X": X, "t": t})) == text


def test_labels_stand_for_parts():
    cost = cp.sum(x).set_label("fuel") + 2 * t
    assert (cost.format_labeled(), str(cost)) == ("fuel + 2.0 * t", "sum(x) + 2.0 * t")


def test_long_and_deep_expressions_print_briefly():
    long, doubled = sum(t + k for k in range(20_000)), t
    for _ in range(2000):
        doubled = cp.abs(doubled) + doubled
    assert len(str(long)) < 1000
    assert len(str(doubled)) < 10_000


def test_a_notebook_gets_mathematics():
    gamma = cp.Parameter(name="gamma", nonneg=True)
    cost = cp.sum_squares(X.T @ x - np.ones(4).sum()) / 2 + gamma * cp.norm(x[1:], 1)
    text = cost._repr_latex_()
    assert text == (r"$\frac{\left\|{X}^\top \, x - 4\right\|^2}{2} + \gamma \cdot \left\|{x}_{1:}\right\|_{1}$")
    assert matplotlib.mathtext.MathTextParser("path").parse(text).width > 0
    assert r"\text{subject to} & 0 \le t" in cp.Problem(cp.Minimize(t), [t >= 0])._repr_latex_()
