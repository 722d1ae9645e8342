"""Functions of matrices."""

import math
from collections.abc import Sequence
from typing import Any

import scipy.sparse

from vexity import _core
from vexity.atoms.affine.arranging import as_matrix, partial_trace, square_node
from vexity.atoms.affine.products import kron
from vexity.expressions import layout
from vexity.expressions.constant import as_expression, numbers_of
from vexity.expressions.expression import Expression
from vexity.expressions.steps import recorded


def _matrix_node(function: str, operand: Any) -> _core.Node:
    x = as_expression(operand)
    if x.ndim > 2:
        raise ValueError(f"{function} needs a matrix, but {x._brief()} has the shape {x.shape}")
    return x._node


def _of_each_square(function: Any, operand: Any, *settings: float) -> Expression:
    """A scalar function of a square matrix, or of each in a stack."""
    x = as_expression(operand)
    if x.ndim <= 2:
        return Expression(function(square_node(function.__name__, x), *settings), ())
    count = math.prod(x.shape[:-2])
    values = [
        _of_each_square(function, matrix, *settings)._node for matrix in layout.reshaped(x, (count, *x.shape[-2:]))
    ]
    return Expression(_core.reshaped(_core.vstack(values), x.shape[:-2]), x.shape[:-2])


@recorded
def lambda_max(A: Any) -> Expression:
    return _of_each_square(_core.lambda_max, A)


@recorded
def lambda_min(X: Any) -> Expression:
    return _of_each_square(_core.lambda_min, X)


@recorded
def log_det(A: Any) -> Expression:
    return _of_each_square(_core.log_det, A)


@recorded
def tr_inv(X: Any) -> Expression:
    """trace(X^-1), on positive definite X."""
    return _of_each_square(_core.tr_inv, X)


@recorded
def pf_eigenvalue(X: Any) -> Expression:
    """The spectral radius of a matrix with no negative entry."""
    return _of_each_square(_core.pf_eigenvalue, X)


@recorded
def condition_number(A: Any) -> Expression:
    return _of_each_square(_core.condition_number, A)


@recorded
def lambda_sum_largest(X: Any, k: float) -> Expression:
    return _of_each_square(_core.lambda_sum_largest, X, float(numbers_of(k, "the k of lambda_sum_largest")))


@recorded
def lambda_sum_smallest(X: Any, k: float) -> Expression:
    return _of_each_square(_core.lambda_sum_smallest, X, float(numbers_of(k, "the k of lambda_sum_smallest")))


@recorded
def sigma_max(A: Any) -> Expression:
    """The largest singular value."""
    return Expression(_core.sigma_max(_matrix_node("sigma_max", A)), ())


@recorded
def normNuc(A: Any) -> Expression:
    """The sum of the singular values."""
    return Expression(_core.norm_nuc(_matrix_node("normNuc", A)), ())


@recorded
def quad_form(x: Any, P: Any, assume_PSD: bool = False) -> Expression:
    """x'Px, with the symmetric part of P. Vexity always checks P, so `assume_PSD` has no effect."""
    vector = as_expression(x)
    node = _core.quad_form(_matrix_node("quad_form", vector), _matrix_node("quad_form", P))
    return Expression(node, (1, 1) if vector.ndim == 2 and vector.is_constant() else ())


@recorded
def matrix_frac(X: Any, P: Any) -> Expression:
    """trace(X' P^-1 X), on positive definite P."""
    return Expression(_core.matrix_frac(_matrix_node("matrix_frac", X), square_node("matrix_frac", P)), ())


@recorded
def gen_lambda_max(A: Any, B: Any) -> Expression:
    """The largest t with det(A - tB) = 0."""
    return Expression(_core.gen_lambda_max(square_node("gen_lambda_max", A), square_node("gen_lambda_max", B)), ())


@recorded
def von_neumann_entr(X: Any, quad_approx: Sequence[int] = ()) -> Expression:
    """-trace(X log X). It is exact, so `quad_approx` has no effect."""
    return _of_each_square(_core.von_neumann_entr, X)


@recorded
def quantum_rel_entr(X: Any, Y: Any, quad_approx: Sequence[int] = (3, 3)) -> Expression:
    """trace(X (log X - log Y)), approximated with so many nodes and square roots."""
    first, second = square_node("quantum_rel_entr", X), square_node("quantum_rel_entr", Y)
    nodes, roots = layout.integers(quad_approx)
    return Expression(_core.quantum_rel_entr(first, second, nodes, roots), ())


@recorded
def quantum_cond_entr(rho: Any, dims: Sequence[int], sys: int = 0, quad_approx: Sequence[int] = (3, 3)) -> Expression:
    """The entropy of one of two subsystems, given the other."""
    sizes = layout.integers(dims)
    if len(sizes) != 2:
        raise ValueError(f"quantum_cond_entr needs two subsystems, but has the dimensions {sizes}")
    other, identity = partial_trace(rho, sizes, sys), scipy.sparse.eye_array(sizes[sys])
    return -quantum_rel_entr(rho, kron(identity, other) if sys == 0 else kron(other, identity), quad_approx)


@recorded
def gmatmul(A: Any, X: Any) -> Expression:
    """Entry (i, j) is the product over k of X[k, j] ** A[i, k], for a constant A."""
    powers, bases = as_expression(A), as_expression(X)
    rows = layout.reshaped(powers, (1, powers.size))._node if powers.ndim < 2 else _matrix_node("gmatmul", powers)
    shape = powers.shape[:-1] + bases.shape[1:]
    return Expression(_core.reshaped(_core.gmatmul(rows, _matrix_node("gmatmul", bases)), shape), shape)


@recorded
def eye_minus_inv(X: Any) -> Expression:
    """(I - X)^-1, for geometric programs."""
    return as_matrix(_core.eye_minus_inv(square_node("eye_minus_inv", X)))


@recorded
def resolvent(X: Any, s: Any) -> Expression:
    """(sI - X)^-1, for geometric programs."""
    return as_matrix(_core.resolvent(square_node("resolvent", X), as_expression(s)._node))
