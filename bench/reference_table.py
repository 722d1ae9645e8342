"""Solves public test problems with `vexity solve` and compares each outcome with its reference value."""

import argparse
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import groupby
from pathlib import Path

from public_sets import ROOT, is_solved, is_wrong, objective_error, references, run_vexity


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", default=["netlib", "infeasible", "maros"], help="sets or single problems")
    parser.add_argument("--vexity", type=Path, default=ROOT / "build/dev/vexity")
    parser.add_argument("--all", action="store_true", help="list the solved problems too")
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()

    selected = references(options.sets)
    results = []
    with ThreadPoolExecutor(options.jobs) as pool:
        outcomes = pool.map(lambda reference: run_vexity(options.vexity, reference), selected)
        for reference, outcome in zip(selected, outcomes, strict=True):
            results.append((reference, outcome))
            solved = is_solved(reference, outcome)
            if options.all or not solved or outcome.status == "inaccurate":
                verdict = "solved" if solved else "WRONG" if is_wrong(reference, outcome) else "unsolved"
                print(
                    f"{reference.name:32} {verdict:9} {outcome.status:11}"
                    f" error {objective_error(reference, outcome):7.1e} {outcome.iterations:4} iterations"
                    f" {outcome.seconds:9.4f} s",
                    flush=True,
                )

    print("\n| Set | Problems | Solved | Of those, inaccurate | Wrong | Mean iterations |\n|---|---|---|---|---|---|")
    for collection, group in groupby(results, lambda result: result[0].collection):
        members = list(group)
        reached = [outcome for reference, outcome in members if is_solved(reference, outcome)]
        print(
            f"| {collection} | {len(members)} | {len(reached)} ({len(reached) / len(members):.0%})"
            f" | {sum(outcome.status == 'inaccurate' for outcome in reached)}"
            f" | {sum(is_wrong(*member) for member in members)}"
            f" | {sum(outcome.iterations for _, outcome in members) / len(members):.1f} |"
        )
    return int(any(is_wrong(*result) for result in results))


if __name__ == "__main__":
    sys.exit(main())
