"""What the control loops have in common: a scenario, a controller, and the record of one run."""

import gc
import time
from abc import ABC, abstractmethod
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

TOLERANCE = 1e-6
REFERENCE_TOLERANCE = 1e-10
# A limit binds where the reference solution comes this close to it.
BINDING_DISTANCE = 1e-6


class Report(NamedTuple):
    """What a solver says of its last solve."""

    optimal: bool
    iterations: int
    own_seconds: float = float("nan")


class Controller(ABC):
    """A peer that is set up for one scenario."""

    @abstractmethod
    def solve(self, step: int, state: np.ndarray) -> np.ndarray:
        """All that is timed: computes the data that change, passes them on, solves, and reads the answer."""

    @abstractmethod
    def report(self) -> Report: ...


@dataclass
class Run:
    """The course has a row for each step. The other arrays leave out the first step, which is set-up."""

    seconds: np.ndarray
    own_seconds: np.ndarray
    iterations: np.ndarray
    not_optimal: int
    course: np.ndarray


class Scenario(ABC):
    """The data of one loop, with the course that a solver takes at REFERENCE_TOLERANCE."""

    reference: np.ndarray
    # For each kind of limit, whether one binds at each step of the reference run.
    binding: dict[str, np.ndarray]
    # Whether the course is the objective, because the solution is not unique.
    judged_by_objective = False

    @abstractmethod
    def matrices(self) -> dict[str, np.ndarray | float]:
        """What control_loops.cpp reads."""

    @abstractmethod
    def first_state(self) -> np.ndarray: ...

    @abstractmethod
    def next_state(self, step: int, state: np.ndarray, answer: np.ndarray) -> np.ndarray: ...

    def course_entry(self, step: int, answer: np.ndarray) -> np.ndarray:
        return answer.copy()

    def write(self, path: Path, model: str) -> None:
        """A line with the model, then for each matrix a line `name rows columns` and its doubles, column by column."""
        with path.open("wb") as file:
            file.write(f"{model}\n".encode())
            for name, value in self.matrices().items():
                matrix = np.asarray(value, dtype=float)
                if matrix.ndim < 2:
                    matrix = matrix.reshape(-1, 1)
                file.write(f"{name} {matrix.shape[0]} {matrix.shape[1]}\n".encode() + matrix.tobytes(order="F"))

    def run(self, controller: Controller) -> Run:
        seconds, reports, course = [], [], []
        state, solve, clock = self.first_state(), controller.solve, time.perf_counter
        # A pause of the garbage collector would count as the peer's worst step.
        gc.disable()
        try:
            for step in range(len(self.reference)):
                start = clock()
                answer = solve(step, state)
                seconds.append(clock() - start)
                reports.append(controller.report())
                course.append(self.course_entry(step, answer))
                state = self.next_state(step, state, answer)
        finally:
            gc.enable()
        optimal, iterations, own_seconds = np.array(reports).T
        return Run(np.array(seconds[1:]), own_seconds[1:], iterations[1:], int((optimal == 0).sum()), np.array(course))
