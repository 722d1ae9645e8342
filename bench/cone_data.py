"""The cone program that solve_program writes, in the forms that the peers take."""

from dataclasses import dataclass
from enum import IntEnum
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse as sp


class Kind(IntEnum):
    ZERO = 0
    NONNEGATIVE = 1
    SECOND_ORDER = 2
    EXPONENTIAL = 3
    POWER = 4
    SEMIDEFINITE = 5


@dataclass
class Cone:
    kind: Kind
    dimension: int
    exponent: float
    rows: np.ndarray


@dataclass
class ConeData:
    """Minimize x'Px/2 + q'x + r subject to b - Ax in the cones, and the bounds. P is an upper triangle."""

    P: Any
    q: np.ndarray
    r: float
    A: Any
    b: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    cones: list[Cone]
    integers: tuple[int, ...] = ()

    def of_kind(self, *kinds: Kind) -> list[Cone]:
        return [cone for kind in kinds for cone in self.cones if cone.kind == kind]

    def rows(self, cones: list[Cone]) -> tuple[Any, np.ndarray]:
        chosen = np.concatenate([cone.rows for cone in cones] or [np.zeros(0, int)])
        return sp.csc_matrix(self.A.tocsr()[chosen]), self.b[chosen]

    def with_bounds_as_rows(self) -> "ConeData":
        identity = sp.identity(len(self.q), format="csr")
        fixed = self.lower == self.upper
        below, above = np.isfinite(self.lower) & ~fixed, np.isfinite(self.upper) & ~fixed
        A = sp.vstack([self.A, identity[fixed], -identity[below], identity[above]], format="csc")
        b = np.concatenate([self.b, self.lower[fixed], -self.lower[below], self.upper[above]])
        split = len(self.b) + int(fixed.sum())
        added = [(Kind.ZERO, np.arange(len(self.b), split)), (Kind.NONNEGATIVE, np.arange(split, len(b)))]
        cones = self.cones + [Cone(kind, len(rows), 0, rows) for kind, rows in added if len(rows)]
        free = np.full(len(self.q), np.inf)
        return ConeData(self.P, self.q, self.r, A, b, -free, free, cones)


def read(path: Path) -> ConeData:
    numbers, arrays, at = np.fromfile(path), [], 0
    while at < len(numbers):
        arrays.append(numbers[at + 1 : at + 1 + int(numbers[at])])
        at += 1 + len(arrays[-1])
    table, q, b, lower, upper, r = arrays[:6]
    n = len(q)

    def matrix(values: np.ndarray, indices: np.ndarray, starts: np.ndarray, rows: int) -> Any:
        if not len(values):
            return sp.csc_matrix((rows, n))
        return sp.csc_matrix((values, indices.astype(np.int32), starts.astype(np.int32)), shape=(rows, n))

    cones, row = [], 0
    for number, dimension, count, exponent in table.reshape(-1, 4):
        kind = Kind(int(number))
        if kind in (Kind.ZERO, Kind.NONNEGATIVE):
            dimension, count = dimension * count, 1
        size = int(dimension * (dimension + 1) // 2 if kind == Kind.SEMIDEFINITE else dimension)
        for _ in range(int(count)):
            rows = np.arange(row, row + size)
            rows = rows[np.isfinite(b[rows])]
            cones.append(Cone(kind, len(rows) if kind == Kind.NONNEGATIVE else int(dimension), exponent, rows))
            row += size
    lower, upper = lower if len(lower) else np.full(n, -np.inf), upper if len(upper) else np.full(n, np.inf)
    P, A = matrix(arrays[9], arrays[10], arrays[11], n), matrix(arrays[6], arrays[7], arrays[8], len(b))
    return ConeData(P, q, float(r[0]), A, b, lower, upper, cones, tuple(map(int, arrays[12])))
