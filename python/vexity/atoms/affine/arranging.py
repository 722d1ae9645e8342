"""Functions that put the entries of one array in other places."""

import math
import operator
from collections.abc import Sequence
from typing import Any

import numpy as np

from vexity import _core
from vexity.expressions import layout
from vexity.expressions.constant import as_expression
from vexity.expressions.expression import Expression
from vexity.expressions.layout import AxisLike
from vexity.expressions.steps import recorded


def _reversed(x: Expression) -> Expression:
    return layout.permuted(x, range(x.ndim)[::-1])


@recorded
def reshape(expr: Any, shape: Any, order: str | None = None) -> Expression:
    """The same entries in another shape, of which one dimension may be -1. As in CVXPY, the default order is "F"."""
    x, wanted = as_expression(expr), layout.integers(shape)
    if order not in (None, "F", "C"):
        raise ValueError(f'the order is "F" or "C", but not {order!r}')
    known = math.prod(extent for extent in wanted if extent != -1)
    found = tuple(x.size // known if extent == -1 and known > 0 else extent for extent in wanted)
    if wanted.count(-1) > 1 or min(found, default=0) < 0 or math.prod(found) != x.size:
        raise ValueError(f"{x._brief()} has the shape {x.shape}, and cannot be reshaped to {wanted}")
    return _reversed(layout.reshaped(_reversed(x), found[::-1])) if order == "C" else layout.reshaped(x, found)


@recorded
def vec(X: Any, order: str | None = None) -> Expression:
    """The entries as a vector, by default in Fortran's order."""
    return reshape(X, as_expression(X).size, order)


@recorded
def transpose(expr: Any, axes: Sequence[int] | None = None) -> Expression:
    x = as_expression(expr)
    if axes is None:
        return _reversed(x)
    order = layout.axes_of(axes, x.ndim)
    if len(order) != x.ndim:
        raise ValueError(f"{order} is no order of the {x.ndim} axes of {x._brief()}")
    return layout.permuted(x, order)


@recorded
def permute_dims(expr: Any, axes: Sequence[int]) -> Expression:
    return transpose(expr, axes)


@recorded
def moveaxis(expr: Any, source: AxisLike, destination: AxisLike) -> Expression:
    x = as_expression(expr)
    sources, destinations = layout.axes_of(source, x.ndim), layout.axes_of(destination, x.ndim)
    if len(sources) != len(destinations):
        raise ValueError(f"moveaxis needs one destination for each source, but has {destinations} for {sources}")
    return layout.moved(x, sources, destinations)


@recorded
def swapaxes(expr: Any, axis1: int, axis2: int) -> Expression:
    x = as_expression(expr)
    (first,), (second,) = layout.axes_of(axis1, x.ndim), layout.axes_of(axis2, x.ndim)
    return layout.permuted(x, [{first: second, second: first}.get(axis, axis) for axis in range(x.ndim)])


@recorded
def squeeze(expr: Any, axis: AxisLike = None) -> Expression:
    x = as_expression(expr)
    axes = [k for k in range(x.ndim) if x.shape[k] == 1] if axis is None else layout.axes_of(axis, x.ndim)
    if any(x.shape[k] != 1 for k in axes):
        raise ValueError(f"only an axis of size 1 can be squeezed out, but {x._brief()} has the shape {x.shape}")
    return layout.reshaped(x, tuple(extent for k, extent in enumerate(x.shape) if k not in axes))


@recorded
def broadcast_to(expr: Any, shape: Any) -> Expression:
    x, wanted = as_expression(expr), layout.integers(shape)
    if x.ndim > len(wanted) or any(a not in (1, b) for a, b in zip(x.shape[::-1], wanted[::-1], strict=False)):
        raise ValueError(f"{x._brief()} has the shape {x.shape}, which does not broadcast to {wanted}")
    return layout.broadcast(x, wanted)


@recorded
def promote(expr: Any, shape: Any) -> Expression:
    """A scalar, repeated to fill the shape."""
    return broadcast_to(reshape(expr, ()) if as_expression(expr).size == 1 else expr, shape)


def square_node(function: str, operand: Any) -> _core.Node:
    x = as_expression(operand)
    if x.ndim != 2 or x.shape[0] != x.shape[1]:
        raise ValueError(f"{function} needs a square matrix, but {x._brief()} has the shape {x.shape}")
    return x._node


def as_matrix(node: _core.Node) -> Expression:
    return Expression(node, (node.rows, node.cols))


@recorded
def diag(expr: Any, k: int = 0) -> Expression:
    """From a vector, the matrix that has it on diagonal k. From a square matrix, that diagonal."""
    x, k = as_expression(expr), operator.index(k)
    if not x.is_vector():
        node = _core.diag(square_node("diag", x), k)
        return Expression(node, (node.rows,))
    if k == 0:
        return as_matrix(_core.diag_matrix(layout.column(x)))
    order = x.size + abs(k)
    padded = _core.vstack([layout.column(x), layout.column(np.zeros(abs(k)))])
    shifted = as_matrix(_core.diag_matrix(padded))[:, np.roll(np.arange(order), abs(k))]
    return shifted if k > 0 else _reversed(shifted)


@recorded
def upper_tri(expr: Any) -> Expression:
    """The entries above the diagonal, row by row, as a column."""
    return as_matrix(_core.upper_tri(square_node("upper_tri", expr)))


@recorded
def vec_to_upper_tri(expr: Any, strict: bool = False) -> Expression:
    return as_matrix(_core.vec_to_upper_tri(as_expression(expr)._node, bool(strict)))


@recorded
def partial_trace(expr: Any, dims: Sequence[int], axis: int = 0) -> Expression:
    return as_matrix(_core.partial_trace(square_node("partial_trace", expr), layout.integers(dims), axis))


@recorded
def partial_transpose(expr: Any, dims: Sequence[int], axis: int = 0) -> Expression:
    return as_matrix(_core.partial_transpose(square_node("partial_transpose", expr), layout.integers(dims), axis))
