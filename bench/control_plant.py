"""A chain of unit masses on springs between two walls, and the problem that its controller solves."""

from dataclasses import dataclass

import numpy as np
import scipy.linalg

SAMPLE_TIME = 0.5
INPUT_WEIGHT = 3.0
RATE_WEIGHT = 1.0
# The stiffness of a time-varying chain swings about 1 by this much. Periods are in steps.
STIFFNESS_SWING, STIFFNESS_PERIOD = 0.3, 97
TARGET_PERIOD = 61


@dataclass(frozen=True)
class Design:
    """The cost is the sum of |x_k - target_k|^2 for k = 1..N and of INPUT_WEIGHT |u_k|^2 for k = 0..N-1."""

    states: int
    inputs: int
    horizon: int
    state_limit: float = 2.0
    input_limit: float = 0.5
    # The largest change that a disturbance makes to a velocity in one step.
    disturbance: float = 1.0
    time_varying: bool = False
    # A negative value makes the plant unstable.
    damping: float = 0.0
    # Limits the change of an input in one step, and adds RATE_WEIGHT times its square to the cost.
    rate_limit: float | None = None
    # A price makes the state limits soft: an excess s costs excess_price s + excess_weight s^2.
    excess_price: float | None = None
    excess_weight: float | None = None
    target_amplitude: float | None = None


class Plant:
    """The dynamics and the targets at each instant. The state is all positions, then all velocities."""

    def __init__(self, design: Design, instants: int) -> None:
        self.design = design
        times = np.arange(instants)
        if design.time_varying:
            stiffnesses = 1 + STIFFNESS_SWING * np.sin(2 * np.pi * times / STIFFNESS_PERIOD)
            dynamics = np.array([self._discretized(stiffness) for stiffness in stiffnesses])
        else:
            dynamics = np.broadcast_to(self._discretized(1), (instants, design.states, design.states + design.inputs))
        # Each entry is the matrix [A B].
        self.dynamics = dynamics
        self.A, self.B = dynamics[:, :, : design.states], dynamics[:, :, design.states :]
        # The targets for the positions are a wave that travels along the chain, and those for the velocities are 0.
        masses = design.states // 2
        wave = np.sin(2 * np.pi * (times[:, None] / TARGET_PERIOD + np.arange(masses) / (2 * masses)))
        self.targets = np.hstack([(design.target_amplitude or 0) * wave, np.zeros_like(wave)])

    def skip(self, instants: int) -> None:
        """Makes a later instant the first."""
        self.dynamics, self.targets = self.dynamics[instants:], self.targets[instants:]
        self.A, self.B = self.A[instants:], self.B[instants:]

    def _discretized(self, stiffness: float) -> np.ndarray:
        """Exact for inputs that are held for a step. The inputs are forces on masses spread along the chain."""
        states, inputs = self.design.states, self.design.inputs
        masses = states // 2
        identity = np.eye(masses)
        springs = stiffness * (np.eye(masses, k=1) + np.eye(masses, k=-1) - 2 * identity)
        rates = np.zeros((states + inputs, states + inputs))
        rates[:masses, masses:states] = identity
        pushed = identity[:, np.arange(inputs) * masses // inputs]
        rates[masses:states] = np.hstack([springs, -self.design.damping * identity, pushed])
        return scipy.linalg.expm(SAMPLE_TIME * rates)[:states]
