"""Products, traces and the parts of complex numbers."""

from typing import Any

import numpy as np

from vexity import _core
from vexity.atoms.affine.arranging import as_matrix, square_node
from vexity.atoms.affine.stacking import deep_flatten
from vexity.expressions import layout
from vexity.expressions.constant import as_expression
from vexity.expressions.expression import Expression
from vexity.expressions.steps import recorded


def _vector(function: str, operand: Any) -> _core.Node:
    x = as_expression(operand)
    if not x.is_vector():
        raise ValueError(f"{function} needs a vector, but {x._brief()} has the shape {x.shape}")
    return layout.column(x)


@recorded
def vdot(x: Any, y: Any) -> Expression:
    """The sum of conj(x) y over all entries."""
    if isinstance(x, Expression) and isinstance(y, Expression) and x.shape == y.shape:
        return Expression(_core.dot(x._node, y._node), ())
    return Expression(_core.dot(deep_flatten(x)._node, deep_flatten(y)._node), ())


scalar_product = vdot


@recorded
def outer(x: Any, y: Any) -> Expression:
    return as_matrix(_core.outer(_vector("outer", x), _vector("outer", y)))


@recorded
def kron(lh_expr: Any, rh_expr: Any) -> Expression:
    a, b = as_expression(lh_expr), as_expression(rh_expr)
    if a.ndim != 2 or b.ndim != 2:
        raise ValueError(f"kron needs two matrices, but has the shapes {a.shape} and {b.shape}")
    return as_matrix(_core.kron(a._node, b._node))


@recorded
def convolve(lh_expr: Any, rh_expr: Any) -> Expression:
    """The full convolution of two vectors. It is a column if one of them is a matrix."""
    node = _core.conv(_vector("convolve", lh_expr), _vector("convolve", rh_expr))
    is_matrix = 2 in (as_expression(lh_expr).ndim, as_expression(rh_expr).ndim)
    return as_matrix(node) if is_matrix else Expression(node, (node.rows,))


conv = convolve


@recorded
def trace(expr: Any) -> Expression:
    """Of a square matrix, or of each in a stack. That of a Hermitian matrix is real."""
    x = as_expression(expr)
    if x.ndim <= 2 or x.shape[-1] != x.shape[-2]:
        node = _core.trace(square_node("trace", x))
        return Expression(_core.real(node) if node.is_complex and x.is_hermitian() else node, ())
    diagonal = np.arange(x.shape[-1])
    return layout.reduced(_core.sum, x[..., diagonal, diagonal], -1)


@recorded
def real(expr: Any) -> Expression:
    return layout.entrywise(_core.real, expr)


@recorded
def imag(expr: Any) -> Expression:
    return layout.entrywise(_core.imag, expr)


@recorded
def conj(expr: Any) -> Expression:
    return layout.entrywise(_core.conj, expr)
