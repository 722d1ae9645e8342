"""The masses' problem as the peers take it. Each form rewrites its arrays in place in `refresh`.

The `state` of a loop is the plant's state followed by the last input.
"""

from typing import Any

import numpy as np
import scipy.sparse
from control_plant import INPUT_WEIGHT, RATE_WEIGHT, Plant


def input_differences(inputs: int, horizon: int) -> Any:
    """Maps all inputs to their changes, as if the last input were 0."""
    return scipy.sparse.eye(inputs * horizon) - scipy.sparse.eye(inputs * horizon, k=-inputs)


class StageForm:
    """Minimize z'Pz / 2 + c'z subject to Az = b, h_l <= Gz <= h_u and x_l <= z <= x_u, in the names of PIQP.

    The unknowns are u_0, x_1, u_1, ..., x_N, and any slacks follow their state. The cost is half of the design's.
    """

    def __init__(self, plant: Plant) -> None:
        self.plant, design = plant, plant.design
        self.states, self.inputs, self.horizon = n, m, N = design.states, design.inputs, design.horizon
        stage = m + n + (n if design.excess_price else 0)
        places = np.arange(N * stage).reshape(N, stage)
        self.input_places, self.state_places, slack_places = np.split(places, [m, m + n], axis=1)
        identity = scipy.sparse.eye(places.size, format="csr")
        u, x, slack = (identity[part.ravel()] for part in (self.input_places, self.state_places, slack_places))

        P = x.T @ x + INPUT_WEIGHT * u.T @ u
        self.c, self.b = np.zeros(places.size), np.zeros(N * n)
        self.x_u = np.full(places.size, np.inf)
        self.x_u[self.input_places] = design.input_limit
        self.x_u[self.state_places] = np.inf if design.excess_price else design.state_limit
        self.x_l = -self.x_u
        G, self.h_l, self.h_u = identity[:0], np.zeros(0), np.zeros(0)
        # The names of the parts that `refresh` writes.
        self.changing = ["b"]
        if design.rate_limit and design.excess_price:
            raise ValueError("a design has either rate limits or soft limits")
        if design.rate_limit:
            G = input_differences(m, N) @ u
            P += RATE_WEIGHT * G.T @ G
            self.h_l, self.h_u = np.full(N * m, -design.rate_limit), np.full(N * m, design.rate_limit)
            self.changing += ["c", "h_l", "h_u"]
        if design.excess_price:
            P += (design.excess_weight or 0) * slack.T @ slack
            self.c[slack_places], self.x_l[slack_places] = design.excess_price / 2, 0
            G = scipy.sparse.vstack([x - slack, -x - slack])
            self.h_l, self.h_u = np.full(2 * N * n, -np.inf), np.full(2 * N * n, design.state_limit)
        if design.target_amplitude:
            self.changing += ["c"]
        self.P, self.G = scipy.sparse.triu(P, format="csc"), scipy.sparse.csc_matrix(G)
        self._state_costs = self.c.reshape(N, stage)[:, m : m + n]
        self._first_b = self.b[:n]

        # The rows are A_k x_k + B_k u_k - x_{k+1}. Each entry of A is first given as its index in the plant's dynamics,
        # counted from 1, so that a later step can gather all entries in one call.
        index = 1.0 + np.arange(N * n * (n + m)).reshape(N, n, n + m)
        earlier = scipy.sparse.eye(N * n, k=-n) @ x
        A = scipy.sparse.block_diag(index[:, :, :n]) @ earlier + scipy.sparse.block_diag(index[:, :, n:]) @ u - x
        self.A = scipy.sparse.csc_matrix(A).sorted_indices()
        self._targets_in_A = np.flatnonzero(self.A.data > 0)
        self._sources_of_A = self.A.data[self._targets_in_A].astype(np.intp) - 1
        self._gather_dynamics(0)
        if design.time_varying:
            self.changing += ["A"]

    def _gather_dynamics(self, step: int) -> None:
        self.A.data[self._targets_in_A] = self.plant.dynamics[step : step + self.horizon].take(self._sources_of_A)

    def refresh(self, step: int, state: np.ndarray) -> None:
        plant, design, n, m = self.plant, self.plant.design, self.states, self.inputs
        np.dot(plant.A[step], -state[:n], out=self._first_b)
        if design.time_varying:
            self._gather_dynamics(step)
        if design.rate_limit:
            last_input = state[n:]
            self.c[:m] = -RATE_WEIGHT * last_input
            self.h_l[:m], self.h_u[:m] = last_input - design.rate_limit, last_input + design.rate_limit
        if design.target_amplitude:
            np.negative(plant.targets[step + 1 : step + 1 + self.horizon], out=self._state_costs)

    def parts(self, names: list[str] | None = None) -> dict[str, Any]:
        return {name: getattr(self, name) for name in names or ["P", "c", "A", "b", "G", "h_l", "h_u", "x_l", "x_u"]}


class CondensedForm:
    """Minimize u'Hu / 2 + f'u subject to blower <= (u, Au) <= bupper, in the names of DAQP.

    The rows of A are the states and then any changes of the inputs. The cost is half of the design's.
    """

    def __init__(self, plant: Plant) -> None:
        self.plant, design = plant, plant.design
        self.states, self.inputs, self.horizon = n, m, N = design.states, design.inputs, design.horizon
        unknowns = N * m
        self.state_rows = slice(unknowns, unknowns + N * n)
        # Stage k holds the response of x_{k+1} to x_0 and to the inputs.
        self._response = np.zeros((N, n, n + unknowns))
        self._free, self._forced = np.split(self._response.reshape(N * n, -1), [n], axis=1)
        # Later inputs have no effect, so each product leaves their columns out.
        self._products = [
            (self._response[k - 1, :, : n + k * m], self._response[k, :, : n + k * m]) for k in range(1, N)
        ]
        self._stages = np.arange(N)
        self._input_blocks = self._response[:, :, n:].reshape(N, n, N, m)
        self.H, self.A = np.zeros((unknowns, unknowns)), np.zeros((N * n, unknowns))
        self._diagonal = self.H.reshape(-1)[:: unknowns + 1]
        self._condense(0)

        limits = [np.full(unknowns, design.input_limit), np.full(N * n, design.state_limit)]
        if design.rate_limit:
            differences = input_differences(m, N).toarray()
            self.H += RATE_WEIGHT * differences.T @ differences
            self.A = np.vstack([self.A, differences])
            limits.append(np.full(unknowns, design.rate_limit))
        self._limits = np.concatenate(limits)
        rows = len(self._limits)
        self._vectors = np.concatenate([np.zeros(unknowns), self._limits, -self._limits])
        self.f, self.bupper, self.blower = np.split(self._vectors, [unknowns, unknowns + rows])

        # With constant dynamics, all three vectors are one affine function of the state.
        cost, shift = np.zeros((unknowns, n + m)), np.zeros((rows, n + m))
        cost[:, :n], shift[self.state_rows, :n] = self._forced.T @ self._free, -self._free
        if design.rate_limit:
            cost[:m, n:], shift[self.state_rows.stop :][:m, n:] = -RATE_WEIGHT * np.eye(m), np.eye(m)
        self._gain = np.asfortranarray(np.column_stack([np.vstack([cost, shift, shift]), self._vectors]))
        self._state_and_one = np.ones(n + m + 1)
        self.changing = ["f", "bupper", "blower"] + (["H", "A"] if design.time_varying else [])

    def _condense(self, step: int) -> None:
        A = self.plant.A[step : step + self.horizon]
        self._response[0, :, : self.states] = A[0]
        self._input_blocks[self._stages, :, self._stages] = self.plant.B[step : step + self.horizon]
        for stage_A, (before, after) in zip(A[1:], self._products, strict=True):
            np.matmul(stage_A, before, after)
        self.A[:] = self._forced
        np.dot(self.A.T, self.A, out=self.H)
        self._diagonal += INPUT_WEIGHT

    def refresh(self, step: int, state: np.ndarray) -> None:
        design = self.plant.design
        if design.time_varying:
            self._condense(step)
            drift = self._free @ state[: self.states]
            np.dot(drift, self.A, out=self.f)
            np.subtract(design.state_limit, drift, out=self.bupper[self.state_rows])
            np.subtract(-design.state_limit, drift, out=self.blower[self.state_rows])
        else:
            self._state_and_one[:-1] = state
            np.dot(self._gain, self._state_and_one, out=self._vectors)
        if design.target_amplitude:
            self.f -= self.plant.targets[step + 1 : step + 1 + self.horizon].ravel() @ self._forced

    def parts(self, names: list[str] | None = None) -> dict[str, Any]:
        return {name: getattr(self, name) for name in names or ["H", "f", "A", "bupper", "blower"]}
