"""Between the user's numbers and the constants of the graph."""

from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from vexity import _core
from vexity.error import warn

Shape = tuple[int, ...]
Array = NDArray[Any]

_REAL = np.dtype(np.float64)
_COMPLEX = np.dtype(np.complex128)


def dense_array(value: Any) -> Array:
    """The numbers as float64 or complex128. An array or a pandas table that has such numbers is not copied."""
    if type(value) is np.ndarray and value.dtype == _REAL and value.flags.aligned:
        return value
    if scipy.sparse.issparse(value):
        value = value.toarray()
    array = np.asarray(value)
    if isinstance(value, list) and array.ndim > 1:
        warn("as in CVXPY, the inner lists of a nested list are columns; pass np.array(...) to make them rows")
        array = array.T
    if array.dtype.kind == "O":
        array = _numbers_of_objects(array)
    if array.dtype.kind not in "biufc":
        raise TypeError(f"expected numbers, but got {type(value).__name__} of the type {array.dtype}")
    return np.require(array, _COMPLEX if array.dtype.kind == "c" else _REAL, "A")


def _numbers_of_objects(array: Array) -> Array:
    try:
        numbers = np.array([complex(entry) for entry in array.flat]).reshape(array.shape)
    except (TypeError, ValueError):
        culprit = next(entry for entry in array.flat if not isinstance(entry, int | float | complex))
        if hasattr(culprit, "curvature"):
            raise ValueError("a list or an array of expressions is no expression; use hstack, vstack or bmat") from None
        raise TypeError(f"expected numbers, but got {culprit!r}") from None
    return numbers if numbers.imag.any() else numbers.real


def sparse_arrays(matrix: Any) -> tuple[Array, Array, Array]:
    """The values, rows and starts of a real matrix of compressed columns, in the types that the library has."""
    if matrix.nnz > np.iinfo(np.int32).max:
        raise ValueError(f"a sparse matrix with {matrix.nnz} entries is too large")
    return (
        np.ascontiguousarray(matrix.data, np.float64),
        np.ascontiguousarray(matrix.indices, np.int32),
        np.ascontiguousarray(matrix.indptr, np.int32),
    )


def constant_node(value: Any) -> tuple[_core.Node, Shape]:
    if isinstance(value, int | float):
        return _core.Node(float(value)), ()
    if type(value) is not np.ndarray and scipy.sparse.issparse(value) and value.ndim == 2:
        if value.format == "csr":
            # SciPy's conversion would trust the indices. This way the library checks them first.
            return _core.transpose(_sparse_node(value.T)), value.shape
        return _sparse_node(value.tocsc()), value.shape
    array = dense_array(value)
    return _core.dense_constant(array), array.shape


def _sparse_node(matrix: Any) -> _core.Node:
    if matrix.dtype.kind == "c":
        return _core.complex_of(_sparse_node(matrix.real), _sparse_node(matrix.imag))
    values, rows, starts = sparse_arrays(matrix)
    return _core.sparse_constant(matrix.shape[0], matrix.shape[1], starts, rows, values)


def sparse_value(node: _core.Node) -> Any:
    """A copy of a sparse constant, or None for any other node."""
    if node.is_complex:
        real, imaginary = sparse_value(_core.real(node)), sparse_value(_core.imag(node))
        return None if real is None or imaginary is None else real + 1j * imaginary
    parts = _core.sparse_parts(node)
    return parts and scipy.sparse.csc_array(parts, shape=(node.rows, node.cols), copy=True)


def as_numpy(value: Any) -> Any:
    """Turns the plain numbers that the library returns into NumPy's scalars, which have a shape."""
    kind = type(value)
    return np.float64(value) if kind is float else np.complex128(value) if kind is complex else value
