"""NumPy's shapes on the matrices of the graph.

An array of the shape (m, ...) is a matrix with m rows, which holds its entries in Fortran's order. Broadcasting,
slicing and permuting are then selections by strides, as they are in NumPy.
"""

import math
import operator
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from vexity import _core
from vexity.expressions.constant import as_expression, numbers_of
from vexity.expressions.data import Shape
from vexity.expressions.expression import Expression

AxisLike = int | Sequence[int] | None


def steps_of(shape: Shape) -> list[int]:
    """How far apart neighbours along each axis are."""
    steps, step = [], 1
    for extent in shape:
        steps.append(step)
        step *= extent
    return steps


def integers(value: Any) -> tuple[int, ...]:
    """One integer or several, as a tuple."""
    if isinstance(value, Expression):
        return tuple(int(number) for number in np.ravel(numbers_of(value, "a shape or an axis")))
    is_list = isinstance(value, Sequence) or getattr(value, "ndim", 0) > 0
    return tuple(map(operator.index, value)) if is_list else (operator.index(value),)


def axes_of(axis: Any, ndim: int) -> tuple[int, ...]:
    """The axes, counted from 0."""
    given = integers(axis)
    for one in given:
        if not -ndim <= one < ndim:
            raise np.exceptions.AxisError(one, ndim)
    axes = tuple(one % ndim for one in given)
    if len(set(axes)) < len(axes):
        raise ValueError(f"an axis occurs twice in {given}")
    return axes


def reshaped(x: Expression, shape: Shape) -> Expression:
    """The same entries, in Fortran's order."""
    return x if shape == x.shape else Expression(_core.reshaped(x._node, shape), shape)


def column(x: Any) -> _core.Node:
    x = as_expression(x)
    return reshaped(x, (x.size,))._node


def permuted(x: Expression, axes: Sequence[int]) -> Expression:
    if list(axes) == sorted(axes):
        return x
    shape = tuple(x.shape[axis] for axis in axes)
    if x.ndim == 2:
        # This keeps a sparse matrix sparse.
        return Expression(_core.transpose(x._node), shape)
    steps = steps_of(x.shape)
    return Expression(_core.strided(x._node, shape, 0, [steps[axis] for axis in axes]), shape)


def moved(x: Expression, sources: Sequence[int], destinations: Sequence[int]) -> Expression:
    order = [axis for axis in range(x.ndim) if axis not in sources]
    for destination, source in sorted(zip(destinations, sources, strict=True)):
        order.insert(destination, source)
    return permuted(x, order)


def broadcast(x: Expression, shape: Shape) -> Expression:
    """The shape must be one to which that of x broadcasts."""
    if x.size == math.prod(shape):
        return reshaped(x, shape)
    steps = [0 if extent == 1 else step for extent, step in zip(x.shape, steps_of(x.shape), strict=True)]
    return Expression(_core.strided(x._node, shape, 0, [0] * (len(shape) - x.ndim) + steps), shape)


def common_shape(operation: str, operands: Sequence[Expression]) -> Shape:
    try:
        return np.broadcast_shapes(*(x.shape for x in operands))
    except ValueError:
        shapes = " and ".join(f"{x._brief()} has the shape {x.shape}" for x in operands)
        raise ValueError(f"the shapes in {operation} do not broadcast: {shapes}") from None


def aligned(operation: str, *operands: Any) -> tuple[list[_core.Node], Shape]:
    """The nodes for an operation entry by entry, and its shape. The library repeats scalars itself."""
    expressions = [as_expression(operand) for operand in operands]
    shapes = {x.shape for x in expressions} - {()}
    if len(shapes) <= 1:
        return [x._node for x in expressions], shapes.pop() if shapes else ()
    shape = common_shape(operation, expressions)
    return [x._node if x.size == 1 else broadcast(x, shape)._node for x in expressions], shape


def aligned_pair(operation: str, a: Expression, b: Expression) -> tuple[_core.Node, _core.Node, Shape]:
    """As `aligned`, for an operator. CVXPY takes an array of one entry for a scalar there, so it adds no dimension."""
    if a.shape == b.shape or not a.shape or not b.shape:
        return a._node, b._node, a.shape or b.shape
    if (a.size == 1) != (b.size == 1):
        return a._node, b._node, b.shape if a.size == 1 else a.shape
    (left, right), shape = aligned(operation, a, b)
    return left, right, shape


def entrywise(function: Callable[..., _core.Node], *operands: Any) -> Expression:
    nodes, shape = aligned(function.__name__, *operands)
    return Expression(function(*nodes), shape)


AxisFunction = Callable[[_core.Node, _core.Axis], _core.Node]


def _as_vectors(x: Expression, axes: Sequence[int]) -> tuple[_core.Node, _core.Axis]:
    """A matrix in which each column, or each row, runs over those axes. The other axes keep their order."""
    length = math.prod(x.shape[axis] for axis in axes)
    count = math.prod(extent for axis, extent in enumerate(x.shape) if axis not in axes)
    if axes and list(axes) == list(range(x.ndim - len(axes), x.ndim)):
        return reshaped(x, (count, length))._node, _core.Axis.each_row
    return reshaped(moved(x, axes, range(len(axes))), (length, count))._node, _core.Axis.each_column


def reduced(function: AxisFunction, operand: Any, axis: AxisLike = None, keepdims: bool = False) -> Expression:
    """A function such as `sum`, along the axes."""
    x = as_expression(operand)
    axes = range(x.ndim) if axis is None or x.ndim == 0 else sorted(axes_of(axis, x.ndim))
    shape = tuple(1 if k in axes else extent for k, extent in enumerate(x.shape) if keepdims or k not in axes)
    if len(axes) == x.ndim:
        return Expression(function(x._node, _core.Axis.all), shape)
    return Expression(_core.reshaped(function(*_as_vectors(x, axes)), shape), shape)


def along(function: AxisFunction, operand: Any, axis: int | None) -> Expression:
    """A function such as `cumsum`, from vectors to vectors. Without an axis it runs over the entries by rows."""
    x = as_expression(operand)
    if axis is None:
        x, axis = reshaped(permuted(x, range(x.ndim)[::-1]), (x.size,)), 0
    if x.ndim == 0:
        return Expression(function(x._node, _core.Axis.all), ())
    (axis,) = axes_of(axis, x.ndim)
    others = x.shape[:axis] + x.shape[axis + 1 :]
    vectors, direction = (x._node, _core.Axis.each_column) if axis == 0 else _as_vectors(x, [axis])
    node = function(vectors, direction)
    if direction == _core.Axis.each_row:
        return Expression(_core.reshaped(node, (*others, node.cols)), (*others, node.cols))
    return moved(Expression(node, (node.rows, *others)), [0], [axis])
