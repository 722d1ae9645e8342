"""The models of compile_models.cpp in CVXPY. Compiles one of them once, and prints a JSON object."""

import json
import resource
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import cvxpy as cp
import numpy as np
from shared_numbers import Numbers

Builder = Callable[[], Any]


def scaled(size: int, scale: float, dimensions: int = 1) -> int:
    return int(size * scale ** (1 / dimensions) + 0.5)


def minimize(objective: Any, *constraints: Any) -> Any:
    return cp.Problem(cp.Minimize(objective), list(constraints))


def sum_model(scale: float, indexed: bool = False) -> Builder:
    def build() -> Any:
        n = scaled(10000, scale)
        x = cp.Variable(n if indexed else ())
        e: Any = 0
        for i in range(n):
            e = e + (x[i] if indexed else x)
        return minimize(cp.norm(e - 1), x >= 0)

    return build


def index_model(scale: float) -> Builder:
    return sum_model(scale, indexed=True)


def transpose_model(scale: float) -> Builder:
    n = scaled(500, scale, 2)
    A = Numbers().matrix(n, n)
    return lambda: minimize(cp.norm((X := cp.Variable((n, n))).T - A, "fro"), X[0, 0] == 1)


def matrix_model(scale: float) -> Builder:
    n, numbers = scaled(500, scale, 2), Numbers()
    A, B = numbers.matrix(n, n), numbers.matrix(n, n)
    return lambda: minimize(cp.norm((X := cp.Variable((n, n))) - A, "fro"), X == B)


def lasso_model(scale: float) -> Builder:
    m, n, numbers = scaled(4000, scale, 2), scaled(2000, scale, 2), Numbers()
    A, b = numbers.matrix(m, n), numbers.vector(m)
    return lambda: minimize(cp.sum_squares(A @ (x := cp.Variable(n)) - b) + 0.1 * cp.norm1(x))


def control_model(scale: float) -> Builder:
    steps, numbers = scaled(1000, scale), Numbers()
    A, B, start = 0.9 * np.eye(12) + 0.05 * numbers.matrix(12, 12), numbers.matrix(12, 4), 5 * numbers.vector(12)

    def build() -> Any:
        x, u = cp.Variable((12, steps + 1)), cp.Variable((4, steps))
        cost, constraints = 0, [x[:, 0] == start]
        for t in range(steps):
            cost += cp.sum_squares(x[:, t + 1]) + cp.sum_squares(u[:, t])
            constraints += [x[:, t + 1] == A @ x[:, t] + B @ u[:, t], cp.norm(u[:, t]) <= 1]
        return minimize(cost, *constraints)

    return build


def inpaint_model(scale: float) -> Builder:
    n, numbers = scaled(512, scale, 2), Numbers()
    known = (numbers.matrix(n, n) < -0.4).astype(float)
    seen = known * numbers.matrix(n, n)
    return lambda: minimize(cp.tv(U := cp.Variable((n, n))), cp.multiply(known, U) == seen)


def logistic_model(scale: float) -> Builder:
    A = Numbers().sparse(scaled(50000, scale), scaled(5000, scale), 20)
    return lambda: minimize(cp.sum(cp.logistic(A @ (x := cp.Variable(A.shape[1])))) + cp.norm1(x))


def lyapunov_model(scale: float) -> Builder:
    n = scaled(100, scale, 3)
    A = Numbers().matrix(n, n) / np.sqrt(n) - 0.7 * np.eye(n)
    return lambda: minimize(cp.trace(P := cp.Variable((n, n), symmetric=True)), P >> np.eye(n), A.T @ P + P @ A << 0)


def parametric_model(scale: float) -> Builder:
    m, n, numbers = scaled(1000, scale, 2), scaled(500, scale, 2), Numbers()
    data, observed = numbers.matrix(m, n), numbers.vector(m)

    def build() -> Any:
        x, A, b = cp.Variable(n), cp.Parameter((m, n), value=data), cp.Parameter(m, value=observed)
        return minimize(cp.sum_squares(A @ x - b) + cp.Parameter(nonneg=True, value=0.1) * cp.norm1(x))

    return build


def scalar_variables_model(scale: float) -> Builder:
    costs = Numbers().vector(scaled(10000, scale))
    return lambda: minimize(sum(price * cp.Variable(bounds=[0, 1]) for price in costs))


def scalar_constraints_model(scale: float) -> Builder:
    limits = Numbers().vector(scaled(100000, scale))

    def build() -> Any:
        x = cp.Variable(len(limits) + 1)
        return minimize(cp.sum_squares(x), *(x[i] + 2 * x[i + 1] <= limit for i, limit in enumerate(limits)))

    return build


def nested_stack_model(scale: float) -> Builder:
    def build() -> Any:
        n = scaled(200, scale)
        x = cp.Variable(n + 10)
        stack = x[:10]
        for i in range(1, n):
            stack = cp.hstack([stack, x[i : i + 10] - i % 7])
        return minimize(cp.norm(stack))

    return build


def sandwich_model(scale: float) -> Builder:
    n, numbers = scaled(30, scale, 4), Numbers()
    A, B = numbers.matrix(n + 5, n), numbers.matrix(n, n)
    return lambda: minimize(cp.norm(A @ cp.Variable((n, n)) @ B - 1, "fro"))


def kron_model(scale: float) -> Builder:
    n = scaled(25, scale, 4)
    A = Numbers().matrix(n, n)
    return lambda: minimize(cp.norm(cp.kron(A, cp.Variable((n, n))) - 1, "fro"))


def cumsum_model(scale: float) -> Builder:
    b = Numbers().vector(scaled(100000, scale))
    return lambda: minimize(cp.norm(cp.cumsum(x := cp.Variable(len(b))) - b), x >= 0)


def doubling_model(scale: float) -> Builder:
    def build() -> Any:
        e = x = cp.Variable(scaled(1000, scale))
        for _ in range(60):
            e = e + e
        return minimize(cp.norm(2.0**-60 * e - 1), x <= 0)

    return build


def kilobytes(field: str) -> int:
    words = Path("/proc/self/status").read_text().split()
    return int(words[words.index(field) + 1])


def measure(name: str, scale: float, backend: str, solve: bool) -> dict[str, float]:
    warnings.simplefilter("ignore")
    sys.setrecursionlimit(20000)
    resource.setrlimit(resource.RLIMIT_AS, (12 << 30, 12 << 30))
    model = globals()[f"{name}_model"]
    model(0.002)().get_problem_data(cp.CLARABEL, canon_backend=backend)
    build = model(scale)
    Path("/proc/self/clear_refs").write_text("5")
    before, start = kilobytes("VmRSS:"), time.perf_counter()
    problem = build()
    problem.get_problem_data(cp.CLARABEL, canon_backend=backend)
    seconds, peak = time.perf_counter() - start, kilobytes("VmHWM:") - before
    return {"seconds": seconds, "megabytes": peak / 1024, "optimum": problem.solve(cp.CLARABEL) if solve else 0}


if __name__ == "__main__":
    print(json.dumps(measure(sys.argv[1], float(sys.argv[2]), sys.argv[3], len(sys.argv) > 4)))
