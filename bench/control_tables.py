"""The results of the control benchmark, as Markdown."""

from dataclasses import dataclass
from statistics import geometric_mean

import numpy as np
from control_loop import Run
from control_scenarios import INTERIOR_POINT_PEERS, LOOPS

VEXITY = "Vexity"
MICROSECONDS = 1e6


@dataclass
class Timing:
    run: Run
    # The largest distance from the reference course, relative to the largest entry of that course.
    deviation: float

    @property
    def mean(self) -> float:
        return float(self.run.seconds.mean())

    @property
    def percentile_99(self) -> float:
        return float(np.percentile(self.run.seconds, 99))


@dataclass
class Result:
    loop: str
    binding: dict[str, np.ndarray]
    # For each solver, its timing or the reason why it has none.
    outcomes: dict[str, Timing | str]

    def timings(self) -> dict[str, Timing]:
        return {solver: outcome for solver, outcome in self.outcomes.items() if isinstance(outcome, Timing)}

    def ratio(self, figure: str, among: set[str] | None = None) -> tuple[float, str] | None:
        """Vexity's figure over the least figure of a peer, and that peer."""
        figures = {solver: getattr(timing, figure) for solver, timing in self.timings().items()}
        peers = [solver for solver in figures if not solver.startswith(VEXITY) and (among is None or solver in among)]
        if VEXITY not in figures or not peers:
            return None
        best = min(peers, key=figures.__getitem__)
        return figures[VEXITY] / figures[best], best


def print_row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def print_header(title: str, *columns: str) -> None:
    print(f"\n{title}\n")
    print_row(*columns)
    print("|---" * len(columns) + "|")


def microseconds(seconds: float) -> str:
    return f"{MICROSECONDS * seconds:.1f}"


def print_times_header() -> None:
    columns = ["Mean", "99th percentile", "Worst", "Mean iterations", "Off course by"]
    print_header("Microseconds per step. Peers are timed through Python.", "Loop", "Solver", *columns)


def print_times(result: Result) -> None:
    for solver, outcome in result.outcomes.items():
        if isinstance(outcome, str):
            print_row(result.loop, solver, outcome, "", "", "", "")
            continue
        times = map(microseconds, (outcome.mean, outcome.percentile_99, outcome.run.seconds.max()))
        print_row(result.loop, solver, *times, f"{outcome.run.iterations.mean():.1f}", f"{outcome.deviation:.0e}")


def print_own_times(results: list[Result]) -> None:
    title = (
        "Mean microseconds by the peers' own clocks. The rest is Python and forming the data, and also the update for"
        " QOCO and for a warm DAQP, whose clocks leave it out."
    )
    print_header(title, "Loop", "Solver", "Whole step", "Own time", "Rest")
    for result in results:
        for solver, timing in result.timings().items():
            if not np.isnan(own := timing.run.own_seconds.mean()):
                times = map(microseconds, (timing.mean, own))
                print_row(result.loop, solver, *times, f"{1 - own / timing.mean:.0%}")


def print_ratios(results: list[Result]) -> None:
    title = "Vexity's time over a peer's: below 1, Vexity is faster. Loops in brackets are not in the geometric mean."
    columns = ["Mean, over the best peer", "99th percentile, over the best interior-point peer"]
    print_header(title, "Loop", "Steps", "Some limit binds", *columns)
    for result in results:
        binds = np.any(list(result.binding.values()), axis=0)[1:]
        share = f"{binds.mean():.0%}"
        if len(result.binding) > 1:
            share += f" ({', '.join(f'{kind} {steps[1:].mean():.0%}' for kind, steps in result.binding.items())})"
        ratios = [result.ratio("mean"), result.ratio("percentile_99", INTERIOR_POINT_PEERS)]
        name = result.loop if LOOPS[result.loop].headline else f"({result.loop})"
        print_row(name, str(len(binds)), share, *(f"{ratio[0]:.2f} ({ratio[1]})" if ratio else "" for ratio in ratios))
    headline = [ratio[0] for result in results if LOOPS[result.loop].headline and (ratio := result.ratio("mean"))]
    if headline:
        total = sum(loop.headline for loop in LOOPS.values())
        print(f"\nGeometric mean of the mean ratios, {len(headline)} of {total} loops: {geometric_mean(headline):.2f}")
