"""Writes problems with `vexity convert`, and checks that CLP, HiGHS and CSDP read them to the same optimum."""

import argparse
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import highspy
from public_sets import PROBLEMS, ROOT, references

VEXITY = ROOT / "build/dev/vexity"


def last_number(pattern: str, command: list[str]) -> float:
    found = re.findall(
        pattern + r" *([-+.\deE]+)", subprocess.run(command, capture_output=True, text=True, check=False).stdout
    )
    return float(found[-1]) if found else float("nan")


def clp(file: str) -> float:
    return last_number("Optimal objective", ["clp", file, "-primalS"])


def csdp(file: str) -> float:
    """Its dual is the problem of the file."""
    return last_number("Dual objective value:", ["csdp", file])


def highs(file: str) -> float:
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.readModel(file)
    solver.run()
    return float(solver.getInfo().objective_function_value)


CASES = [
    (clp, ".mps", ["netlib/afiro", "netlib/boeing1", "netlib/e226", "netlib/tuff", "maros/HS21", "maros/HS35"]),
    (highs, ".mps", ["netlib/seba", "netlib/e226", "maros/QFORPLAN", "maros/HS118", "miplib/gt2", "miplib/bell5"]),
    (csdp, ".dat-s", ["sdplib/control1", "sdplib/truss4", "sdplib/arch0", "maros/HS21", "maros/HS35", "netlib/afiro"]),
]


def main() -> int:
    argparse.ArgumentParser(description=__doc__).parse_args()
    failures = 0
    with tempfile.TemporaryDirectory() as folder:
        for reader, extension, names in CASES:
            for reference in references(names):
                written = str(Path(folder, "problem" + extension))
                subprocess.run([VEXITY, "convert", PROBLEMS / reference.file, written], check=True)
                optimum, expected = reader(written), reference.objective or 0.0
                agrees = abs(optimum - expected) <= reference.tolerance * max(1.0, abs(expected))
                failures += not agrees
                verdict = "agrees" if agrees else f"differs from {expected}"
                print(f"{reader.__name__:6} {reference.name:18} {optimum:16.8g} {verdict}")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
