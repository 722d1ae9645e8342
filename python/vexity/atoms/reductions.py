"""Functions along axes. `axis` and `keepdims` mean what they do in NumPy."""

import operator
from typing import Any

import numpy as np

from vexity import _core
from vexity.atoms.affine.stacking import hstack
from vexity.expressions import layout
from vexity.expressions.constant import as_expression, numbers_of
from vexity.expressions.expression import Expression
from vexity.expressions.layout import AxisLike
from vexity.expressions.steps import recorded


@recorded
def sum(expr: Any, axis: AxisLike = None, keepdims: bool = False) -> Expression:
    """The sum of the entries. Of a list, as in CVXPY, it is the sum of its items, whatever the axis."""
    if not isinstance(expr, list):
        return layout.reduced(_core.sum, expr, axis, keepdims)
    nodes, shape = layout.aligned("sum", *expr)
    return Expression(_core.sum_of_terms(nodes), shape)


@recorded
def prod(expr: Any, axis: AxisLike = None, keepdims: bool = False) -> Expression:
    return layout.reduced(_core.prod, hstack(expr) if isinstance(expr, list) else expr, axis, keepdims)


@recorded
def mean(x: Any, axis: AxisLike = None, keepdims: bool = False) -> Expression:
    return layout.reduced(_core.mean, x, axis, keepdims)


@recorded
def max(x: Any, axis: AxisLike = None, keepdims: bool = False) -> Expression:
    return layout.reduced(_core.max, x, axis, keepdims)


@recorded
def min(x: Any, axis: AxisLike = None, keepdims: bool = False) -> Expression:
    return layout.reduced(_core.min, x, axis, keepdims)


@recorded
def ptp(x: Any, axis: AxisLike = None, keepdims: bool = False) -> Expression:
    """The largest entry minus the smallest."""
    return layout.reduced(_core.ptp, x, axis, keepdims)


@recorded
def log_sum_exp(x: Any, axis: AxisLike = None, keepdims: bool = False) -> Expression:
    return layout.reduced(_core.log_sum_exp, x, axis, keepdims)


@recorded
def sum_squares(expr: Any, axis: AxisLike = None, keepdims: bool = False) -> Expression:
    return layout.reduced(_core.sum_squares, expr, axis, keepdims)


@recorded
def sum_largest(x: Any, k: float, axis: AxisLike = None, keepdims: bool = False) -> Expression:
    setting = float(numbers_of(k, "the k of sum_largest"))
    return layout.reduced(lambda node, way: _core.sum_largest(node, setting, way), x, axis, keepdims)


@recorded
def sum_smallest(x: Any, k: float, axis: AxisLike = None, keepdims: bool = False) -> Expression:
    setting = float(numbers_of(k, "the k of sum_smallest"))
    return layout.reduced(lambda node, way: _core.sum_smallest(node, setting, way), x, axis, keepdims)


@recorded
def cvar(x: Any, beta: float, axis: AxisLike = None, keepdims: bool = False) -> Expression:
    """The mean of the largest share 1 - beta of the entries."""
    setting = float(numbers_of(beta, "the beta of cvar"))
    return layout.reduced(lambda node, way: _core.cvar(node, setting, way), x, axis, keepdims)


@recorded
def var(x: Any, axis: AxisLike = None, keepdims: bool = False, ddof: int = 0) -> Expression:
    return layout.reduced(lambda node, way: _core.var(node, ddof, way), x, axis, keepdims)


@recorded
def std(x: Any, axis: AxisLike = None, keepdims: bool = False, ddof: int = 0) -> Expression:
    return layout.reduced(lambda node, way: _core.std(node, ddof, way), x, axis, keepdims)


@recorded
def cumsum(expr: Any, axis: int | None = 0) -> Expression:
    return layout.along(_core.cumsum, expr, axis)


@recorded
def cumprod(expr: Any, axis: int | None = 0) -> Expression:
    return layout.along(_core.cumprod, expr, axis)


@recorded
def cummax(x: Any, axis: int | None = 0) -> Expression:
    return layout.along(_core.cummax, x, axis)


@recorded
def diff(x: Any, k: int = 1, axis: int = 0) -> Expression:
    """The differences of neighbours, taken k times. As in CVXPY, the axis is the first by default."""
    array, k = as_expression(x), operator.index(k)
    if not 0 <= k < array.shape[layout.axes_of(axis, array.ndim)[0]]:
        raise ValueError(
            f"{array._brief()} has the shape {array.shape}, so it has no differences of order {k} along axis {axis}"
        )
    return array if k == 0 else layout.along(lambda node, way: _core.diff(node, k, way), array, axis)


@recorded
def quad_over_lin(x: Any, y: Any, axis: AxisLike = None, keepdims: bool = False) -> Expression:
    """sum_squares(x) / y, for a scalar y > 0."""
    divisor = as_expression(y)._node
    return layout.reduced(lambda node, way: _core.quad_over_lin(node, divisor, way), x, axis, keepdims)


@recorded
def geo_mean(
    x: Any, p: Any = None, max_denom: int = 1024, approx: bool = True, axis: AxisLike = None, keepdims: bool = False
) -> Expression:
    """The product of x^(p / sum(p)). The weights are used exactly, so `max_denom` and `approx` have no effect."""
    if p is None:
        return layout.reduced(_core.geo_mean, x, axis, keepdims)
    weights = layout.column(np.ravel(numbers_of(p, "the weights of geo_mean")))

    def of_each(node: _core.Node, way: _core.Axis) -> _core.Node:
        matrix = Expression(node, (node.rows, node.cols))
        vectors = [matrix] if way == _core.Axis.all else matrix if way == _core.Axis.each_row else matrix.T
        return _core.vstack([_core.weighted_geo_mean(layout.column(vector), weights) for vector in vectors])

    return layout.reduced(of_each, x, axis, keepdims)


@recorded
def harmonic_mean(x: Any) -> Expression:
    return layout.reduced(_core.harmonic_mean, x)


@recorded
def inv_prod(value: Any, approx: bool = True) -> Expression:
    """1 / prod(value), on positive entries."""
    return layout.reduced(_core.inv_prod, value)


@recorded
def dotsort(X: Any, W: Any) -> Expression:
    """The inner product of the sorted entries of X and of the constant W, which is padded with zeros."""
    return Expression(_core.dotsort(layout.column(X), layout.column(W)), ())


@recorded
def length(x: Any) -> Expression:
    """The number of entries of a vector up to its last one that is not 0."""
    return Expression(_core.length(as_expression(x)._node), ())
