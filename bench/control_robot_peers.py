"""The peers of the robots. Each problem is put into the peer's layout beforehand, and all of it is passed each step."""

from typing import Any

import daqp
import numpy as np
import piqp
import scipy.sparse
from control_loop import TOLERANCE, Controller, Report
from control_peers import compiled_osqp, configure_piqp, daqp_report, osqp_limits, osqp_report, piqp_report
from control_robots import Problem, Robot

DAQP_EQUALITY = 5
DAQP_INFINITY = 1e30
PIQP_NAMES = {"P": "P", "q": "c", "A": "A", "b": "b", "G": "G", "h": "h_u", "lb": "x_l", "ub": "x_u"}


def on_pattern(matrix: np.ndarray, pattern: np.ndarray) -> Any:
    """A sparse matrix that stores exactly the entries of the pattern, even those that are 0."""
    places = pattern.nonzero()
    return scipy.sparse.csc_matrix((matrix[places], places), shape=matrix.shape)


def stacked_rows(parts: Problem) -> np.ndarray:
    return np.vstack([parts[name] for name in ("G", "A") if name in parts])


def stacked_limits(problem: Problem) -> tuple[np.ndarray, np.ndarray]:
    """The lower and upper limits of the variables, if they have any, and then those of `stacked_rows`."""
    none = np.zeros(0)
    lower = [problem.get("lb", none), np.full_like(problem["h"], -np.inf), problem.get("b", none)]
    return np.concatenate(lower), np.concatenate([problem.get("ub", none), problem["h"], problem.get("b", none)])


class RobotDaqp(Controller):
    """Only a cold solve eliminates the equalities, so it can be the faster one."""

    def __init__(self, robot: Robot, warm: bool) -> None:
        self.rounds = []
        for problem in robot.problems:
            lower, upper = (limits.clip(-DAQP_INFINITY, DAQP_INFINITY) for limits in stacked_limits(problem))
            self.rounds.append((problem["P"], problem["q"], stacked_rows(problem), upper, lower))
        self.sense = np.zeros(len(upper), dtype=np.intc)
        self.sense[len(upper) - len(problem.get("b", [])) :] = DAQP_EQUALITY
        self.model = daqp.Model() if warm else None
        if self.model:
            self.model.setup(*self.rounds[0], self.sense)
            self.model.settings = {"primal_tol": TOLERANCE}

    def solve(self, step: int, state: np.ndarray) -> np.ndarray:
        data = self.rounds[step % len(self.rounds)]
        if self.model:
            self.model.update(*data)
            self.outcome = self.model.solve()
        else:
            self.outcome = daqp.solve(*data, self.sense, primal_tol=TOLERANCE)
        return self.outcome[0]

    def report(self) -> Report:
        report = daqp_report(self.outcome)
        return report if self.model else report._replace(own_seconds=report.own_seconds + self.outcome[3]["setup_time"])


class RobotPiqp(Controller):
    def __init__(self, robot: Robot, dense: bool) -> None:
        patterns = robot.patterns | {"P": np.triu(robot.patterns["P"])}

        def laid_out(name: str, part: np.ndarray) -> Any:
            return np.asfortranarray(part) if dense or name not in patterns else on_pattern(part, patterns[name])

        self.rounds = [
            {PIQP_NAMES[name]: laid_out(name, part) for name, part in problem.items()} for problem in robot.problems
        ]
        self.solver = piqp.DenseSolver() if dense else piqp.SparseSolver()
        configure_piqp(self.solver)
        self.solver.setup(**self.rounds[0])

    def solve(self, step: int, state: np.ndarray) -> np.ndarray:
        self.solver.update(**self.rounds[step % len(self.rounds)])
        self.solver.solve()
        return self.solver.result.x

    def report(self) -> Report:
        return piqp_report(self.solver)


class RobotOsqp(Controller):
    def __init__(self, robot: Robot) -> None:
        self.rounds = []
        first = robot.problems[0]
        bounds = np.eye(len(first.get("lb", [])), len(first["q"]))
        pattern = np.vstack([bounds, stacked_rows(robot.patterns)])
        # A variable that no problem bounds needs no row.
        kept = np.isfinite([stacked_limits(problem) for problem in robot.problems]).any(axis=(0, 1))
        for problem in robot.problems:
            P = on_pattern(problem["P"], np.triu(robot.patterns["P"]))
            rows = on_pattern(np.vstack([bounds, stacked_rows(problem)])[kept], pattern[kept])
            lower, upper = (osqp_limits(limits[kept]) for limits in stacked_limits(problem))
            self.rounds.append((P, problem["q"], rows, lower, upper))
        self.solver = compiled_osqp(*self.rounds[0])

    def solve(self, step: int, state: np.ndarray) -> np.ndarray:
        P, q, rows, lower, upper = self.rounds[step % len(self.rounds)]
        self.solver.update_data_vec(q, lower, upper)
        self.solver.update_data_mat(P.data, None, rows.data, None)
        self.solver.solve()
        return self.solver.solution.x

    def report(self) -> Report:
        return osqp_report(self.solver)
