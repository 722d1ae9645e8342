"""Time to set parameters, solve and read the result: Vexity, CVXPY on its own choice of solver, and Clarabel."""

import argparse
import json
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

import clarabel
import cvxpy as cp
import numpy as np
import scipy.sparse
from charts import bar_chart
from cvxpy.reductions.solvers.conic_solvers.clarabel_conif import dims_to_solver_cones
from public_sets import ROOT
from shared_numbers import Numbers

# What CVXPY asks of OSQP by default.
OSQP_TOLERANCE = 1e-5


@dataclass
class Loop:
    """As in resolve_models.cpp. `derive` sets what CVXPY needs as parameters of its own."""

    problem: Any
    result: Any
    parameters: list[tuple[Any, Any, float]]
    derive: Callable[[], None] = lambda: None

    def set(self, values: list[np.ndarray]) -> None:
        for (parameter, _, _), value in zip(self.parameters, values, strict=True):
            parameter.value = value
        self.derive()


def mpc(numbers: Numbers) -> Loop:
    A, B = 0.9 * np.eye(12) + 0.05 * numbers.matrix(12, 12), numbers.matrix(12, 4)
    start, x, u = cp.Parameter(12), cp.Variable((12, 21), bounds=[-10, 10]), cp.Variable((4, 20), bounds=[-0.3, 0.3])
    constraints = [x[:, 0] == start, x[:, 1:] == A @ x[:, :-1] + B @ u]
    return Loop(cp.Problem(cp.Minimize(cp.sum_squares(x) + cp.sum_squares(u)), constraints), u, [(start, 0, 3)])


def descent(_: Numbers) -> Loop:
    start, step, half_square = cp.Parameter(6), cp.Parameter(), cp.Parameter()
    x, thrust = cp.Variable((6, 31)), cp.Variable((3, 30))
    acceleration, effort = thrust + np.tile([[0], [0], [-1]], 30), cp.norm(thrust, axis=0)
    constraints = [
        x[:, 0] == start,
        x[:, 30] == 0,
        effort <= 3,
        x[:3, 1:] == x[:3, :-1] + step * x[3:, :-1] + half_square * acceleration,
        x[3:, 1:] == x[3:, :-1] + step * acceleration,
        cp.norm(x[:2, :-1], axis=0) <= 2 * x[2, :-1],
    ]

    def derive() -> None:
        half_square.value = step.value**2 / 2

    parameters = [(start, np.array([20, 10, 50, -2, 2, -5]), 2.0), (step, 0.6, 0.1)]
    return Loop(cp.Problem(cp.Minimize(cp.sum(effort)), constraints), thrust, parameters, derive)


def portfolio(numbers: Numbers) -> Loop:
    variances, mean_returns = 0.3 + 0.2 * numbers.vector(100), 0.1 * numbers.vector(100)
    returns, loadings, aversion = cp.Parameter(100), cp.Parameter((100, 10)), cp.Parameter(nonneg=True)
    x, exposure = cp.Variable(100, nonneg=True), cp.Variable(10)
    risk = cp.sum_squares(exposure) + cp.quad_form(x, scipy.sparse.diags_array(variances).tocsc(), assume_PSD=True)
    problem = cp.Problem(cp.Maximize(returns @ x - aversion * risk), [cp.sum(x) == 1, exposure == loadings.T @ x])
    return Loop(
        problem, x, [(returns, mean_returns, 0.05), (loadings, numbers.matrix(100, 10), 0.1), (aversion, 1, 0.3)]
    )


def lasso(numbers: Numbers) -> Loop:
    A, b = numbers.matrix(200, 50), numbers.vector(200)
    weight, x = cp.Parameter(nonneg=True), cp.Variable(50)
    return Loop(cp.Problem(cp.Minimize(cp.sum_squares(A @ x - b) + weight * cp.norm1(x))), x, [(weight, 8, 3)])


def drifting_values(loop: Loop, numbers: Numbers, rounds: int) -> list[list[np.ndarray]]:
    def draw() -> list[np.ndarray]:
        return [numbers.vector(p.size).reshape(p.shape, order="F") for p, _, _ in loop.parameters]

    walks, values = draw(), []
    for _ in range(rounds + 1):
        walks = [0.9 * walk + 0.25 * push for walk, push in zip(walks, draw(), strict=True)]
        values.append(
            [centre + spread * walk for (_, centre, spread), walk in zip(loop.parameters, walks, strict=True)]
        )
    return values


def through_cvxpy(loop: Loop, values: list[list[np.ndarray]]) -> tuple[float, float]:
    """The mean time and the mean optimum, with the solver and the settings that CVXPY picks among its own.

    The solver is named because the peers include commercial ones, which CVXPY would prefer.
    """
    solver = cp.OSQP if loop.problem.is_qp() else cp.CLARABEL
    loop.set(values[0])
    loop.problem.solve(solver=solver, enforce_dpp=True)
    total, start = 0.0, time.perf_counter()
    for value in values[1:]:
        loop.set(value)
        total += loop.problem.solve(solver=solver)
        np.asarray(loop.result.value)
    return (time.perf_counter() - start) / (len(values) - 1), total / (len(values) - 1)


def through_clarabel(loop: Loop, values: list[list[np.ndarray]]) -> float:
    """The matrices are made beforehand, and only those that change are passed."""
    rounds = []
    for value in values:
        loop.set(value)
        data = loop.problem.get_problem_data(cp.CLARABEL)[0]
        P = scipy.sparse.triu(data.get("P", scipy.sparse.csc_array((len(data["c"]),) * 2))).tocsc()
        rounds.append({"P": P, "q": data["c"], "A": data["A"].tocsc(), "b": data["b"]})
    settings = clarabel.DefaultSettings()
    settings.verbose = settings.presolve_enable = False
    solver = clarabel.DefaultSolver(*rounds[0].values(), dims_to_solver_cones(data["dims"]), settings)
    solver.solve()
    numbers = [{key: (part.data if key in "PA" else part).tolist() for key, part in parts.items()} for parts in rounds]
    updates = [
        {key: part for key, part in parts.items() if numbers[0][key] != numbers[1][key]} for parts in numbers[1:]
    ]
    start = time.perf_counter()
    for update in updates:
        solver.update(**update)
        _ = solver.solve().x
    return (time.perf_counter() - start) / len(updates)


def through_vexity(name: str, rounds: int, *extra: str) -> dict[str, float]:
    command = [str(ROOT / "build/dev/bench/resolve_models"), name, str(rounds), *extra]
    runs = [json.loads(subprocess.check_output(command)) for _ in range(3)]
    return {key: median(run[key] for run in runs) for key in runs[0]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=1000)
    parser.add_argument("--chart", type=Path)
    options = parser.parse_args()
    print(f"CVXPY {version('cvxpy')}, Clarabel {version('clarabel')}, OSQP {version('osqp')}\n")
    print(
        "| Model | Vexity, ms | Of that, parameters | Without warm start, ms | Clarabel, ms | CVXPY, ms |"
        "\n|---|---|---|---|---|---|"
    )
    ratios: dict[str, dict[str, float]] = {"Clarabel directly": {}, "CVXPY": {}}
    for model in (mpc, descent, portfolio, lasso):
        name, numbers = model.__name__, Numbers()
        loop = model(numbers)
        values = drifting_values(loop, numbers, options.rounds)
        ours, cold = through_vexity(name, options.rounds), through_vexity(name, options.rounds, "cold")
        modelled, optimum = through_cvxpy(loop, values)
        solver = loop.problem.solver_stats.solver_name
        direct = median(through_clarabel(loop, values) for _ in range(3))
        if abs(optimum - ours["objective"]) > (OSQP_TOLERANCE if solver == cp.OSQP else 1e-6) * max(1, abs(optimum)):
            raise SystemExit(f"the two {name} models differ: {ours['objective']} and {optimum}")
        for series, seconds in zip(ratios.values(), (direct, modelled), strict=True):
            series[name] = seconds / ours["seconds"]
        print(
            f"| {name} | {1e3 * ours['seconds']:.3f} | {ours['updating'] / ours['seconds']:.1%}"
            f" | {1e3 * cold['seconds']:.3f} | {1e3 * direct:.3f} | {1e3 * modelled:.3f} ({solver}) |",
            flush=True,
        )
    for peer, series in ratios.items():
        print(f"Geometric mean against {peer}: {geometric_mean(series.values()):.1f} times faster")
    if options.chart:
        bar_chart(options.chart, ratios, "Re-solve time: times faster than the peer")


if __name__ == "__main__":
    main()
