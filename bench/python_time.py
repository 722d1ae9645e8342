"""The Python package: compiling against CVXPY on the models of cvxpy/benchmarks, and re-solving against C++.

Each model runs as it was written, with only its import changed. Each compile time has a process of its own.
"""

import argparse
import gc
import json
import subprocess
import sys
import time
import types
import warnings
from importlib.metadata import version
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

from public_sets import ROOT
from shared_numbers import Numbers

sys.path.insert(0, str(ROOT / "build/dev/python"))

# Four models time one reduction of CVXPY's. Vexity has none of that name, and is timed on all of its compiling.
ONE_REDUCTION = "from cvxpy.reductions.dcp2cone.cone_matrix_stuffing import ConeMatrixStuffing"
ALL_OF_COMPILING = (
    "class ConeMatrixStuffing:\n    apply = staticmethod(lambda problem: problem.get_problem_data('SCS'))"
)
# One model divides 0 by 0 in its data. CVXPY compiles the NaN, and Vexity refuses it.
WITH_NAN, WITHOUT_NAN = "c.min() / c[i]", "c.min() / max(c[i], 1)"


def loaded(path: Path, package: str) -> types.ModuleType:
    source = path.read_text().replace("import cvxpy as cp", f"import {package} as cp").replace(WITH_NAN, WITHOUT_NAN)
    if package == "vexity":
        source = source.replace(ONE_REDUCTION, ALL_OF_COMPILING)
    module = sys.modules[f"{path.stem}_on_{package}"] = types.ModuleType(f"{path.stem}_on_{package}")
    exec(compile(source, path, "exec"), vars(module))
    return module


def measure(path: Path, name: str, package: str) -> list[float]:
    """The seconds for the data and the expressions, and those for compiling."""
    warnings.simplefilter("ignore")
    benchmark = getattr(loaded(path, package), name)()
    start = time.perf_counter()
    benchmark.setup()
    setting_up = time.perf_counter() - start
    gc.collect()
    start = time.perf_counter()
    benchmark.time_compile_problem()
    return [setting_up, time.perf_counter() - start]


def medians(path: Path, name: str, package: str, runs: int) -> list[float]:
    command = [sys.executable, __file__, "--measure", str(path), name, package]
    return list(map(median, zip(*(json.loads(subprocess.check_output(command)) for _ in range(runs)), strict=True)))


def compare_compiling(checkout: Path, runs: int) -> None:
    print(f"CVXPY {version('cvxpy')}\n")
    print("| Model | Vexity, ms | CVXPY, ms | Ratio | With the setup |\n|---|---|---|---|---|")
    ratios, with_setup = [], []
    for path in sorted((checkout / "benchmark").glob("*.py")):
        for name, item in vars(loaded(path, "vexity")).items():
            if not hasattr(item, "time_compile_problem"):
                continue
            ours, theirs = (medians(path, name, package, runs) for package in ("vexity", "cvxpy"))
            ratios.append(theirs[1] / ours[1])
            with_setup.append(sum(theirs) / sum(ours))
            print(
                f"| {name} | {1e3 * ours[1]:.1f} | {1e3 * theirs[1]:.0f} | {ratios[-1]:.1f} | {with_setup[-1]:.1f} |",
                flush=True,
            )
    print(f"Geometric mean {geometric_mean(ratios):.1f}, least {min(ratios):.1f}")
    print(f"With the setup: {geometric_mean(with_setup):.1f}\n")


def resolve_in_python(loop: Any, values: list[Any]) -> tuple[float, float]:
    """The mean time to set the values, solve and read the result, and the mean optimum."""
    loop.set(values[0])
    loop.problem.solve()
    total, start = 0.0, time.perf_counter()
    for value in values[1:]:
        loop.set(value)
        total += loop.problem.solve()
        _ = loop.result.value
    return (time.perf_counter() - start) / (len(values) - 1), total / (len(values) - 1)


def compare_resolving(rounds: int) -> None:
    models = loaded(ROOT / "bench/resolve_time.py", "vexity")
    print("| Model | C++, microseconds | Python | Difference |\n|---|---|---|---|")
    # These two are written alike in both languages.
    for model in (models.mpc, models.lasso):
        runs = []
        for _ in range(3):
            numbers = Numbers()
            loop = model(numbers)
            runs.append(resolve_in_python(loop, models.drifting_values(loop, numbers, rounds)))
        native, (seconds, optimum) = models.through_vexity(model.__name__, rounds), sorted(runs)[1]
        if abs(optimum - native["objective"]) > 1e-6 * abs(optimum):
            raise SystemExit(f"the two {model.__name__} models differ: {native['objective']} and {optimum}")
        cells = (native["seconds"], seconds, seconds - native["seconds"])
        print(f"| {model.__name__} | " + " | ".join(f"{1e6 * cell:.1f}" for cell in cells) + " |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--benchmarks", type=Path, help="a checkout of cvxpy/benchmarks; without it, only re-solving")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--rounds", type=int, default=5000)
    parser.add_argument("--measure", nargs=3, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.measure:
        print(json.dumps(measure(Path(options.measure[0]), *options.measure[1:])))
        return
    if options.benchmarks:
        compare_compiling(options.benchmarks, options.runs)
    compare_resolving(options.rounds)


if __name__ == "__main__":
    main()
