"""A solve lets other threads run, and stops at Ctrl-C."""

import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from support import assert_close

import vexity as cp


def endless_problem():
    """A market split problem, which no search finishes."""
    A = np.random.default_rng(0).integers(100, size=(8, 70))
    x, scale = cp.Variable(70, boolean=True), cp.Parameter(nonneg=True, value=1.0)
    return cp.Problem(cp.Minimize(scale * cp.norm1(A @ x - A.sum(axis=1) // 2))), scale


def interrupt_soon():
    # The timer is a Python thread, so it fires only if the solve has released the GIL.
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()


@pytest.mark.parametrize("solver", ["HIGHS", "builtin"])
def test_ctrl_c_stops_a_solve_and_the_problem_can_be_solved_again(solver):
    problem, _ = endless_problem()
    interrupt_soon()
    with pytest.raises(KeyboardInterrupt):
        problem.solve(solver, max_nodes=10**9)
    assert problem.status is None
    with pytest.warns(UserWarning, match="limit"):
        problem.solve(solver, max_nodes=5)
    assert problem.status == cp.USER_LIMIT


def test_ctrl_c_stops_a_batch():
    problem, scale = endless_problem()
    program = problem.compile(max_nodes=10**9)
    interrupt_soon()
    with pytest.raises(KeyboardInterrupt):
        program.solve_batch([{scale: k + 1} for k in range(1000)])


def test_a_handler_that_raises_nothing_does_not_end_the_solve():
    signals = []
    before = signal.signal(signal.SIGINT, lambda *details: signals.append(details[0]))
    try:
        interrupt_soon()
        solution = endless_problem()[0].compile(time_limit=1.0, max_nodes=10**9).solve()
    finally:
        signal.signal(signal.SIGINT, before)
    assert signals == [signal.SIGINT]
    assert solution.solve_seconds > 0.9


def test_the_child_of_a_fork_starts_threads_of_its_own():
    program = """
import os, numpy as np, vexity as cp
x = cp.Variable(50_000)
problem = cp.Problem(cp.Minimize(cp.norm(x - 3) + cp.norm1(cp.diff(x))), [x <= 1 + np.arange(50_000) % 2])
before = problem.solve(threads=2)
if os.fork() == 0:
    print(np.isclose(problem.solve(threads=2), before), flush=True)
    os._exit(0)
os.wait()
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True, timeout=120) == "True\n"


def test_threads_may_share_a_problem_and_solve_their_own():
    x = cp.Variable(30)
    shared = cp.Problem(cp.Minimize(cp.norm(x - 1)), [cp.sum(x) == 0])

    def work(k):
        y = cp.Variable()
        return shared.solve(), cp.Problem(cp.Minimize(cp.exp(y)), [y >= k / 40]).solve()

    with ThreadPoolExecutor(4) as pool:
        assert_close(np.array(list(pool.map(work, range(40)))), [[np.sqrt(30), np.exp(k / 40)] for k in range(40)])
