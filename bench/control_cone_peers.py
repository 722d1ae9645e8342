"""The peers of the powered descent: QOCO, and the C code that QOCOGEN generates for it."""

import contextlib
import ctypes
import hashlib
import os
import platform
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import qoco
import qocogen
from control_descent import HORIZON, UNKNOWNS, ConeForm
from control_loop import TOLERANCE, Controller, Report

CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "vexity" / "qocogen"
# As in the CMake file that QOCOGEN writes, but calls within the library may be inlined, as in a program.
COMPILER = ["cc", "-O3", "-march=native", "-fPIC", "-fno-semantic-interposition"]
GENERATED_SOURCES = ["qoco_custom", "cone", "utils", "ldl", "kkt"]
QOCO_SOLVED = 1

DRIVER = """
#include <string.h>
#include <time.h>
#include "qoco_custom.h"

static Workspace work;

void set_up(double tolerance) {
  load_data(&work);
  set_default_settings(&work);
  work.settings.abstol = work.settings.reltol = tolerance;
}

void solve(double* A, double* b, double* x, double* report) {
  struct timespec start, end;
  clock_gettime(CLOCK_MONOTONIC, &start);
  update_A(&work, A);
  update_b(&work, b);
  qoco_custom_solve(&work);
  memcpy(x, work.sol.x, sizeof work.sol.x);
  clock_gettime(CLOCK_MONOTONIC, &end);
  report[0] = work.sol.status == QOCO_CUSTOM_SOLVED;
  report[1] = work.sol.iters;
  report[2] = (end.tv_sec - start.tv_sec) + 1e-9 * (end.tv_nsec - start.tv_nsec);
}
"""


def qoco_arguments(form: ConeForm) -> tuple[Any, ...]:
    sizes = (UNKNOWNS, len(form.h), len(form.b))
    return (*sizes, None, form.c, form.A, form.b, form.G, form.h, HORIZON, len(form.cone_sizes), form.cone_sizes)


def generated_library() -> Path:
    """Compiling takes minutes, so the library is kept under a key of all that it depends on."""
    form = ConeForm()
    key = hashlib.sha256(repr((version("qocogen"), platform.node(), COMPILER, form.cone_sizes)).encode())
    for part in (form.c, form.A.toarray(), form.G.toarray(), form.h):
        key.update(part.tobytes())
    folder = CACHE / key.hexdigest()[:16]
    objects = [f"{source}.o" for source in GENERATED_SOURCES]
    if not all((folder / name).exists() for name in objects):
        print(f"Generating and compiling QOCOGEN's solver in {folder}, which takes minutes.", file=sys.stderr)
        CACHE.mkdir(parents=True, exist_ok=True)
        with contextlib.redirect_stdout(sys.stderr):
            qocogen.generate_solver(*qoco_arguments(form), str(CACHE), folder.name)
        subprocess.run([*COMPILER, "-c", *(f"{source}.c" for source in GENERATED_SOURCES)], cwd=folder, check=True)
    library = folder / f"driver-{hashlib.sha256(DRIVER.encode()).hexdigest()[:16]}.so"
    if not library.exists():
        (folder / "driver.c").write_text(DRIVER)
        subprocess.run([*COMPILER, "-shared", "driver.c", *objects, "-lm", "-o", library], cwd=folder, check=True)
    return library


class Qocogen(Controller):
    def __init__(self) -> None:
        self.form, self.solution, self.last_report = ConeForm(), np.zeros(UNKNOWNS), np.zeros(len(Report._fields))
        self.library = ctypes.CDLL(str(generated_library()))
        self.library.set_up(ctypes.c_double(TOLERANCE))
        arrays = (self.form.A.data, self.form.b, self.solution, self.last_report)
        self.pointers = [ctypes.c_void_p(array.ctypes.data) for array in arrays]

    def solve(self, step: int, state: np.ndarray) -> np.ndarray:
        self.form.refresh(state)
        self.library.solve(*self.pointers)
        return self.solution

    def report(self) -> Report:
        optimal, iterations, seconds = self.last_report
        return Report(bool(optimal), int(iterations), seconds)


class Qoco(Controller):
    def __init__(self) -> None:
        self.form, self.wrapper = ConeForm(), qoco.QOCO()
        self.wrapper.setup(*qoco_arguments(self.form), abstol=TOLERANCE, reltol=TOLERANCE, verbose=False)
        # The Python wrapper copies every argument and every result, so its compiled solver is called directly.
        self.solver = self.wrapper._solver

    def solve(self, step: int, state: np.ndarray) -> np.ndarray:
        self.form.refresh(state)
        self.solver.update_matrix_data(None, self.form.A.data, None)
        self.solver.update_vector_data(None, self.form.b, None)
        self.solver.solve()
        return self.solver.solution.x

    def report(self) -> Report:
        solution = self.solver.solution
        return Report(solution.status == QOCO_SOLVED, solution.iters, solution.solve_time_sec)
