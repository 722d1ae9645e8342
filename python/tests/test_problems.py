"""Solving: statuses, duals, the kinds of problem, derivatives and options."""

import warnings

import cvxpy
import numpy as np
import pytest
import scs
from support import REFERENCE, assert_close

import vexity as cp

rng = np.random.default_rng(3)
TARGET = rng.normal(size=(3, 4)) - 0.5
WEIGHTS = rng.dirichlet(np.ones(2) * 5, size=4).T

CONSTRAINTS = {
    "SOC": lambda cp, X: cp.SOC(X[0, 0], X[1]),
    "SOC by columns": lambda cp, X: cp.SOC(X[0], X[1:]),
    "SOC by rows": lambda cp, X: cp.SOC(X[:, 0], X[:, 1:], axis=1),
    "ExpCone": lambda cp, X: cp.ExpCone(X[0] + 2, X[1] + 2, X[2] + 2),
    "PowCone3D": lambda cp, X: cp.PowCone3D(X[0] + 2, X[1] + 2, X[2] + 4, [0.2, 0.5, 0.2, 0.7]),
    "PowConeND": lambda cp, X: cp.PowConeND(X[:2] + 2, X[2] - 4, WEIGHTS),
    "PSD of a matrix that is not symmetric": lambda cp, X: X[:, :3] >> np.eye(3),
    "NonNeg": lambda cp, X: cp.NonNeg(X),
    "Zero": lambda cp, X: cp.Zero(X[0] - 1),
    "complex equality": lambda cp, X: X[0] + 1j * X[1] == 1 + 2j,
}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", CONSTRAINTS)
def test_duals_have_cvxpys_shapes_and_signs(name):
    def solved(package, **options):
        X = package.Variable((3, 4))
        constraint = CONSTRAINTS[name](package, X)
        package.Problem(package.Maximize(-package.sum_squares(X - TARGET)), [constraint]).solve(**options)
        return X, constraint

    (X, ours), (Y, theirs) = solved(cp, tolerance=1e-10), solved(cvxpy, **REFERENCE)
    assert_close(X.value, Y.value, 1e-4)
    assert_close(ours.dual_value, theirs.dual_value, 1e-4)
    assert ours.value(1e-6)
    X.value = TARGET
    assert not ours.value(1e-2)


SIDES = ["x", "p", "cp.Constant([1, 2])", "x[::-1]", "A @ x", "2 * x", "x / 2", "-x", "x + 1", "cp.cumsum(x)"]


@pytest.mark.parametrize("left", SIDES)
def test_the_sign_of_an_equalitys_dual_is_cvxpys_whatever_the_sides(left):
    def dual(package, right, **options):
        x, y, p = package.Variable(2), package.Variable(2), package.Parameter(2, value=[3, 4])
        names = {"cp": package, "p": p, "A": TARGET[:2, :2]}
        equality = eval(left, names | {"x": x}) == eval(right, names | {"x": y})
        package.Problem(package.Minimize(package.sum_squares(x - 5) + package.sum_squares(y)), [equality]).solve(
            **options
        )
        return equality.dual_value

    for right in SIDES:
        if "x" in left + right:
            assert_close(dual(cp, right), dual(cvxpy, right, **REFERENCE))


def test_the_dual_of_a_rotated_cone_meets_the_optimality_conditions():
    x = cp.Variable(4)
    cone = cp.RSOC(x[0], x[1], x[2:])
    target = np.array([1.0, 0.5, 3.0, 4.0])
    cp.Problem(cp.Minimize(cp.sum_squares(x - target)), [cone]).solve()
    assert_close(2 * x.value[0] * x.value[1], x.value[2:] @ x.value[2:])
    assert_close(np.hstack(cone.dual_value), 2 * (x.value - target))


def test_the_dual_of_a_hermitian_cone_is_the_negative_part_of_the_target():
    Z, target = cp.Variable((2, 2), complex=True), TARGET[:2, :2] + 1j * TARGET[:2, 2:]
    cone = Z >> 0
    cp.Problem(cp.Minimize(cp.sum_squares(Z - target) / 2), [cone]).solve(tolerance=1e-10)
    eigenvalues, vectors = np.linalg.eigh((target + target.conj().T) / 2)
    assert eigenvalues[0] < 0
    assert_close(cone.dual_value, vectors * np.maximum(-eigenvalues, 0) @ vectors.conj().T, 1e-4)


def test_a_finite_set():
    x = cp.Variable((1, 2))
    cp.Problem(cp.Minimize(cp.norm1(x - np.array([[0.9, 6]]))), [cp.FiniteSet(x, [-1, 0.5, 7])]).solve()
    assert_close(x.value, [[0.5, 7]])


def test_an_infeasible_problem_has_no_values_and_its_duals_prove_it():
    x = cp.Variable(2)
    x.value = np.zeros(2)
    low, high = x >= np.array([1, 3]), cp.sum(x) <= 2
    problem = cp.Problem(cp.Maximize(x[0]), [low, high])
    assert (problem.solve(), problem.status, x.value) == (-np.inf, cp.INFEASIBLE, None)
    assert high.dual_value > 0
    assert_close(low.dual_value / high.dual_value, [1, 1])


def test_an_unbounded_problem():
    x = cp.Variable()
    problem = cp.Problem(cp.Minimize(x), [x <= 1, True])
    assert (problem.solve(), problem.status, problem.constraints[0].dual_value) == (-np.inf, cp.UNBOUNDED, None)


def test_a_limit_is_a_status_with_a_warning():
    x = cp.Variable(20)
    problem = cp.Problem(cp.Minimize(cp.norm(x - np.arange(20)) + cp.sum(cp.exp(x))))
    with pytest.warns(UserWarning, match="passed no check"):
        problem.solve(max_iterations=2)
    assert (problem.status, problem.solver_stats.num_iters, x.value.shape) == (cp.USER_LIMIT, 2, (20,))
    problem.solve()
    assert problem.status == cp.OPTIMAL


def test_a_constraint_has_the_dual_of_the_last_problem_that_was_solved():
    x = cp.Variable()
    floor = x >= 1
    first, second = (cp.Problem(cp.Minimize(price * x), [floor]) for price in (2, 5))
    for problem, price in ((first, 2), (second, 5), (first, 2), (first + second, 7), (first / 4, 0.5)):
        problem.solve()
        assert_close(floor.dual_value, price)


def test_a_geometric_program_has_cvxpys_duals():
    def solved(package, **options):
        x = package.Variable(3, pos=True)
        exponent = package.Parameter(value=0.5)
        constraints = [2 * (x[0] * x[1] + x[0] * x[2]) <= 10, x[1] * x[2] <= 3, x[1] == 2 * x[2] ** exponent]
        problem = package.Problem(package.Maximize(package.prod(x)), constraints)
        assert (problem.is_dgp(), problem.is_dcp()) == (True, False)
        return [problem.solve(gp=True, **options), x.value, *(constraint.dual_value for constraint in constraints)]

    assert_close(solved(cp), solved(cvxpy, **REFERENCE), 1e-5)


def test_a_quasiconvex_program():
    x = cp.Variable()
    ratio = cp.sqrt(x) / cp.exp(x)
    assert ratio.curvature == "QUASICONCAVE"
    assert_close(cp.Problem(cp.Maximize(ratio)).solve(qcp=True), np.sqrt(0.5 / np.e))


def test_the_classes_of_problems():
    x = cp.Variable(2)
    linear, quadratic, conic = (cp.Problem(cp.Minimize(f(x))) for f in (cp.norm1, cp.sum_squares, cp.norm))
    assert [(p.is_lp(), p.is_qp()) for p in (linear, quadratic, conic)] == [(True, True), (False, True), (False, False)]


def test_derivatives_of_ridge_regression():
    A, b = rng.normal(size=(5, 3)), rng.normal(size=5)
    x, data, weight = cp.Variable(3), cp.Parameter(5, value=b), cp.Parameter(nonneg=True, value=2.0)
    problem = cp.Problem(cp.Minimize(cp.sum_squares(A @ x - data) + weight * cp.sum_squares(x)))
    problem.solve(requires_grad=True)
    inverse = np.linalg.inv(A.T @ A + 2 * np.eye(3))
    problem.backward()
    assert_close(data.gradient, A @ inverse @ np.ones(3))
    x.gradient = np.array([1.0, 0, 0])
    problem.backward()
    assert_close(weight.gradient, -(inverse @ x.value)[0])
    weight.delta = 0.1
    problem.derivative()
    assert_close(x.delta, -0.1 * inverse @ x.value)


def test_an_absent_solver_and_its_options_fall_back_with_one_warning():
    x = cp.Variable()
    problem = cp.Problem(cp.Minimize(x), [x >= 1])
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for _ in range(3):
            assert_close(problem.solve(solver="XPRESS", feastol=1e-9, TimeLimit=10), 1)
    assert [(warning.filename, str(warning.message)) for warning in caught] == [
        (
            __file__,
            "the solver XPRESS is not installed, so Vexity's own solves the problem; "
            "these options are not Vexity's, and have no effect: feastol",
        )
    ]
    assert problem.solver_stats.solver_name == cp.VEXITY


def test_the_log_goes_to_standard_output(capsys):
    x = cp.Variable(integer=True)
    problem = cp.Problem(cp.Minimize(x), [x >= 1.5])
    assert problem.solve(cp.HIGHS, verbose=True, mip_rel_gap=0.01) == 2
    assert "highs" in capsys.readouterr().out


def test_the_problem_data_is_what_scs_takes():
    X, y = cp.Variable((3, 3), symmetric=True), cp.Variable(2, bounds=[0.5, 3])
    cost = cp.sum_squares(y - 4) + cp.vdot(TARGET[:, :3], X) + cp.quad_form(y, np.ones((2, 2))) + 1
    constraints = [cp.log(y[0]) >= -0.1, X >> 0, cp.power(y[1], 1.5) <= 2, cp.norm(X[0]) <= y[0], cp.trace(X) == 1]
    problem = cp.Problem(cp.Minimize(cost), constraints)
    data = problem.get_problem_data(cp.SCS)[0]
    dims = data["dims"]
    cones = {"z": dims.zero, "l": dims.nonneg, "q": dims.soc, "s": dims.psd, "ep": dims.exp, "p": dims.p3d}
    found = scs.solve({key: data[key].copy() for key in "PAbc"}, cones, eps_abs=1e-9, eps_rel=1e-9, verbose=False)
    assert_close(found["info"]["pobj"] + data["offset"], problem.solve())


def test_a_registered_method_is_called():
    cp.Problem.register_solve("twice", lambda problem, factor: factor * problem.solve())
    x = cp.Variable()
    assert_close(cp.Problem(cp.Minimize(x), [x >= 3]).solve(method="twice", factor=2), 6)
