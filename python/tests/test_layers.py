"""The layers, on ridge regression, whose solution each framework can differentiate by itself."""

import numpy as np
import pytest
from support import assert_close

import vexity as cp

rng = np.random.default_rng(7)
MATRIX, TARGETS = rng.normal(size=(5, 3)), rng.normal(size=(4, 5))


def ridge(layer_class):
    A, b, x = cp.Parameter((5, 3), name="A"), cp.Parameter(5), cp.Variable(3)
    return layer_class(
        cp.Problem(cp.Minimize(cp.sum_squares(A @ x - b) + cp.sum_squares(x))), parameters=[A, b], variables=[x]
    )


def closed_form(framework, A, b):
    return framework.linalg.solve(A.T @ A + framework.eye(3), A.T @ b.T).T


@pytest.fixture
def jax():
    import jax

    with jax.enable_x64():
        yield jax


def test_jax_under_grad_jit_and_vmap(jax):
    from vexity.jax import Layer

    layer = ridge(Layer)

    def slopes(solve):
        return jax.grad(lambda A, b: (solve(A, b) ** 3).sum(), (0, 1))

    expected = list(slopes(lambda A, b: closed_form(jax.numpy, A, b))(MATRIX, TARGETS))
    assert_close(layer(MATRIX, TARGETS[0])[0], closed_form(np, MATRIX, TARGETS)[0])
    assert_close(list(slopes(lambda A, b: layer(A, b)[0])(MATRIX, TARGETS)), expected)
    assert_close(list(slopes(jax.vmap(lambda A, b: layer(A, b)[0], (None, 0)))(MATRIX, TARGETS)), expected)


def test_jax_compiled_in_single_precision():
    import jax

    from vexity.jax import Layer

    layer = ridge(Layer)
    A, targets = MATRIX.astype(np.float32), TARGETS.astype(np.float32)
    slope = jax.jit(jax.grad(lambda b: layer(A, b)[0].sum()))(targets)
    assert slope.dtype == np.float32
    assert_close(slope, jax.grad(lambda b: closed_form(jax.numpy, A, b).sum())(targets), 1e-5)


def test_bad_shapes_and_problems_without_a_solution_are_refused(jax):
    from vexity.jax import Layer

    with pytest.raises(ValueError, match=r"A has the shape \(5, 3\)"):
        ridge(Layer)(MATRIX.T, TARGETS)
    x, ceiling = cp.Variable(nonneg=True), cp.Parameter()
    layer = Layer(cp.Problem(cp.Maximize(x), [x <= ceiling]), [ceiling], [x])
    with pytest.raises(Exception, match=r"at \[1\] of the batch has no solution: its status is infeasible"):
        layer(np.array([1.0, -1.0]))[0].block_until_ready()


def test_the_options_of_cvxpylayers_are_passed_over_with_a_warning(jax):
    from vexity.jax import Layer

    with pytest.warns(UserWarning, match="no effect: eps"):
        assert_close(ridge(Layer)(MATRIX, TARGETS, solver_args={"eps": 1})[0], closed_form(np, MATRIX, TARGETS))


def test_torch():
    torch = pytest.importorskip("torch")
    from vexity.torch import Layer

    layer = ridge(Layer)
    A, b = (torch.tensor(value, requires_grad=True) for value in (MATRIX, TARGETS))
    (x,) = layer(A, b)
    assert_close(x.detach(), closed_form(np, MATRIX, TARGETS))
    expected = torch.autograd.grad((closed_form(torch, A, b) ** 3).sum(), (A, b))
    assert_close(list(torch.autograd.grad((x**3).sum(), (A, b))), list(expected))
    assert layer(A.float(), b[0].float())[0].dtype == torch.float32
