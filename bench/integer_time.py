"""Solves the public sets of mixed-integer cone programs with Vexity and SCIP, each on one thread."""

import argparse
import gzip
import json
import multiprocessing
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from multiprocessing.connection import Connection
from pathlib import Path
from statistics import geometric_mean

import cone_data
from public_sets import PROBLEMS, ROOT, Outcome, Reference, is_solved, is_wrong, references
from scip_model import scip_model

TIME_LIMITS = {"misocp": 30.0, "micp": 60.0, "miplib": 60.0}
# SCIP has no semidefinite cones, and the closure of an exponential cone is no expression of its.
SETS_OF_SCIP = ["misocp"]
GAP = 1e-5
# Time for a peer to build its model, which does not count.
GRACE_SECONDS = 60


def run_ours(problem: Reference, options: argparse.Namespace) -> Outcome:
    arguments = [f"--time-limit={TIME_LIMITS[problem.collection]}", f"--mip-gap={GAP}", "--threads=1"]
    arguments += [f"--option={option}" for option in options.option]
    command = [options.build / "vexity", "solve", PROBLEMS / problem.file, "--json", "--explain-time=0", *arguments]
    result = subprocess.run(command, capture_output=True, check=False)
    if result.returncode not in (0, 1):
        return Outcome("crashed")
    report = json.loads(result.stdout)
    return Outcome(report["status"], report["objective"], report["nodes"], report["seconds"]["solve"])


def time_scip(dump: Path, limit: float, pipe: Connection) -> None:
    model = scip_model(cone_data.read(dump))
    model.setParams({"limits/time": limit, "limits/gap": GAP, "parallel/maxnthreads": 1, "lp/threads": 1})
    start = time.perf_counter()
    model.optimize()
    seconds = time.perf_counter() - start
    status = {"gaplimit": "optimal", "timelimit": "limit"}.get(model.getStatus(), model.getStatus())
    pipe.send(Outcome(status, model.getObjVal() if model.getNSols() else None, model.getNTotalNodes(), seconds))


def run_scip(problem: Reference, options: argparse.Namespace) -> Outcome:
    """In a process of its own, since it may crash or pass the time limit."""
    limit = TIME_LIMITS[problem.collection]
    with tempfile.NamedTemporaryFile() as file:
        subprocess.run([options.build / "bench/solve_program", PROBLEMS / problem.file, "1", file.name], check=True)
        receiver, sender = multiprocessing.Pipe(duplex=False)
        child = multiprocessing.get_context("spawn").Process(target=time_scip, args=(Path(file.name), limit, sender))
        child.start()
        sender.close()
        try:
            outcome: Outcome = receiver.recv() if receiver.poll(limit + GRACE_SECONDS) else Outcome("limit")
        except EOFError:
            outcome = Outcome("crashed")
        child.kill()
        child.join()
    if outcome.objective is not None and maximizes(problem):
        return Outcome(outcome.status, -outcome.objective, outcome.iterations, outcome.seconds)
    return outcome


def maximizes(problem: Reference) -> bool:
    """The dump is always a minimization, and the reference is in the file's own sense."""
    with gzip.open(PROBLEMS / problem.file, "rt") as lines:
        return any(line.strip() == "MAX" for line in lines)


def run_problem(problem: Reference, options: argparse.Namespace) -> dict[str, Outcome]:
    runners = {"vexity": run_ours, "scip": run_scip} if problem.collection in SETS_OF_SCIP else {"vexity": run_ours}
    outcomes = {solver: run(problem, options) for solver, run in runners.items() if solver in options.solvers}
    cells = [
        f"{solver} {'WRONG' if is_wrong(problem, outcome) else outcome.status:10} {outcome.seconds:6.2f} s"
        f" {outcome.iterations:7} nodes {outcome.objective or float('nan'):<14.8g}"
        for solver, outcome in outcomes.items()
    ]
    print(f"{problem.name:40}", *cells, flush=True)
    return outcomes


def print_table(results: dict[Reference, dict[str, Outcome]]) -> None:
    print("\n| Set | Limit, s | Solver | Solved | Wrong | Vexity / peer where both solve: geometric mean, total |")
    print("|---|---|---|---|---|---|")
    for collection in dict.fromkeys(problem.collection for problem in results):
        members = {problem: outcomes for problem, outcomes in results.items() if problem.collection == collection}
        for solver in next(iter(members.values())):
            solved = [problem for problem in members if succeeds(problem, members[problem].get(solver))]
            both = [members[problem] for problem in solved if succeeds(problem, members[problem].get("vexity"))]
            ratio = ""
            if solver != "vexity" and both:
                mean = geometric_mean(pair["vexity"].seconds / pair[solver].seconds for pair in both)
                total = sum(pair["vexity"].seconds for pair in both) / sum(pair[solver].seconds for pair in both)
                ratio = f"{mean:.2f}, {total:.2f}"
            wrong = sum(is_wrong(problem, outcomes[solver]) for problem, outcomes in members.items())
            limit = TIME_LIMITS[collection]
            print(f"| {collection} | {limit:.0f} | {solver} | {len(solved)} of {len(members)} | {wrong} | {ratio} |")


def succeeds(problem: Reference, outcome: Outcome | None) -> bool:
    return outcome is not None and outcome.status == "optimal" and is_solved(problem, outcome)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", default=["misocp", "micp"], help="sets or single problems")
    parser.add_argument("--solvers", nargs="+", default=["vexity", "scip"])
    parser.add_argument("--build", type=Path, default=ROOT / "build/dev")
    parser.add_argument("--option", action="append", default=[], help="NAME=VALUE, for the built-in solver")
    parser.add_argument("--jobs", type=int, default=1, help="problems to solve side by side")
    options = parser.parse_args()
    problems = references(options.sets)
    with ThreadPoolExecutor(options.jobs) as pool:
        outcomes = pool.map(lambda problem: run_problem(problem, options), problems)
        print_table(dict(zip(problems, outcomes, strict=True)))


if __name__ == "__main__":
    main()
