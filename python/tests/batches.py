"""A batch for the tests of executors. As a script it runs on mpi4py's executor."""

import numpy as np

import vexity as cp


def lasso_batch(count=13):
    rng = np.random.default_rng(4)
    x, b, weight = cp.Variable(5), cp.Parameter(8), cp.Parameter(nonneg=True, name="weight", value=1)
    budget = cp.sum(x) <= 0.1
    problem = cp.Problem(cp.Minimize(cp.norm(rng.normal(size=(8, 5)) @ x - b) + weight * cp.norm1(x)), [budget])
    return problem.compile(), [{b: rng.normal(size=8), "weight": k / 10} for k in range(count)], x, budget


def assert_same_as_in_one_process(executor, **options):
    program, rounds, x, budget = lasso_batch()

    def results(solutions):
        return [(s.status, s.objective, s.value(x).tolist(), s.dual(budget), s.iterations) for s in solutions]

    assert results(program.solve_batch(rounds, executor, **options)) == results(program.solve_batch(rounds, threads=1))


if __name__ == "__main__":
    from mpi4py.futures import MPIPoolExecutor

    with MPIPoolExecutor() as pool:
        assert_same_as_in_one_process(pool)
        print("the same on", pool.num_workers, "workers")
