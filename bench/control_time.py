"""Time per step of control loops: Vexity, and the solvers that are made for the job."""

import argparse
import faulthandler
import json
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from pathlib import Path

import numpy as np
from control_loop import Controller, Run, Scenario
from control_robots import ROBOTS
from control_scenarios import INTERIOR_POINT_PEERS, LOOPS, peers
from control_tables import VEXITY, Result, Timing, print_own_times, print_ratios, print_times, print_times_header
from public_sets import ROOT

# How far a course may be from the reference, relative to its largest entry. Where a limit barely binds, an
# interior-point solution is accurate only to about the square root of its duality gap.
SOLUTION_DEVIATION = 5e-2
OBJECTIVE_DEVIATION = 1e-4
# A peer that takes this many times as long as the best interior-point peer enters no ratio, so it runs only once.
FAR_BEHIND = 3


def run_vexity(program: Path, scenario_file: Path, spelling: str) -> Run:
    report = json.loads(subprocess.check_output([program.resolve(), scenario_file, spelling]))
    seconds, iterations, course = (np.array(report[key], dtype=float) for key in ("seconds", "iterations", "course"))
    return Run(seconds, np.full_like(seconds, np.nan), iterations, report["not_optimal"], course)


def run_peer(scenario: Scenario, set_up: Callable[[], Controller]) -> Run:
    return scenario.run(set_up())


def judged(scenario: Scenario, solver: Callable[[], Run]) -> Timing | str:
    try:
        run = solver()
    except (RuntimeError, ValueError, subprocess.CalledProcessError) as error:
        print(error, file=sys.stderr)
        return "crashes"
    if run.not_optimal:
        return f"fails at {run.not_optimal} of {len(run.course)} steps"
    # The optimum of QUADCMPC is 0, so a small objective is judged by its absolute error.
    scale = max(abs(scenario.reference).max(), 1.0 if scenario.judged_by_objective else 0.0)
    deviation = abs(run.course - scenario.reference).max() / scale
    if not deviation <= (OBJECTIVE_DEVIATION if scenario.judged_by_objective else SOLUTION_DEVIATION):
        return f"strays by {deviation:.0e}"
    return Timing(run, deviation)


def median_outcomes(scenario: Scenario, solvers: dict[str, Callable[[], Run]], repeats: int) -> dict[str, Timing | str]:
    """The solvers take turns, so that a slow spell of the machine falls on all of them."""
    timings: dict[str, list[Timing]] = {name: [] for name in solvers}
    faults: dict[str, str] = {}
    running = list(solvers)
    for _ in range(repeats):
        for name in running:
            outcome = judged(scenario, solvers[name])
            if isinstance(outcome, str):
                faults[name] = outcome
            else:
                timings[name].append(outcome)
        means = {name: timings[name][0].mean for name in running if name not in faults}
        pace = min((means[name] for name in INTERIOR_POINT_PEERS & means.keys()), default=np.inf)
        running = [name for name, mean in means.items() if name.startswith(VEXITY) or mean < FAR_BEHIND * pace]
    return {
        name: faults.get(name) or sorted(runs, key=lambda timing: timing.mean)[len(runs) // 2]
        for name, runs in timings.items()
    }


def measure(name: str, options: argparse.Namespace, folder: Path) -> Result:
    loop, file = LOOPS[name], folder / f"{name}.scenario"
    scenario = loop.scenario(options.steps or loop.steps)
    scenario.write(file, loop.model)
    spellings = {VEXITY: "matrix"} | {f"{VEXITY}, {spelling}": spelling for spelling in loop.other_spellings}
    solvers: dict[str, Callable[[], Run]] = {
        label: partial(run_vexity, options.program, file, spelling) for label, spelling in spellings.items()
    }
    if not options.no_peers:
        solvers |= {peer: partial(run_peer, scenario, set_up) for peer, set_up in peers(scenario).items()}
    return Result(name, scenario.binding, median_outcomes(scenario, solvers, options.repeats))


def positive_integer(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def parsed_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("loops", nargs="*", help=f"by default all of: {', '.join(LOOPS)}")
    parser.add_argument("--steps", type=positive_integer, help="timed steps; by default fewer for larger problems")
    parser.add_argument("--repeats", type=positive_integer, default=3, help="runs, of which the median is shown")
    parser.add_argument("--program", type=Path, default=ROOT / "build/dev/bench/control_loops")
    parser.add_argument("--no-peers", action="store_true", help="time only Vexity")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="leave the scenario files in this folder")
    options = parser.parse_args()
    if unknown := [name for name in options.loops if name not in LOOPS]:
        parser.error(f"no such loop: {', '.join(unknown)}; the loops are {', '.join(LOOPS)}")
    if not options.program.is_file():
        parser.error(f"{options.program} is missing")
    return options


def main() -> None:
    # The peers run in this process. If one of them brings it down, this says which.
    faulthandler.enable()
    options = parsed_options()
    names = options.loops or list(LOOPS)
    if not ROBOTS.is_dir() and (robots := [name for name in names if LOOPS[name].model == "robot"]):
        print(f"Skipping {', '.join(robots)}: {ROBOTS} is missing. Set VEXITY_SHARED to the folder with problems/.\n")
        names = [name for name in names if name not in robots]
    print(", ".join(f"{name} {version(name)}" for name in ("daqp", "piqp", "osqp", "casadi", "qoco", "qocogen")))
    print_times_header()
    results = []
    with tempfile.TemporaryDirectory() as temporary:
        folder = options.keep or Path(temporary)
        folder.mkdir(parents=True, exist_ok=True)
        for name in names:
            results.append(measure(name, options, folder))
            print_times(results[-1])
    if not options.no_peers:
        print_own_times(results)
    print_ratios(results)
    faults = [
        f"{result.loop}: {solver} {outcome}"
        for result in results
        for solver, outcome in result.outcomes.items()
        if isinstance(outcome, str)
    ]
    if faults:
        raise SystemExit("\n".join(["\nNot every solver steers the reference course:", *faults]))


if __name__ == "__main__":
    main()
