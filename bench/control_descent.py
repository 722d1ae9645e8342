"""Powered descent, with the model and the drifting parameters of `descent` in resolve_models.cpp."""

import clarabel
import numpy as np
import scipy.sparse
from control_loop import BINDING_DISTANCE, Scenario
from shared_numbers import Numbers

HORIZON = 30
STATES, INPUTS = 6, 3
GRAVITY = np.array([0.0, 0.0, -1.0])
THRUST_LIMIT = 3.0
# The vehicle may be this many times as far from the landing site as it is high.
GLIDE_RATIO = 2.0
MEAN_START, START_SPREAD = np.array([20.0, 10, 50, -2, 2, -5]), 2.0
MEAN_TIME_STEP, TIME_STEP_SPREAD = 0.6, 0.1
WALK_MEMORY, WALK_PUSH = 0.9, 0.25
# Only the objective is compared, and second-order cones seldom allow the reference tolerance of the QPs.
CONE_REFERENCE_TOLERANCE = 1e-9

# The unknowns of a stage are the state, the thrust and a bound on its norm. The final state follows the last stage.
STAGE = STATES + INPUTS + 1
UNKNOWNS = HORIZON * STAGE + STATES


def unknowns(offset: int, count: int, stage: int) -> np.ndarray:
    """The rows of the identity that pick some unknowns of a stage."""
    return np.eye(count, UNKNOWNS, stage * STAGE + offset)


class ConeForm:
    """Minimize c'z subject to Az = b, with h - Gz in HORIZON half-lines and then in second-order cones."""

    def __init__(self) -> None:
        stages = range(HORIZON)
        effort = [unknowns(STATES + INPUTS, 1, k) for k in stages]
        self.c = np.vstack(effort).sum(axis=0)
        cones = [np.vstack([effort[k], unknowns(STATES, INPUTS, k)]) for k in stages]
        cones += [np.vstack([GLIDE_RATIO * unknowns(2, 1, k), unknowns(0, 2, k)]) for k in stages]
        self.cone_sizes = [len(cone) for cone in cones]
        self.G = scipy.sparse.csc_matrix(np.vstack([*effort, -np.vstack(cones)]))
        self.h = np.concatenate([np.full(HORIZON, THRUST_LIMIT), np.zeros(sum(self.cone_sizes))])

        # A and b are polynomials in the time step. The first index is the power.
        A, b = np.zeros((3, HORIZON + 2, STATES, UNKNOWNS)), np.zeros((3, HORIZON + 2, STATES))
        A[0, 0], A[0, -1] = unknowns(0, STATES, 0), unknowns(0, STATES, HORIZON)
        for k in stages:
            thrust = unknowns(STATES, INPUTS, k)
            A[0, k + 1] = unknowns(0, STATES, k + 1) - unknowns(0, STATES, k)
            A[1, k + 1] = -np.vstack([unknowns(3, 3, k), thrust])
            A[2, k + 1, :3] = -thrust / 2
            b[1, k + 1, 3:], b[2, k + 1, :3] = GRAVITY, GRAVITY / 2
        terms = A.reshape(3, -1, UNKNOWNS)
        self.A = scipy.sparse.csc_matrix(terms.sum(axis=0))
        entries = self.A.tocoo()
        self._terms = np.hstack([terms[:, entries.row, entries.col], b.reshape(3, -1)])
        self._values = self._terms.sum(axis=0)
        self.A.data, self.b = self._values[: self.A.nnz], self._values[self.A.nnz :]

    def refresh(self, state: np.ndarray) -> None:
        """Writes A and b in place, for a start that is followed by the time step."""
        time_step = state[STATES]
        np.dot((1.0, time_step, time_step * time_step), self._terms, out=self._values)
        self.b[:STATES] = state[:STATES]


class Descent(Scenario):
    judged_by_objective = True

    def __init__(self, steps: int) -> None:
        numbers, walks = Numbers(), []
        walk = numbers.vector(STATES + 1)
        for _ in range(steps + 2):
            walk = WALK_MEMORY * walk + WALK_PUSH * numbers.vector(STATES + 1)
            walks.append(walk)
        spreads = np.append(np.full(STATES, START_SPREAD), TIME_STEP_SPREAD)
        self.states = np.append(MEAN_START, MEAN_TIME_STEP) + spreads * np.array(walks)
        self.form = ConeForm()
        solutions = np.array([self._solve_tightly(state) for state in self.states[:-1]])
        self.reference = solutions @ self.form.c[:, None]
        efforts = solutions[:, self.form.c != 0]
        self.binding = {"inputs": efforts.max(axis=1) > THRUST_LIMIT - BINDING_DISTANCE}

    def _solve_tightly(self, state: np.ndarray) -> np.ndarray:
        form, settings = self.form, clarabel.DefaultSettings()
        form.refresh(state)
        settings.verbose = False
        settings.tol_feas = settings.tol_gap_abs = settings.tol_gap_rel = CONE_REFERENCE_TOLERANCE
        cones = [clarabel.ZeroConeT(len(form.b)), clarabel.NonnegativeConeT(HORIZON)]
        cones += [clarabel.SecondOrderConeT(size) for size in form.cone_sizes]
        no_curvature = scipy.sparse.csc_matrix((UNKNOWNS, UNKNOWNS))
        rows, sides = scipy.sparse.vstack([form.A, form.G], format="csc"), np.concatenate([form.b, form.h])
        solution = clarabel.DefaultSolver(no_curvature, form.c, rows, sides, cones, settings).solve()
        if solution.status not in (clarabel.SolverStatus.Solved, clarabel.SolverStatus.AlmostSolved):
            raise SystemExit(f"the reference for the descent ends {solution.status}")
        return np.array(solution.x)

    def matrices(self) -> dict[str, np.ndarray | float]:
        return {
            "horizon": HORIZON,
            "gravity": GRAVITY,
            "thrust_limit": THRUST_LIMIT,
            "glide_ratio": GLIDE_RATIO,
            "starts": self.states[:-1, :STATES].T,
            "time_steps": self.states[:-1, STATES],
        }

    def first_state(self) -> np.ndarray:
        return self.states[0]

    def next_state(self, step: int, state: np.ndarray, answer: np.ndarray) -> np.ndarray:
        return self.states[step + 1]

    def course_entry(self, step: int, answer: np.ndarray) -> np.ndarray:
        return np.array([self.form.c @ answer])
