"""Each function, against NumPy or CVXPY."""

import cvxpy
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from support import REFERENCE, assert_close

import vexity as cp

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning", "ignore::FutureWarning", "ignore::DeprecationWarning")

rng = np.random.default_rng(1)
root = rng.normal(size=(4, 4))
POINT = {
    "t": 1.5,
    "x": 1 + rng.random(3),
    "c": 1 + rng.random((3, 1)),
    "X": 1 + rng.random((3, 4)),
    "T": 1 + rng.random((2, 3, 4)),
    "S": root @ root.T + np.eye(4),
}
DATA = {"np": np, "A": rng.normal(size=(4, 4)), "w": np.array([1.0, 0.0, 2.0]), "D": scipy.sparse.eye_array(3)}

SPELLINGS = """
abs(x - 1.5); pos(X - 1.5); neg(X - 1.5); sqrt(T); square(T); inv_pos(x); exp(t); log(T); log1p(x); entr(X)
logistic(x); kl_div(x, t); rel_entr(X, c); scalene(x - 1.5, 1, 2); huber(X, 1.2); power(x, 3); x ** -0.5
2 ** x; minimum(X, c, t); norm(x); norm(X); norm(X, 1); norm(X, 'inf'); norm(X, 'fro'); norm(X, 'nuc'); norm(c, 1)
norm(c.T, 1); norm(c.T, np.inf); norm(c); norm(T); norm(t); norm(X, 2, keepdims=True); norm(X, 1, axis=1); norm(x, 3)
pnorm(X, 2); pnorm(x, 0.5); norm1(X); norm_inf(X); norm2(X, axis=0); mixed_norm(X, 'inf', 1); tv(x); tv(X)
tv(X, 2 * X); sum([x, x, 1]); ptp(X, axis=1); var(X); std(X, axis=0, ddof=1); sum_largest(X, 2)
sum_smallest(X, 2, axis=0); cvar(x, 0.5); dotsort(X, [1, 2]); cummax(X, 1); geo_mean(x); geo_mean(x, [1, 0, 3])
harmonic_mean(X); inv_prod(x); quad_over_lin(X, t); quad_over_lin(X, t, axis=0); quad_form(x, np.eye(3))
quad_form(c, D); quad_form(A[0], S); x @ np.diag(w) @ x; matrix_frac(X.T, S); lambda_max(S); lambda_min(S)
lambda_sum_largest(S, 2); log_det(S); tr_inv(S); sigma_max(X); normNuc(X); lambda_sum_smallest(S, 2); diag(x); diag(c)
diag(x, 1); diag(x, -2); diag(S); diag(S, -1); upper_tri(S); vec_to_upper_tri(x); trace(S)
vec_to_upper_tri(x, strict=True); trace(stack([S, S])); partial_trace(S, [2, 2], 1); partial_transpose(S, [2, 2], 0)
kron(A[:2], X); kron(X, A[:2]); outer(w, x); convolve([1, 2], x); vdot(X, A[:3]); vdot([t, x], np.ones(4)); diff(x)
diff(X); diff(T, 2, 2); diff(T, 1, 1); cumsum(X, None); hstack([t, x]); vstack([t, t]); vstack([x, X.T])
hstack([T, T]); vec(X); bmat([[X, c], [X[0], t]]); concatenate([X, X], axis=None); squeeze(c); moveaxis(T, [0], [2])
permute_dims(T, [1, 2, 0]); reshape(T, (4, -1)); X.reshape((4, 3), order='C'); promote(t, (2, 2)); D @ x; X.T @ D
multiply(D, X[:, :3]); w * x; A[:3, :3] * x; np.ones(1) * x; T.T; sum(x); X.sum(axis=1); T.max(axis=(0, 2))
X + [1, 2, 3, 4]; X + [[1, 2, 3]] * 4
"""


def built(package, spelling):
    leaves = {name: package.Variable(np.shape(value), symmetric=name == "S") for name, value in POINT.items()}
    for name, leaf in leaves.items():
        leaf.value = POINT[name]
    return eval(spelling, vars(package) | DATA | leaves), leaves


@pytest.mark.parametrize("spelling", [s.strip() for s in SPELLINGS.strip().replace("\n", ";").split(";")])
def test_the_value_and_the_conic_form_are_those_of_cvxpy(spelling):
    (ours, leaves), (theirs, _) = built(cp, spelling), built(cvxpy, spelling)
    assert (ours.shape, ours.curvature) == (theirs.shape, theirs.curvature)
    expected = theirs.value
    expected = np.reshape(expected.toarray() if scipy.sparse.issparse(expected) else expected, theirs.shape)
    assert_close(ours.value, expected, 1e-10)
    # With the variables held at the point, the tightest bound on the function is its value.
    bound = cp.Variable(ours.shape)
    held = [leaf == POINT[name] for name, leaf in leaves.items()]
    if ours.is_convex():
        cp.Problem(cp.Minimize(cp.sum(bound)), [ours <= bound, *held]).solve()
    else:
        cp.Problem(cp.Maximize(cp.sum(bound)), [ours >= bound, *held]).solve()
    assert_close(bound.value, expected)


def test_functions_that_cvxpy_proves_less_about():
    assert_close(built(cp, "xexp(x)")[0].value, POINT["x"] * np.exp(POINT["x"]), 1e-13)
    eigenvalues = np.linalg.eigvalsh(POINT["S"])
    assert_close(built(cp, "von_neumann_entr(S)")[0].value, -eigenvalues @ np.log(eigenvalues), 1e-13)


def variable_at(value):
    x = cp.Variable(value.shape, complex=np.iscomplexobj(value))
    x.value = value
    return x


@pytest.mark.parametrize(
    ("subscripts", "shapes"),
    [
        ("ij,jk->ik", [(2, 3), (3, 4)]),
        ("ij,jk,kl", [(2, 3), (3, 4), (4, 2)]),
        ("ii->i", [(3, 3)]),
        ("iij", [(3, 3, 2)]),
        ("bij,bjk->kbi", [(2, 3, 4), (2, 4, 2)]),
        ("...j,...j->...", [(2, 1, 3), (4, 3)]),
        ("i,j", [(2,), (3,)]),
        (",ij->", [(), (2, 3)]),
    ],
)
def test_einsum_is_numpys(subscripts, shapes):
    values = [rng.normal(size=shape) for shape in shapes]
    result = cp.einsum(subscripts, variable_at(values[0]), *values[1:])
    assert_close(result.value, np.einsum(subscripts, *values), 1e-13)


def test_an_array_of_one_entry_is_a_scalar_to_the_operators():
    for package in (cvxpy, cp):
        one, x = package.Variable((1, 1)), package.Variable(2)
        assert [e.shape for e in (one + x, x / np.ones((1, 1)), one <= x, package.maximum(one, x))] == [(2,)] * 3 + [
            (1, 2)
        ]


@pytest.mark.parametrize("order", [-2, -1, 2, 3, 6, 7])
def test_a_parameter_of_any_sign_has_whole_powers(order):
    power = cp.Parameter(2, value=[-2, 3]) ** order
    assert_close(power.value, np.array([-2.0, 3.0]) ** order, 1e-15)
    assert power.is_nonneg() == (order % 2 == 0)


def test_block_is_numpys():
    a, b = rng.normal(size=(2, 2, 3)), rng.normal(size=(2, 2, 1))
    assert_close(cp.block([[variable_at(a), b], [b, a]]).value, np.block([[a, b], [b, a]]), 0)


def test_complex_arithmetic_is_numpys():
    Z, W = (rng.normal(size=(3, 3)) + 1j * rng.normal(size=(3, 3)) for _ in range(2))
    X = variable_at(Z)
    assert_close((W @ X.H - cp.multiply(2j, X[::-1]) / W).value, W @ Z.conj().T - 2j * Z[::-1] / W, 1e-13)
    assert_close(cp.vdot(X, W).value, np.vdot(Z, W), 1e-13)
    assert cp.trace(X + X.H).is_real()
    assert cp.trace(X).is_complex()


@pytest.mark.parametrize(
    "data",
    [
        np.arange(24.0).reshape(2, 3, 4),
        np.asfortranarray(np.arange(300.0).reshape(100, 3)),
        np.arange(1200.0).reshape(200, 6)[::-2, 1::2],
        np.broadcast_to(np.arange(3.0), (2, 3)),
        np.arange(6, dtype=np.int8).reshape(2, 3),
        np.arange(3.0).astype(">f4"),
        np.array([True, False]),
        (np.arange(6) * (1 + 2j)).reshape(2, 3).T,
        pd.Series([1, 2, 3], dtype="Int64"),
        pd.DataFrame({"a": [1.0, 2.0], "b": [3, 4]}),
        np.zeros((0, 2)),
    ],
)
def test_data_of_any_layout_and_type_keeps_its_numbers(data):
    assert_close(cp.Constant(data).value, np.asarray(data, dtype=complex), 0)


@pytest.mark.parametrize("form", ["csr", "csc", "coo", "dia", "lil"])
def test_a_sparse_matrix_stays_sparse(form):
    n = 200_000
    D = scipy.sparse.diags_array([1.0, -2.0], offsets=[0, 1], shape=(n, n), format=form)
    x = variable_at(np.arange(float(n)))
    assert_close((x @ D.T + D @ x).value, 2 * (D @ x.value), 0)


@pytest.mark.parametrize("kind", [scipy.sparse.csc_array, scipy.sparse.csr_array])
def test_a_malformed_sparse_matrix_is_refused(kind):
    with pytest.raises(ValueError, match="malformed"):
        kind((np.ones(3), [0, 1, 10**8], [0, 1, 2, 3]), shape=(3, 3)) @ cp.Variable(3)


def test_pandas_leaves_the_operators_to_the_expression():
    x, limits = cp.Variable(2), pd.Series([1.0, 2.0], index=["a", "b"])
    prices = pd.DataFrame([[1.0, 3.0]], columns=["a", "b"])
    assert_close(cp.Problem(cp.Maximize(x @ prices.T), [limits >= x, limits - x <= 5]).solve(), 7)


def test_data_is_captured_when_it_is_used():
    data, x = np.ones(2), variable_at(np.ones(2))
    key = np.array([0])
    total, picked = cp.vdot(data, x), (x + np.arange(2))[key]
    data[:], key[:] = 5, 1
    assert (total.value, picked.value[0], str(total)) == (2, 1, f"vdot([1., 1.], {x})")


def test_arrays_may_hold_expressions_and_shapes():
    t = variable_at(np.array(2.0))
    assert_close(cp.bmat(np.array([[t, 1], [0, 3 * t]])).value, [[2, 1], [0, 6]], 0)
    assert_close(cp.hstack(pd.Series([t, -t])).value, [2, -2], 0)
    assert cp.Variable(np.array([2, 3])).shape == (2, 3)


def test_an_array_can_collect_expressions():
    total, x = np.zeros(2), variable_at(np.array([1.0, 2.0]))
    total += x
    assert_close(total.value, [1, 2], 0)


def test_gradients_and_tangents():
    x = variable_at(np.array([1.0, 2.0]))
    assert_close(cp.square(x).grad[x], np.diag([2, 4]), 1e-14)
    tangent = cp.linearize(cp.sum_squares(x))
    x.value = np.array([3.0, 3.0])
    assert tangent.is_affine()
    assert_close(tangent.value, 5 + 2 * 2 + 4 * 1, 1e-14)
    x.value = np.array([-1.0, 1.0])
    assert cp.log(x).grad[x] is None


@pytest.mark.parametrize("kind", ["partial_optimize", "suppfunc", "perspective", "indicator", "targets", "logic"])
def test_transforms_give_cvxpys_optimum(kind):
    def optimum(package, **options):
        x, y, s = package.Variable(2), package.Variable(2), package.Variable(nonneg=True)
        cost, constraints = package.sum_squares(x - np.array([3.0, -1.0])), []
        if kind == "partial_optimize":
            inner = package.Problem(package.Minimize(package.norm1(y - x)), [y <= 1])
            # Minimizing over both variables at once is the same.
            if package is cvxpy:
                return (inner + package.Problem(package.Minimize(cost))).solve(**options)
            cost += cp.partial_optimize(inner, opt_vars=[y])
        elif kind == "suppfunc":
            cost += package.suppfunc(y, [package.norm(y) <= 2])(x)
        elif kind == "perspective":
            cost += package.perspective(package.sum_squares(x), s) + s
        elif kind == "indicator":
            cost += package.transforms.indicator([x >= 0])
        elif kind == "targets":
            goals = [package.Minimize(cost), package.Maximize(x[1])]
            cost = package.transforms.scalarize.targets_and_priorities(goals, [1, -2], [0.5, -3], [9, 5]).args[0]
        else:
            z = [package.Variable(boolean=True) for _ in range(3)]
            cost, constraints = (
                z[0] + 2 * z[1] + 4 * z[2],
                [((z[0] ^ z[1]) & ~z[0]) == 1, package.logic.implies(z[1], z[2]) == 1],
            )
            options = options and {"solver": "HIGHS"}
        return package.Problem(package.Minimize(cost), constraints).solve(**options)

    assert_close(optimum(cp), optimum(cvxpy, **REFERENCE))
