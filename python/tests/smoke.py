"""Solves with each part that an installation must carry: the built-in solver, BLAS, HiGHS and the command."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import vexity as cp

X, n = cp.Variable((2, 2), PSD=True), cp.Variable(integer=True)
assert np.isclose(cp.Problem(cp.Minimize(cp.trace(X)), [X[0, 1] == 1]).solve(), 2)
whole = cp.Problem(cp.Minimize(n), [n >= 1.5])
assert (whole.solve(), whole.solver_stats.solver_name) == (2, cp.HIGHS)
with tempfile.TemporaryDirectory() as folder:
    whole.write(Path(folder, "whole.mps"))
    output = subprocess.check_output([sys.executable, "-m", "vexity", "solve", "whole.mps", "--json"], cwd=folder)
assert json.loads(output)["objective"] == 2
print(f"Vexity {cp.__version__} works from {Path(cp.__file__).parent}")
