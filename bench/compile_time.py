"""Compile time and peak memory of Vexity and CVXPY, side by side. Each measurement has a process of its own."""

import argparse
import json
import subprocess
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path
from statistics import geometric_mean, median

from charts import bar_chart
from public_sets import ROOT

SCALAR_LOOPS = {"sum", "index", "control"}
MAIN_MODELS = [
    "sum",
    "index",
    "transpose",
    "matrix",
    "lasso",
    "control",
    "inpaint",
    "logistic",
    "lyapunov",
    "parametric",
]
OTHER_MODELS = ["scalar_variables", "scalar_constraints", "nested_stack", "sandwich", "kron", "cumsum", "doubling"]
BACKENDS = ["COO", "SCIPY", "CPP"]
SMALL = 0.01
Figures = dict[str, float]


def medians(command: list[str], runs: int, timeout: float = 120) -> Figures | None:
    """None if it fails or runs out of time."""
    try:
        results = [
            json.loads(subprocess.check_output(command, timeout=timeout, stderr=subprocess.DEVNULL))
            for _ in range(runs)
        ]
    except subprocess.SubprocessError:
        return None
    return {key: median(result[key] for result in results) for key in results[0]}


def vexity(model: str, scale: float, runs: int, *extra: str) -> Figures:
    figures = medians([str(ROOT / "build/dev/bench/compile_models"), model, str(scale), *extra], runs)
    if figures is None:
        raise SystemExit(f"Vexity failed on {model}")
    return figures


def cvxpy_command(model: str, scale: float, backend: str, *extra: str) -> list[str]:
    return [sys.executable, str(ROOT / "bench/compile_models.py"), model, str(scale), backend, *extra]


def fastest_cvxpy(model: str) -> tuple[str, Figures] | None:
    best = None
    for backend in BACKENDS:
        figures = medians(
            cvxpy_command(model, 1, backend),
            1,
            5 + 2 * best[1]["seconds"] if best else 20 if model == "doubling" else 200,
        )
        if figures and (best is None or figures["seconds"] < best[1]["seconds"]):
            best = (backend, figures)
        if model == "doubling" and best is None:
            return None
    if best is None or best[1]["seconds"] > 10:
        return best
    return best[0], medians(cvxpy_command(model, 1, best[0]), 3) or best[1]


def require_same_optimum(model: str, backend: str) -> None:
    ours, theirs = vexity(model, SMALL, 1, "solve"), medians(cvxpy_command(model, SMALL, backend, "solve"), 1)
    if theirs is None or abs(ours["optimum"] - theirs["optimum"]) > 1e-6 * max(1, abs(theirs["optimum"])):
        raise SystemExit(f"the two {model} models differ: {ours} and {theirs}")


def loop_seconds() -> float:
    """Reading and compiling a `for` loop of 10^5 constraints in the model language."""
    with tempfile.NamedTemporaryFile("w", suffix=".cvx") as file:
        file.write(
            "variable x[100001];\nminimize sum_squares(x);\nfor i in 1..100000 { x[i] + 2 x[i + 1] <= 1 / i; }\n"
        )
        file.flush()
        report = json.loads(subprocess.check_output([ROOT / "build/dev/vexity", "solve", file.name, "--json"]))
    return float(report["seconds"]["read"] + report["seconds"]["compile"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", default=MAIN_MODELS + OTHER_MODELS)
    parser.add_argument("--chart", type=Path, help="draw the ratios of the ten main models into this file")
    options = parser.parse_args()
    print(f"CVXPY {version('cvxpy')}\n")
    print(
        "| Model | Non-zeros | Vexity, ms | Copy, ms | CVXPY, ms | Times faster"
        " | Vexity, MB | CVXPY, MB | Growth at 10x: time, memory |"
    )
    print("|---|---|---|---|---|---|---|---|---|")
    ratios = {}
    for model in options.models:
        peer, ours, large = fastest_cvxpy(model), vexity(model, 1, 9), vexity(model, 10, 3)
        time, memory = "over 20 s | ", ""
        if peer:
            backend, theirs = peer
            require_same_optimum(model, backend)
            ratios[model] = theirs["seconds"] / ours["seconds"]
            time, memory = (
                f"{1e3 * theirs['seconds']:.0f} ({backend}) | {ratios[model]:.0f}",
                f"{theirs['megabytes']:.1f}",
            )
        print(
            f"| {model} | {ours['nonzeros']:.0f} | {1e3 * ours['seconds']:.2f} | {1e3 * ours['copy']:.2f} | {time}"
            f" | {ours['megabytes']:.1f} | {memory} | {large['seconds'] / ours['seconds']:.1f},"
            f" {large['megabytes'] / max(ours['megabytes'], 1 / 256):.1f} |",
            flush=True,
        )
    main_ratios = {model: ratio for model, ratio in ratios.items() if model in MAIN_MODELS}
    for kind, is_loop in (("vectorized models", False), ("scalar loops", True)):
        if own := [ratio for model, ratio in main_ratios.items() if (model in SCALAR_LOOPS) == is_loop]:
            print(f"Geometric mean over {len(own)} {kind}: {geometric_mean(own):.0f} times faster")
    print(f"A loop of 10^5 constraints in the model language is read and compiled in {loop_seconds():.2f} s")
    if options.chart:
        bar_chart(options.chart, {"CVXPY": main_ratios}, "Compile time: times faster than CVXPY")


if __name__ == "__main__":
    main()
