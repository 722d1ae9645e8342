"""Sequences of QPs from robots: minimize x'Px / 2 + q'x subject to Gx <= h, Ax = b and lb <= x <= ub."""

from pathlib import Path

import clarabel
import numpy as np
import scipy.sparse
from control_loop import BINDING_DISTANCE, REFERENCE_TOLERANCE, Scenario
from public_sets import PROBLEMS

ROBOTS = PROBLEMS / "robot"
MATRICES = ["P", "G", "A"]

Problem = dict[str, np.ndarray]


def read_problem(path: Path) -> Problem:
    """An absent part is a pickled None. It is recognized by its header, since loading a pickle can run code."""
    with np.load(path, allow_pickle=False) as archive:

        def is_pickled(name: str) -> bool:
            with archive.zip.open(f"{name}.npy") as member:
                np.lib.format.read_magic(member)
                return np.lib.format.read_array_header_1_0(member)[2].hasobject

        return {name: np.ascontiguousarray(archive[name]) for name in archive if not is_pickled(name)}


def objective(problem: Problem, x: np.ndarray) -> float:
    return float(x @ problem["P"] @ x / 2 + problem["q"] @ x)


def inequalities(problem: Problem) -> tuple[np.ndarray, np.ndarray]:
    """G and h, with a row for each finite bound."""
    rows, sides = problem["G"], problem["h"]
    if "lb" in problem:
        identity = np.eye(len(problem["q"]))
        rows, sides = np.vstack([rows, identity, -identity]), np.concatenate([sides, problem["ub"], -problem["lb"]])
    return rows[np.isfinite(sides)], sides[np.isfinite(sides)]


def solve_tightly(problem: Problem) -> np.ndarray:
    rows, sides = inequalities(problem)
    cones = [clarabel.NonnegativeConeT(len(sides))]
    if "A" in problem:
        rows, sides = np.vstack([rows, problem["A"]]), np.concatenate([sides, problem["b"]])
        cones.append(clarabel.ZeroConeT(len(problem["b"])))
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.tol_feas = settings.tol_gap_abs = settings.tol_gap_rel = REFERENCE_TOLERANCE
    P, A = scipy.sparse.csc_matrix(np.triu(problem["P"])), scipy.sparse.csc_matrix(rows)
    solution = clarabel.DefaultSolver(P, problem["q"], A, sides, cones, settings).solve()
    if solution.status != clarabel.SolverStatus.Solved:
        raise SystemExit(f"the reference for a robot ends {solution.status}")
    return np.array(solution.x)


def some_limit_binds(problem: Problem, x: np.ndarray) -> bool:
    rows, sides = inequalities(problem)
    return bool((rows.any(axis=1) & (rows @ x > sides - BINDING_DISTANCE)).any())


class Robot(Scenario):
    """The sequence is repeated for as many steps as are asked for. It was recorded, so there is no state to steer."""

    def __init__(self, name: str, numbers: range, steps: int, sparse: bool = False) -> None:
        self.problems = [read_problem(ROBOTS / f"{name}{number}.npz") for number in numbers]
        self.sparse, self.steps = sparse, steps + 1
        self.judged_by_objective = np.linalg.matrix_rank(self.problems[0]["P"]) < len(self.problems[0]["q"])
        # Where any problem of the sequence has a non-zero.
        self.patterns = {
            part: np.any([problem[part] for problem in self.problems], axis=0)
            for part in MATRICES
            if part in self.problems[0]
        }
        solutions = [solve_tightly(problem) for problem in self.problems]
        order = np.arange(self.steps) % len(self.problems)
        self.reference = np.array([self.course_entry(k, x) for k, x in enumerate(solutions)])[order]
        binds = [some_limit_binds(problem, x) for problem, x in zip(self.problems, solutions, strict=True)]
        self.binding = {"rows": np.array(binds)[order]}

    def matrices(self) -> dict[str, np.ndarray | float]:
        matrices: dict[str, np.ndarray | float] = {
            "steps": self.steps,
            "problems": len(self.problems),
            "judged_by_objective": self.judged_by_objective,
        }
        matrices |= {f"{name}{k}": part for k, problem in enumerate(self.problems) for name, part in problem.items()}
        if self.sparse:
            matrices |= {f"{name}_pattern": pattern for name, pattern in self.patterns.items()}
        return matrices

    def first_state(self) -> np.ndarray:
        return np.zeros(0)

    def next_state(self, step: int, state: np.ndarray, answer: np.ndarray) -> np.ndarray:
        return state

    def course_entry(self, step: int, answer: np.ndarray) -> np.ndarray:
        if self.judged_by_objective:
            return np.array([objective(self.problems[step % len(self.problems)], answer)])
        return answer.copy()
