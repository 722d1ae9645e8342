"""Checks that Vexity and HiGHS read each .mps and .lp file of a folder to the same problem, number by number.

Vexity writes what it has read as an MPS file. HiGHS reads that and the original, and the two are compared.
"""

import argparse
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

import highspy
import numpy as np
from public_sets import ROOT
from scipy import sparse

VEXITY = ROOT / "build/dev/vexity"
SEMICONTINUOUS = (highspy.HighsVarType.kSemiContinuous, highspy.HighsVarType.kSemiInteger)


def read(file: Path) -> highspy.Highs | None:
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    return None if solver.readModel(str(file)) == highspy.HighsStatus.kError else solver


def rounded(values: Any) -> tuple[float, ...]:
    return tuple(float(f"{value:.14g}") for value in values)


def inequalities(lp: highspy.HighsLp) -> Counter[tuple[Any, ...]]:
    """Each finite side of each row as a'x <= b, since a file that Vexity writes has no ranges."""
    matrix = lp.a_matrix_
    rows = sparse.csc_array((matrix.value_, matrix.index_, matrix.start_), (lp.num_row_, lp.num_col_)).tocsr()
    sides: Counter[tuple[Any, ...]] = Counter()
    for i, (lower, upper) in enumerate(zip(lp.row_lower_, lp.row_upper_, strict=True)):
        part = slice(rows.indptr[i], rows.indptr[i + 1])
        for sign, limit in ((1, upper), (-1, -lower)):
            if np.isfinite(limit):
                sides[tuple(rows.indices[part]), rounded([*(sign * rows.data[part]), limit])] += 1
    return sides


def parts_of(solver: highspy.Highs) -> dict[str, Any]:
    model = solver.getModel()
    lp, hessian = model.lp_, model.hessian_
    columns = np.repeat(np.arange(hessian.dim_), np.diff(hessian.start_)).tolist() if hessian.dim_ else []
    entries = zip(hessian.index_, columns, rounded(hessian.value_), strict=True)
    return {
        "sense": lp.sense_,
        "costs": rounded([*lp.col_cost_, lp.offset_]),
        "quadratic costs": {entry for entry in entries if entry[2] != 0},
        "bounds": rounded([*lp.col_lower_, *lp.col_upper_]),
        "integers": [j for j, kind in enumerate(lp.integrality_) if kind != highspy.HighsVarType.kContinuous],
        "rows": inequalities(lp),
    }


def optimum_of(solver: highspy.Highs) -> dict[str, Any]:
    solver.setOptionValue("mip_rel_gap", 1e-9)
    solver.setOptionValue("mip_feasibility_tolerance", 1e-8)
    solver.run()
    return {"status": solver.getModelStatus(), "optimum": f"{solver.getInfo().objective_function_value:.7g}"}


def compare(file: Path, copy: Path) -> tuple[str, str]:
    """The verdict, and its details."""
    conversion = subprocess.run([VEXITY, "convert", file, copy], capture_output=True, text=True, check=False)
    said = conversion.stderr.strip().replace(f"{file.parent}/", "")
    original = read(file)
    if conversion.returncode != 0:
        return "both refuse" if original is None else "Vexity refuses", said
    if original is None:
        return "HiGHS refuses", said
    converted = read(copy)
    if converted is None:
        return "differs", "HiGHS refuses what Vexity wrote"
    # Vexity restates a semi-continuous column with a binary one, so there only the optimum can be the same.
    is_restated = any(kind in SEMICONTINUOUS for kind in original.getLp().integrality_)
    theirs, ours = map(optimum_of if is_restated else parts_of, (original, converted))
    if different := [name for name in theirs if theirs[name] != ours[name]]:
        return "differs", f"in {', '.join(different)}. {said}"
    return "same optimum" if is_restated else "same", ""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="such as check/instances of the sources of HiGHS")
    files = sorted(file for file in parser.parse_args().folder.iterdir() if file.suffix in (".mps", ".lp"))
    verdicts: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as scratch:
        for file in files:
            verdict, details = compare(file, Path(scratch, "copy.mps"))
            verdicts[verdict] += 1
            if verdict != "same":
                print(f"{file.name:26} {verdict}: {details}", flush=True)
    print(", ".join(f"{verdict}: {count}" for verdict, count in verdicts.most_common()))
    return int(not files or verdicts["differs"] > 0)


if __name__ == "__main__":
    sys.exit(main())
