"""The same random numbers as numbers.hpp, so that both sides of a benchmark have the same data."""

from typing import Any

import numpy as np
import scipy.sparse


class Numbers:
    def __init__(self) -> None:
        self.count = 0

    def vector(self, size: int) -> np.ndarray:
        z = np.arange(self.count + 1, self.count + size + 1, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
        self.count += size
        z = (z ^ z >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
        z = (z ^ z >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
        return ((z ^ z >> np.uint64(31)) >> np.uint64(11)).astype(float) * 2.0**-52 - 1

    def matrix(self, rows: int, cols: int) -> np.ndarray:
        return self.vector(rows * cols).reshape((rows, cols), order="F")

    def sparse(self, rows: int, cols: int, each: int) -> Any:
        pairs = self.vector(2 * rows * each)
        places = (np.arange(rows * each) // each, ((pairs[::2] + 1) / 2 * cols).astype(int))
        return scipy.sparse.csc_array((pairs[1::2], places), shape=(rows, cols))
