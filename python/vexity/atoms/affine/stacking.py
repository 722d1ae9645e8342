"""Functions that join arrays, by NumPy's rules."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from vexity import _core
from vexity.atoms.affine.arranging import vec
from vexity.expressions import layout
from vexity.expressions.constant import as_expression
from vexity.expressions.expression import Expression
from vexity.expressions.steps import recorded


def _with_dimensions(x: Expression, least: int) -> Expression:
    return layout.reshaped(x, (1,) * (least - x.ndim) + x.shape)


def _parts_of(function: str, arrays: Iterable[Any], least: int = 0) -> list[Expression]:
    parts = [_with_dimensions(as_expression(array), least) for array in arrays]
    if not parts:
        raise ValueError(f"{function} needs at least one array")
    return parts


def _joined(function: str, parts: Sequence[Expression], given_axis: int) -> Expression:
    first = parts[0]
    (axis,) = layout.axes_of(given_axis, first.ndim)
    before, after = first.shape[:axis], first.shape[axis + 1 :]
    for part in parts:
        if part.ndim != first.ndim or part.shape[:axis] != before or part.shape[axis + 1 :] != after:
            raise ValueError(
                f"{function} needs shapes that differ only along axis {axis}, but has {first.shape} and {part.shape}"
            )
    shape = (*before, sum(part.shape[axis] for part in parts), *after)
    if not after and before:
        return Expression(_core.hstack([part._node for part in parts]), shape)
    # In Fortran's order, each column of these matrices holds all that comes before the next index after the axis.
    columns = math.prod(after)
    matrices = [_core.reshaped(part._node, (math.prod(part.shape[: axis + 1]), columns)) for part in parts]
    return Expression(_core.reshaped(_core.vstack(matrices), shape), shape)


@recorded
def concatenate(arg_list: Iterable[Any], axis: int | None = 0) -> Expression:
    parts = _parts_of("concatenate", arg_list)
    return _joined("concatenate", [vec(part, "C") for part in parts] if axis is None else parts, axis or 0)


@recorded
def hstack(arg_list: Iterable[Any]) -> Expression:
    parts = _parts_of("hstack", arg_list, 1)
    return _joined("hstack", parts, 0 if parts[0].ndim == 1 else 1)


@recorded
def vstack(arg_list: Iterable[Any]) -> Expression:
    return _joined("vstack", _parts_of("vstack", arg_list, 2), 0)


@recorded
def stack(arrays: Iterable[Any], axis: int = 0) -> Expression:
    """Joins arrays of one shape along a new axis."""
    parts = _parts_of("stack", arrays)
    (axis,) = layout.axes_of(axis, parts[0].ndim + 1)
    return _joined("stack", [layout.reshaped(x, (*x.shape[:axis], 1, *x.shape[axis:])) for x in parts], axis)


@recorded
def bmat(block_lists: Iterable[Iterable[Any]]) -> Expression:
    """A matrix from rows of blocks. Scalars and vectors count as blocks of one row."""
    rows = [_joined("a row of bmat", _parts_of("bmat", row, 2), 1) for row in block_lists]
    return _joined("bmat", _parts_of("bmat", rows), 0)


@recorded
def block(arrays: Any) -> Expression:
    """As numpy.block: the innermost lists join along the last axis, the next along the one before it, and so on."""

    def depth_of(item: Any) -> int:
        return 1 + max(map(depth_of, item), default=0) if isinstance(item, list) else 0

    def dimensions_of(item: Any) -> int:
        return max(map(dimensions_of, item), default=0) if isinstance(item, list) else as_expression(item).ndim

    def join(item: Any, levels: int) -> Expression:
        if isinstance(item, list) != (levels > 0):
            raise ValueError("block needs lists that are all nested equally deep")
        if levels == 0:
            return _with_dimensions(as_expression(item), ndim)
        return _joined("block", _parts_of("block", [join(part, levels - 1) for part in item]), -levels)

    ndim = max(depth_of(arrays), dimensions_of(arrays))
    return join(arrays, depth_of(arrays))


@recorded
def deep_flatten(x: Any) -> Expression:
    """The entries of an array, or of nested lists of arrays, as one vector. Each array is in Fortran's order."""
    return hstack([deep_flatten(part) for part in x]) if isinstance(x, list) else vec(x)
