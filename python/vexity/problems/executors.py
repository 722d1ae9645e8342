"""Batches on a `concurrent.futures` executor.

The rounds are dealt out like cards, into one share for each worker, and each share is one task with the model. So a
worker gets the model once and compiles it once, and scheduling and retries are left to the executor.
"""

import os
import pickle
import re
from collections.abc import Callable
from concurrent.futures import Executor, as_completed
from typing import Any

from vexity.error import DCPError
from vexity.problems.solution import Solution


def count_workers(executor: Any) -> tuple[int, int]:
    """How many workers there are, and how many threads each has. The standard interface does not say."""
    if hasattr(executor, "num_workers"):  # mpi4py
        return executor.num_workers, 1
    if hasattr(executor, "_max_workers"):  # the standard library, loky
        return executor._max_workers, 1
    if hasattr(executor, "_client"):  # Dask
        threads = executor._client.nthreads().values()
        if threads:
            return len(threads), min(threads)
    return os.cpu_count() or 1, 1


def solve_share(program: bytes, rounds: bytes, first: int, stride: int, threads: int) -> bytes:
    """Runs on a worker. Bytes go both ways, so that no executor looks into the data."""
    try:
        return pickle.dumps(pickle.loads(program).solve_batch(pickle.loads(rounds), threads=threads, progress=False))
    except (ValueError, DCPError) as error:
        message = re.sub(r"^round (\d+)", lambda found: f"round {first + stride * int(found[1])}", str(error))
        raise type(error)(message) from None


def solve_on(
    executor: Executor,
    program: object,
    rounds: list[dict[int, Any]],
    workers: int | None,
    threads: int | None,
    report: Callable[[int], None] | None,
) -> list[Solution]:
    workers, usual_threads = count_workers(executor) if workers is None else (workers, 1)
    if workers < 1:
        raise ValueError(f"the number of workers is {workers}, but must be at least 1")
    shares, model = min(workers, len(rounds)), pickle.dumps(program)
    futures = {
        executor.submit(solve_share, model, pickle.dumps(rounds[k::shares]), k, shares, threads or usual_threads): k
        for k in range(shares)
    }
    solutions: list[Any] = [None] * len(rounds)
    finished = 0
    try:
        for future in as_completed(futures):
            share = solutions[futures[future] :: shares] = pickle.loads(future.result())
            finished += len(share)
            if report is not None and finished < len(rounds):
                report(finished)
    finally:
        for future in futures:
            future.cancel()
    return solutions
