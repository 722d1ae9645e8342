"""Norms, and what is made of them."""

import math
from typing import Any

from vexity import _core
from vexity.atoms.matrices import normNuc, sigma_max
from vexity.expressions import layout
from vexity.expressions.constant import as_expression, numbers_of
from vexity.expressions.expression import Expression
from vexity.expressions.layout import AxisLike
from vexity.expressions.steps import recorded


def _order(p: Any) -> float:
    if isinstance(p, str) and p.lower() != "inf":
        raise ValueError(
            f'the order of a norm is a number or "inf", and for a matrix also "fro" or "nuc", but not {p!r}'
        )
    return float(p if isinstance(p, str | int | float) else numbers_of(p, "the order of a norm"))


@recorded
def pnorm(
    x: Any, p: Any = 2, axis: AxisLike = None, keepdims: bool = False, max_denom: int = 1024, approx: bool = True
) -> Expression:
    """The p-norm of the entries, also of a matrix. The p is used exactly, so the last two arguments have no effect."""
    order = _order(p)

    def of_vectors(node: _core.Node, way: _core.Axis) -> _core.Node:
        return _core.norm(_core.reshaped(node, (node.rows * node.cols,)) if way == _core.Axis.all else node, order, way)

    return layout.reduced(of_vectors, x, axis, keepdims)


@recorded
def norm(x: Any, p: Any = 2, axis: AxisLike = None, keepdims: bool = False) -> Expression:
    """As numpy.linalg.norm, except that the default for a matrix is its largest singular value, as in CVXPY."""
    array = as_expression(x)
    if isinstance(p, str) and p == "fro":
        return pnorm(array, 2, axis, keepdims)
    if isinstance(p, str) and p == "nuc" and axis is None:
        result = normNuc(array)
    elif array.ndim != 2 or axis is not None or (array.is_vector() and _order(p) not in (1, math.inf)):
        return pnorm(array, p, axis, keepdims)
    elif _order(p) == 2:
        result = sigma_max(array)
    elif _order(p) in (1, math.inf):
        sums = pnorm(array, 1, axis=0 if _order(p) == 1 else 1)
        result = sums if sums.size == 1 else layout.reduced(_core.max, sums)
    else:
        raise ValueError(f'the norm of a matrix has the order 1, 2, "inf", "fro" or "nuc", but not {p}; see pnorm')
    return Expression(result._node, (1,) * array.ndim if keepdims else ())


@recorded
def norm1(expr: Any, axis: AxisLike = None, keepdims: bool = False) -> Expression:
    """The sum of the magnitudes of all entries."""
    return pnorm(expr, 1, axis, keepdims)


@recorded
def norm2(x: Any, axis: AxisLike = None) -> Expression:
    return norm(x, 2, axis)


@recorded
def norm_inf(expr: Any, axis: AxisLike = None, keepdims: bool = False) -> Expression:
    """The largest magnitude of all entries."""
    return pnorm(expr, math.inf, axis, keepdims)


@recorded
def mixed_norm(X: Any, p: Any = 2, q: Any = 1) -> Expression:
    """The q-norm of the p-norms of the rows."""
    return pnorm(pnorm(X, p, axis=1), q)


@recorded
def tv(value: Any, *args: Any) -> Expression:
    """The total variation of a vector, or of an image with one matrix for each channel."""
    channels = [as_expression(channel) for channel in (value, *args)]
    if channels[0].ndim not in (1, 2):
        raise ValueError(f"tv needs a vector or matrices, but has the shape {channels[0].shape}")
    return Expression(_core.tv([channel._node for channel in channels]), ())


@recorded
def dist_ratio(x: Any, a: Any, b: Any) -> Expression:
    """norm(x - a) / norm(x - b), where that is at most 1."""
    return Expression(_core.dist_ratio(layout.column(x), layout.column(a), layout.column(b)), ())
