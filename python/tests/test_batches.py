"""Programs, and their batches on threads, processes, Dask and MPI."""

import multiprocessing
import os
import subprocess
import sys
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from batches import assert_same_as_in_one_process, lasso_batch
from support import assert_close

import vexity as cp


def clipping():
    x, target = cp.Variable(2), cp.Parameter(2, name="target", value=[5, 0])
    return cp.Problem(cp.Minimize(cp.sum_squares(x - target)), [x <= 1]), x, target


def test_a_program_has_its_own_values_and_changes_no_variable():
    problem, x, target = clipping()
    program = problem.compile()
    first = program.solve()
    program.set("target", [-2, 3])
    target.value = [0, 0]
    assert_close(program.solve().value(x), [-2, 1])
    assert_close(first.value(x - target), [-4, 0])
    assert_close(program.sensitivity().backward({x: [1, 1]}).of(target), [1, 0])
    assert_close(program.sensitivity(first).forward({target: 1}).of(x), [0, 1])
    assert x.value is None


def test_a_batch_solves_each_round_and_reports_its_progress(capsys):
    problem, x, target = clipping()
    program, reports = problem.compile(), []
    solutions = program.solve_batch([{target: [k, -k]} for k in range(3)] + [{}], progress=lambda *r: reports.append(r))
    assert_close(np.array([solution.value(x) for solution in solutions]), [[0, 0], [1, -1], [1, -2], [1, 0]], 1e-3)
    assert reports[-1] == (4, 4)
    program.solve_batch([{}] * 2, progress=True)
    assert "2 of 2 rounds" in capsys.readouterr().err


def test_the_progress_function_may_use_the_program():
    program, rounds, _, _ = lasso_batch(6000)
    reports = []

    def report(finished, total):
        program.set("weight", 2.0)
        reports.append(finished)

    program.solve_batch(rounds, threads=2, progress=report)
    assert reports == sorted(reports)
    assert reports[-1] == 6000


def test_a_generator_may_reuse_its_array():
    problem, x, target = clipping()

    def rounds(buffer):
        for k in (1, 2):
            buffer[:] = -k
            yield {target: buffer}

    assert_close([s.value(x)[0] for s in problem.compile().solve_batch(rounds(np.zeros(2)))], [-1, -2])


@pytest.mark.parametrize("workers", [None, 2])
def test_a_bad_round_is_named(workers):
    problem, _, target = clipping()
    with ThreadPoolExecutor(2) as pool, pytest.raises(ValueError, match="round 3 of the batch: target has the shape"):
        problem.compile().solve_batch([{}] * 3 + [{target: 1}], pool if workers else None)


def test_processes_give_the_same_results():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        assert_same_as_in_one_process(pool)


def test_the_model_is_sent_once_for_each_worker():
    class Counting(Executor):
        def submit(self, function, *args):
            tasks.append(args)
            return pool.submit(function, *args)

    tasks = []
    with ThreadPoolExecutor(3) as pool:
        assert_same_as_in_one_process(Counting(), workers=3)
    assert len(tasks) == 3


@pytest.fixture(scope="module")
def dask_client():
    from dask.distributed import Client, LocalCluster

    with (
        LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address=None, host="127.0.0.1") as cluster,
        Client(cluster) as client,
    ):
        yield client


def test_dask_gives_the_same_results(dask_client):
    assert_same_as_in_one_process(dask_client.get_executor())


def test_a_worker_that_dies_under_dask_loses_no_round(dask_client, tmp_path):
    def die_in_the_first_batch(marker):
        solve_batch = cp.Program.solve_batch

        def dying(*args, **options):
            try:
                marker.touch(exist_ok=False)
            except FileExistsError:
                return solve_batch(*args, **options)
            os._exit(1)

        cp.Program.solve_batch = dying

    dask_client.run(die_in_the_first_batch, tmp_path / "died")
    assert_same_as_in_one_process(dask_client.get_executor())
    assert (tmp_path / "died").exists()


def test_mpi_gives_the_same_results():
    launcher = Path(sys.executable).with_name("mpiexec")
    command = [launcher, "-n", "3", sys.executable, "-m", "mpi4py.futures", Path(__file__).with_name("batches.py")]
    assert (
        subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout
        == "the same on 2 workers\n"
    )


def test_an_empty_batch():
    with ThreadPoolExecutor(2) as pool:
        assert lasso_batch()[0].solve_batch([], pool) == lasso_batch()[0].solve_batch([]) == []
