"""CVXPY's attributes of variables and parameters, in the library's terms."""

from typing import Any

import numpy as np
import scipy.sparse

from vexity import _core
from vexity.expressions import layout
from vexity.expressions.constant import Constant, as_expression
from vexity.expressions.data import Array, Shape
from vexity.expressions.expression import Expression

SIGN_FLAGS = ("nonneg", "nonpos", "pos", "neg")
MATRIX_FLAGS = ("symmetric", "PSD", "NSD", "hermitian")
FLAGS = (*SIGN_FLAGS, *MATRIX_FLAGS, "complex", "imag", "diag", "boolean", "integer", "sparsity")
DEFAULTS: dict[str, Any] = dict.fromkeys(FLAGS, False) | {"bounds": None}

Attributes = dict[str, Any]
"""Only those that differ from the default."""


def checked(shape: Shape, given: dict[str, Any]) -> Attributes:
    """With bounds as expressions, and chosen entries as one array of coordinates for each axis."""
    attributes: Attributes = {}
    for name, value in given.items():
        if name not in DEFAULTS:
            raise TypeError(f"there is no attribute '{name}'; there are {', '.join(DEFAULTS)}")
        if value is None or (isinstance(value, bool | np.bool_ | int) and not value):
            continue
        if name == "bounds":
            attributes[name] = _checked_bounds(shape, value)
        elif name in ("boolean", "integer", "sparsity") and not isinstance(value, bool | np.bool_ | int):
            attributes[name] = _coordinates(shape, value, is_by_axis=name == "sparsity")
        elif name == "sparsity":
            raise ValueError("sparsity takes the coordinates of the entries, as numpy.where gives them")
        else:
            attributes[name] = True
    if any(name in attributes for name in (*MATRIX_FLAGS, "diag")) and (len(shape) < 2 or shape[-1] != shape[-2]):
        raise ValueError(f"only a square matrix can be symmetric, semidefinite or diagonal, but the shape is {shape}")
    if factor_of(attributes) != 1 and attributes.keys() & {*SIGN_FLAGS, "bounds", "boolean"}:
        raise ValueError("what is NSD or imag cannot have a sign or bounds too; state those as constraints")
    return attributes


def _checked_bounds(shape: Shape, bounds: Any) -> list[Expression | None]:
    if not isinstance(bounds, list | tuple | np.ndarray) or len(bounds) != 2:
        raise ValueError("bounds takes a lower and an upper bound, either of which may be None")
    sides = [None if side is None else as_expression(side) for side in bounds]
    for side in sides:
        if side is not None and side.size != 1 and side.shape != shape:
            raise ValueError(f"a bound must be a scalar or have the shape {shape}, but has the shape {side.shape}")
    if isinstance(sides[0], Constant) and isinstance(sides[1], Constant):
        excess = layout.entrywise(_core.subtract, *sides)
        if excess._node.range[1] > 0:
            raise ValueError("a lower bound is above its upper bound")
    return sides


def _coordinates(shape: Shape, given: Any, is_by_axis: bool) -> tuple[Array, ...]:
    """From a list of points, or from one list for each axis, to the latter."""
    table = np.array(list(given), dtype=np.intp)
    if table.ndim == 1 and len(shape) == 1:
        table = table[None, :]
    elif not (is_by_axis or isinstance(given, tuple) or table.shape[1:] != (len(shape),)):
        table = table.T
    if table.size == 0:
        table = table.reshape(len(shape), 0)
    if table.ndim != 2 or len(table) != len(shape) or ((table < 0) | (table >= np.array(shape)[:, None])).any():
        raise ValueError(f"{given!r} are no coordinates of entries in the shape {shape}")
    return tuple(table)


def factor_of(attributes: Attributes) -> complex:
    """The library has no negative definite and no imaginary leaves. They are multiples of others."""
    return -1 if "NSD" in attributes else 1j if "imag" in attributes else 1


def _places(shape: Shape, coordinates: tuple[Array, ...]) -> Array:
    return np.asarray(np.ravel_multi_index(coordinates, shape, order="F"))


def _pattern(shape: Shape, coordinates: tuple[Array, ...]) -> _core.Node:
    columns, rows = np.divmod(_places(shape, coordinates), shape[0])
    matrix_shape = (shape[0], int(np.prod(shape[1:])))
    return Constant(scipy.sparse.csc_array((np.ones(len(rows)), (rows, columns)), shape=matrix_shape))._node


def for_library(shape: Shape, attributes: Attributes, is_variable: bool) -> _core.Attributes:
    result = _core.Attributes()
    if not attributes:
        return result
    lower, upper = (side and side._node for side in attributes.get("bounds", (None, None)))
    zero = _core.Node(0.0)
    if "nonneg" in attributes:
        lower = zero if lower is None else _core.maximum([lower, zero])
    if "nonpos" in attributes or "neg" in attributes:
        upper = zero if upper is None else _core.minimum([upper, zero])
    if lower is not None:
        result.lower = lower
    if upper is not None:
        result.upper = upper
    result.positive = "pos" in attributes
    result.complex = "complex" in attributes or "hermitian" in attributes
    for name in ("integer", "boolean"):
        if attributes.get(name) is True:
            setattr(result, name, True)
        elif name in attributes and is_variable:
            setattr(result, f"{name}_entries", _places(shape, attributes[name]).tolist())
    if len(shape) == 2:
        result.symmetric = "symmetric" in attributes
        result.psd = "PSD" in attributes or "NSD" in attributes
        result.hermitian = "hermitian" in attributes
    if result.complex:
        return result
    if "sparsity" in attributes:
        result.pattern = _pattern(shape, attributes["sparsity"])
    elif "diag" in attributes:
        entries = tuple(axis.ravel() for axis in np.indices(shape[:-1]))
        result.pattern = _pattern(shape, (*entries, entries[-1]))
    return result


def projected(value: Array, attributes: Attributes) -> Array:
    """The nearest value that has each attribute, taken one after the other."""
    if "imag" in attributes:
        value = 1j * value.imag
    elif not attributes.keys() & {"complex", "hermitian"}:
        value = value.real
    if attributes.keys() & set(MATRIX_FLAGS):
        value = (value + np.swapaxes(value, -1, -2).conj()) / 2
    if "PSD" in attributes or "NSD" in attributes:
        eigenvalues, vectors = np.linalg.eigh(value)
        kept = np.maximum(eigenvalues, 0) if "PSD" in attributes else np.minimum(eigenvalues, 0)
        value = (vectors * kept[..., None, :]) @ np.swapaxes(vectors, -1, -2).conj()
    value = np.array(value)
    if attributes.keys() & {"nonneg", "pos"}:
        np.maximum(value, 0, out=value)
    if attributes.keys() & {"nonpos", "neg"}:
        np.minimum(value, 0, out=value)
    for side, clip in zip(attributes.get("bounds", ()), (np.maximum, np.minimum), strict=False):
        limit = None if side is None else _core.current_value(side._node, side.shape if side.size > 1 else ())
        if limit is not None:
            clip(value, limit, out=value)
    for name, least, most in (("integer", None, np.inf), ("boolean", 0, 1)):
        if name in attributes:
            chosen = ... if attributes[name] is True else attributes[name]
            value[chosen] = np.clip(np.round(value[chosen]), least, most)
    if "diag" in attributes:
        value = value * np.eye(value.shape[-1])
    if "sparsity" in attributes:
        dense, value = value, np.zeros_like(value)
        value[attributes["sparsity"]] = dense[attributes["sparsity"]]
    return value
