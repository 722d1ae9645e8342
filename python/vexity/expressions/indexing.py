"""NumPy's indexing."""

import operator
from typing import Any

import numpy as np

from vexity import _core
from vexity.expressions.expression import Compound, Expression
from vexity.expressions.layout import steps_of
from vexity.expressions.steps import FUNCTIONS, Step


def index(x: Expression, key: Any) -> Expression:
    if type(key) is int and len(x.shape) == 1 and 0 <= key < x.shape[0]:
        return Compound(_core.strided(x._node, (), key, ()), (), Step("index", (x._step, key)))
    parts = tuple(map(_plain, key if type(key) is tuple else (key,)))
    result = _gathered(x, parts) if any(type(part) is np.ndarray for part in parts) else _sliced(x, parts)
    result._step = Step("index", (x._step, parts))
    return result


FUNCTIONS["index"] = index


def _plain(part: Any) -> Any:
    """One part of a key as an int, a slice, None, the ellipsis, or an array of our own."""
    if type(part) in (int, slice) or part is None or part is ...:
        return part
    if isinstance(part, np.integer):
        return operator.index(part)
    if isinstance(part, Expression):
        raise IndexError(f"an index must be made of numbers, but is the expression {part._brief()}")
    array = np.array(part)
    if array.size > 0 and array.dtype.kind not in "biu":
        raise IndexError(f"an index must be an integer, a slice, or an array of integers or booleans, but is {part!r}")
    return array if array.dtype.kind == "b" else array.astype(np.intp, copy=False)


def _sliced(x: Expression, parts: tuple[Any, ...]) -> Expression:
    ellipses = parts.count(...)
    unnamed = len(x.shape) - (len(parts) - parts.count(None) - ellipses)
    if unnamed < 0 or ellipses > 1:
        raise IndexError(f"too many indices for {x._brief()}, which has the shape {x.shape}")
    at = parts.index(...) if ellipses else len(parts)
    shape, steps, start, axis, step = [], [], 0, 0, 1
    for part in parts[:at] + (slice(None),) * unnamed + parts[at + 1 :]:
        if part is None:
            shape.append(1)
            steps.append(0)
            continue
        extent = x.shape[axis]
        if type(part) is slice:
            chosen = range(*part.indices(extent))
            shape.append(len(chosen))
            steps.append(chosen.step * step if len(chosen) > 1 else 0)
            start += chosen.start * step if chosen else 0
        elif -extent <= part < extent:
            start += part % extent * step
        else:
            raise IndexError(f"index {part} is out of bounds for axis {axis} of {x._brief()}, which has size {extent}")
        axis, step = axis + 1, step * extent
    return Compound(_core.strided(x._node, shape, start, steps), tuple(shape))


def _gathered(x: Expression, parts: tuple[Any, ...]) -> Expression:
    # NumPy applies the key to the offsets along each axis. Those are views, so no table of all entries is built.
    places = np.broadcast_to(np.int32(0), x.shape)[parts]
    for axis, step in enumerate(steps_of(x.shape)):
        offsets = np.arange(x.shape[axis], dtype=np.int32) * step
        places = places + np.broadcast_to(offsets.reshape([-1] + [1] * (x.ndim - axis - 1)), x.shape)[parts]
    return Compound(_core.gathered(x._node, places.shape, np.ravel(places, order="F")), places.shape)
