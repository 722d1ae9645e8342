"""Variables and parameters: their attributes and their values."""

import cvxpy
import numpy as np
import pytest
import scipy.sparse
from support import REFERENCE, assert_close

import vexity as cp

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning", "ignore::RuntimeWarning")

rng = np.random.default_rng(2)
TARGET = rng.normal(size=(3, 3)) * 2
COMPLEX_TARGET = TARGET + 1j * rng.normal(size=(3, 3))
ENTRIES = ([0, 1, 2], [1, 1, 0])


@pytest.mark.parametrize(
    "attributes",
    [
        *(
            {name: True}
            for name in ("nonneg", "nonpos", "symmetric", "diag", "PSD", "NSD", "complex", "imag", "hermitian")
        ),
        {"sparsity": ENTRIES},
        {"bounds": [-1, np.abs(TARGET) / 2]},
        {"bounds": [None, 0.5]},
        {"nonneg": True, "symmetric": True},
    ],
    ids=str,
)
def test_the_nearest_matrix_with_an_attribute_is_that_of_cvxpy(attributes):
    def nearest(package, **options):
        X = package.Variable((3, 3), **attributes)
        package.Problem(package.Minimize(package.sum_squares(X - COMPLEX_TARGET))).solve(**options)
        return X.value

    assert_close(nearest(cp), nearest(cvxpy, **REFERENCE), 1e-4)


def test_integers_may_be_all_entries_or_some():
    X = cp.Variable((3, 3), integer=[(0, 1), (2, 0)], boolean=[(1, 1)])
    y = cp.Variable(3, integer=True)
    cp.Problem(cp.Minimize(cp.norm1(X - TARGET) + cp.norm1(y - TARGET[0]))).solve()
    expected = TARGET.copy()
    expected[ENTRIES] = np.round(TARGET[ENTRIES])
    expected[1, 1] = np.clip(expected[1, 1], 0, 1)
    assert_close(X.value, expected)
    assert_close(y.value, np.round(TARGET[0]))


def test_each_matrix_of_a_stack_has_the_attribute():
    X, stack = cp.Variable((2, 3, 3), PSD=True), np.array([TARGET, -TARGET])
    cp.Problem(cp.Minimize(cp.sum_squares(X - stack))).solve()
    eigenvalues, vectors = np.linalg.eigh((stack + stack.transpose(0, 2, 1)) / 2)
    assert_close(X.value, vectors * np.maximum(eigenvalues, 0)[:, None] @ vectors.transpose(0, 2, 1), 1e-4)


def test_a_complex_variable_may_be_diagonal():
    X = cp.Variable((3, 3), complex=True, diag=True)
    cp.Problem(cp.Minimize(cp.sum_squares(X - COMPLEX_TARGET))).solve()
    assert_close(X.value, np.diag(np.diag(COMPLEX_TARGET)))


def test_a_parameter_in_a_bound_is_followed():
    floor = cp.Parameter(2)
    x = cp.Variable(2, bounds=[2 * floor, None])
    problem = cp.Problem(cp.Minimize(cp.sum(x)))
    assert problem.parameters()[0] is floor
    for value in ([1, 2], [-3, 0]):
        floor.value = value
        assert_close(problem.solve(), 2 * sum(value))


def test_changes_in_place_count():
    data = np.array([1.0, 2.0])
    target, x = cp.Parameter(2, value=data, nonneg=True), cp.Variable(2)
    problem = cp.Problem(cp.Minimize(cp.sum_squares(x - target)))
    problem.solve()
    target.value[0] = 5
    data[1] = 6
    problem.solve()
    assert_close(x.value, [5, 6])
    x.value[x.value > 5.5] = 0
    assert_close(cp.sum(x).value, 5)
    data[0] = -1
    with pytest.raises(ValueError, match="lower bound is 0"):
        problem.solve()


def test_a_result_that_was_edited_does_not_spoil_the_next_solve():
    z = cp.Variable(2, boolean=True)
    problem = cp.Problem(cp.Maximize(z[0] - z[1]))
    problem.solve()
    z.value[z.value < 0.5] = np.nan
    assert problem.solve() == 1


def test_a_bad_value_is_refused_and_the_old_one_stays():
    p = cp.Parameter(2, name="p", nonneg=True, value=[1, 2])
    for bad, cause in (
        ([1, -1], "cannot be -1"),
        ([1, np.nan], "NaN"),
        ([1], r"p has the shape \(2,\)"),
        ([1j, 1], "complex"),
    ):
        with pytest.raises(ValueError, match=cause):
            p.value = bad
    assert_close(p.value, [1, 2], 0)
    with pytest.raises(ValueError, match="boolean"):
        cp.Variable(boolean=True).value = 0.5


def test_a_value_that_misses_by_rounding_is_mended():
    assert_close(cp.Parameter(2, nonneg=True, value=[3, -1e-12]).value, [3, 0], 0)


def test_sparse_and_negative_definite_parameters():
    A, N = cp.Parameter((3, 3), sparsity=ENTRIES), cp.Parameter((3, 3), NSD=True, value=-np.eye(3))
    A.value_sparse = scipy.sparse.coo_array(([1.0, 2.0, 3.0], ENTRIES), shape=(3, 3))
    x = cp.Variable(3)
    cp.Problem(cp.Maximize(cp.quad_form(x, N) + 2 * cp.sum(A @ x))).solve()
    assert_close(x.value, [3, 3, 0])
    assert_close(A.value_sparse.data, [1, 2, 3], 0)
    with pytest.raises(ValueError, match="sparsity"):
        A.value = np.ones((3, 3))


def test_a_callback_gives_the_value_at_each_solve():
    source = cp.Parameter(value=2)
    x = cp.Variable()
    problem = cp.Problem(cp.Minimize(x), [x >= cp.CallbackParam(lambda: source.value**2)])
    assert_close(problem.solve(), 4)
    source.value = 3
    assert_close(problem.solve(), 9)


def test_an_expression_has_no_value_until_its_leaves_have():
    x, p = cp.Variable(), cp.Parameter()
    x.value = 1
    assert (x + p).value is None
    p.value = 2
    assert (x + p).value == 3
    x.value = None
    assert (x + p).value is None
