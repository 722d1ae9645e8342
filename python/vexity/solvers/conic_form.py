"""The library's cone programs as SciPy's matrices, and as models.

A cone program is: minimize x'Px / 2 + q'x + r subject to Ax + s = b with s in a product of cones.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse

from vexity import _core
from vexity._core import ConeKind
from vexity.expressions.data import Array


class Run(NamedTuple):
    """Equal cones on consecutive rows."""

    kind: ConeKind
    dimension: int
    cones: int
    exponent: float
    is_rotated: bool
    first: int
    height: int
    """The rows of one cone."""

    @property
    def rows(self) -> Array:
        """With one column for each cone."""
        return np.arange(self.first, self.first + self.height * self.cones).reshape(self.cones, self.height).T


def runs_of(program: _core.ConeProgram) -> Iterator[Run]:
    first = 0
    for kind, dimension, count, exponent, is_rotated in program.cones:
        height = dimension * (dimension + 1) // 2 if kind == ConeKind.semidefinite else dimension
        yield Run(kind, dimension, count, exponent, is_rotated, first, height)
        first += height * count


def constraint_matrix(program: _core.ConeProgram, copy: bool = False) -> Any:
    return scipy.sparse.csc_array(program.A, shape=(len(program.b), len(program.A[2]) - 1), copy=copy)


def objective_matrix(program: _core.ConeProgram) -> Any:
    """With both triangles. None for a linear objective."""
    if len(program.P[0]) == 0:
        return None
    return scipy.sparse.csc_array(program.whole_P(), shape=(len(program.q),) * 2)


@dataclass
class ConeDims:
    """The cones, under the names that CVXPY has for them, in the order of their rows."""

    zero: int = 0
    nonneg: int = 0
    soc: list[int] = field(default_factory=list)
    psd: list[int] = field(default_factory=list)
    exp: int = 0
    p3d: list[float] = field(default_factory=list)


def problem_data(program: _core.ConeProgram, will_change: bool, by_lower_triangles: bool) -> dict[str, Any]:
    """The dictionary of `Problem.get_problem_data`. Its arrays are read-only views, unless the program will change."""
    is_grouped = program.has_grouped_rows(by_lower_triangles)
    rows = program if is_grouped else program.with_grouped_rows(by_lower_triangles)
    dims = ConeDims()
    for run in runs_of(rows):
        _count(run, dims)
    copies = will_change and is_grouped
    data = {"A": constraint_matrix(rows, copies), "b": rows.b.copy() if copies else rows.b, "dims": dims}
    data |= {"c": program.q.copy() if will_change else program.q, "offset": program.r, "int_vars_idx": program.integers}
    P = objective_matrix(program)
    return data if P is None else data | {"P": P}


def _count(run: Run, dims: ConeDims) -> None:
    match run.kind:
        case ConeKind.zero:
            dims.zero += run.height * run.cones
        case ConeKind.nonnegative:
            dims.nonneg += run.height * run.cones
        case ConeKind.second_order:
            dims.soc += [run.dimension] * run.cones
        case ConeKind.semidefinite:
            dims.psd += [run.dimension] * run.cones
        case ConeKind.exponential:
            dims.exp += run.cones
        case ConeKind.power:
            dims.p3d += [run.exponent] * run.cones


def _unpacking(order: int) -> Any:
    """The matrix that takes a scaled upper triangle to all entries. Its transpose takes them back."""
    i, j = (index.ravel() for index in np.indices((order, order)))
    high, low = np.maximum(i, j), np.minimum(i, j)
    weights = np.where(i == j, 1, math.sqrt(0.5))
    return scipy.sparse.csr_array((weights, (np.arange(order**2), high * (high + 1) // 2 + low)))


class StatedCones:
    """The constraints of a cone program in a modelling package, which is CVXPY or Vexity."""

    def __init__(self, package: Any, program: _core.ConeProgram, x: Any) -> None:
        self.constraints: list[Any] = []
        self._readers: list[tuple[Array, Callable[[Any], Array]]] = []
        self._cp, self._x = package, x
        self._A, self._b = constraint_matrix(program).tocsr(), program.b
        linear: dict[ConeKind, list[Array]] = {ConeKind.zero: [], ConeKind.nonnegative: []}
        for run in runs_of(program):
            if run.kind in linear or run.height == 1:
                linear[ConeKind.zero if run.kind == ConeKind.zero else ConeKind.nonnegative].append(run.rows.T.ravel())
            else:
                self._add_cones(run)
        for kind, groups in linear.items():
            if groups:
                rows = np.concatenate(groups)
                left, right = self._A[rows] @ x, self._b[rows]
                self._add(left == right if kind == ConeKind.zero else left <= right, rows, np.ravel)

    def _add(self, constraint: Any, rows: Array, read: Callable[[Any], Array]) -> None:
        self.constraints.append(constraint)
        self._readers.append((rows, read))

    def _slack(self, rows: Array) -> Any:
        flat = rows.ravel(order="F")
        vector = self._b[flat] - self._A[flat] @ self._x
        return vector if rows.ndim == 1 else self._cp.reshape(vector, rows.shape, order="F")

    def _add_cones(self, run: Run) -> None:
        cp, rows = self._cp, run.rows
        if run.kind == ConeKind.semidefinite:
            unpacking = _unpacking(run.dimension)
            for triangle in rows.T:
                matrix = cp.reshape(unpacking @ self._slack(triangle), (run.dimension,) * 2, order="F")
                self._add(matrix >> 0, triangle, lambda dual: unpacking.T @ np.ravel(dual))
            return
        if run.kind == ConeKind.second_order and run.is_rotated:
            cone = cp.RSOC(self._slack(rows[0]), self._slack(rows[1]), self._slack(rows[2:]))
        elif run.kind == ConeKind.second_order:
            cone = cp.SOC(self._slack(rows[0]), self._slack(rows[1:]))
        elif run.kind == ConeKind.exponential:
            cone = cp.ExpCone(*map(self._slack, rows))
        else:
            cone = cp.PowCone3D(*map(self._slack, rows), np.full(run.cones, run.exponent))
        self._add(cone, rows, lambda parts: np.vstack([np.reshape(part, (-1, run.cones)) for part in parts]))

    def duals(self) -> Array | None:
        """One for each row of the program, after a solve. None if the solver left any out."""
        z = np.zeros(len(self._b))
        for constraint, (rows, read) in zip(self.constraints, self._readers, strict=True):
            dual = constraint.dual_value
            if dual is None or (isinstance(dual, list) and any(part is None for part in dual)):
                return None
            z[rows] = read(dual)
        return z


def stated_objective(package: Any, program: _core.ConeProgram, x: Any) -> Any:
    P = objective_matrix(program)
    linear = program.q @ x + program.r
    return linear if P is None else linear + 0.5 * package.quad_form(x, P, assume_PSD=True)
