"""The public test sets: their reference values, and how an outcome is judged against them."""

import csv
import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PROBLEMS = Path(os.environ.get("VEXITY_SHARED", ROOT.parent / "shared")) / "problems"
TIME_LIMIT = 60.0


@dataclass(frozen=True)
class Reference:
    file: str
    status: str
    objective: float | None
    tolerance: float

    @property
    def collection(self) -> str:
        return self.file.split("/")[0]

    @property
    def name(self) -> str:
        return self.file.split(".")[0]


@dataclass(frozen=True)
class Outcome:
    status: str
    objective: float | None = None
    iterations: int = 0
    seconds: float = TIME_LIMIT


def references(selection: list[str]) -> list[Reference]:
    """The problems of the selected sets, such as `netlib`, and single problems, such as `netlib/afiro`."""
    table = PROBLEMS / "reference.csv"
    if not table.exists():
        raise SystemExit(f"{table} is missing; set VEXITY_SHARED to the folder that holds problems/")
    with table.open() as rows:
        known = [
            Reference(
                row["file"],
                row["status"],
                float(row["objective"]) if row["objective"] else None,
                float(row["rel_tol"] or 0),
            )
            for row in csv.DictReader(rows)
        ]
    if unknown := set(selection) - {name for entry in known for name in (entry.collection, entry.name)}:
        raise SystemExit(f"no such set or problem: {', '.join(sorted(unknown))}")
    return [entry for entry in known if entry.collection in selection or entry.name in selection]


def objective_error(reference: Reference, outcome: Outcome) -> float:
    if reference.objective is None or outcome.objective is None:
        return float("nan")
    return abs(outcome.objective - reference.objective) / max(1.0, abs(reference.objective))


def is_solved(reference: Reference, outcome: Outcome) -> bool:
    if reference.status != "optimal":
        return outcome.status.removeprefix("almost ") == reference.status
    return outcome.status in ("optimal", "inaccurate") and objective_error(reference, outcome) <= reference.tolerance


def is_wrong(reference: Reference, outcome: Outcome) -> bool:
    """A definite claim that the reference contradicts."""
    return outcome.status in ("optimal", "infeasible", "unbounded") and not is_solved(reference, outcome)


def run_vexity(command: Path, reference: Reference, threads: int = 1) -> Outcome:
    arguments = [
        "solve",
        str(PROBLEMS / reference.file),
        "--json",
        "--explain-time=0",
        f"--time-limit={TIME_LIMIT}",
        f"--threads={threads}",
    ]
    try:
        result = subprocess.run([command, *arguments], capture_output=True, timeout=2 * TIME_LIMIT, check=False)
    except subprocess.TimeoutExpired:
        return Outcome("limit")
    if result.returncode not in (0, 1):
        return Outcome("error")
    report = json.loads(result.stdout)
    return Outcome(report["status"], report["objective"], report["iterations"], report["seconds"]["solve"])
