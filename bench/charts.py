"""The pictures of the manual's benchmark pages."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure


def bar_chart(path: Path, series: dict[str, dict[str, float]], title: str) -> None:
    """Horizontal bars on a logarithmic scale, one group for each model."""
    models = list(next(iter(series.values())))
    figure = Figure(figsize=(7, 1.2 + 0.28 * len(models) * len(series)), layout="constrained")
    axes = figure.subplots()
    height = 0.8 / len(series)
    for k, (name, values) in enumerate(series.items()):
        places = np.arange(len(models)) + (k - (len(series) - 1) / 2) * height
        bars = axes.barh(places, [values[model] - 1 for model in models], height, left=1, label=name)
        axes.bar_label(bars, [f"{values[model]:.{0 if values[model] >= 10 else 1}f}" for model in models], padding=3)
    axes.set_yticks(range(len(models)), models)
    axes.set(xscale="log", title=title, xlim=(1, 2 * max(max(values.values()) for values in series.values())))
    axes.invert_yaxis()
    if len(series) > 1:
        figure.legend(loc="outside lower center", ncols=len(series))
    figure.savefig(path, dpi=100)


def performance_profiles(path: Path, sets: dict[str, dict[str, list[float]]]) -> None:
    """For each set and solver, the share of problems solved within a factor of the best time. A failure is infinite."""
    columns = min(3, len(sets))
    rows = -(-len(sets) // columns)
    figure = Figure(figsize=(4 * columns, 3.2 * rows), layout="constrained")
    solvers = list(dict.fromkeys(solver for times in sets.values() for solver in times))
    factors = np.geomspace(1, 100, 300)
    for k, (name, times) in enumerate(sets.items()):
        axes = figure.add_subplot(rows, columns, k + 1)
        best = np.min(list(times.values()), axis=0)
        for solver, seconds in times.items():
            shares = [np.mean(np.isfinite(seconds) & (seconds <= factor * best)) for factor in factors]
            axes.plot(
                factors,
                shares,
                label=solver,
                color=f"C{solvers.index(solver)}",
                linewidth=2.5 if solver == "vexity" else 1.2,
            )
        axes.set(xscale="log", ylim=(0, 1.02), title=name, xlabel="factor of the best time", ylabel="share solved")
        axes.legend(loc="lower right", fontsize="small")
    figure.savefig(path, dpi=90)
