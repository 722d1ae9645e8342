"""The package as a whole."""

import ast
import re
import subprocess
import sys
from pathlib import Path

import cvxpy
import matplotlib
import pytest
from support import ROOT

import vexity


def python(*arguments):
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True, check=True).stdout


def test_the_stub_lists_what_the_extension_has():
    stub = ast.parse(Path(vexity.__file__).with_name("_core.pyi").read_text())
    listed = {
        getattr(item, "name", None) or item.target.id
        for item in stub.body
        if hasattr(item, "name") or hasattr(item, "target")
    }
    assert listed == {name for name in dir(vexity._core) if not name.startswith("_")}


def test_each_function_of_cvxpy_is_here():
    functions = {name for name, item in vars(cvxpy.atoms).items() if callable(item) and name[0].islower()}
    assert functions - set(vexity.__all__) == set()


def test_imports_from_deep_within_cvxpy_work():
    from vexity.atoms.affine.binary_operators import multiply
    from vexity.atoms.elementwise.power import power
    from vexity.constraints.second_order import SOC
    from vexity.expressions.constants.parameter import Parameter
    from vexity.transforms.indicator import indicator

    assert (multiply, power, SOC, Parameter) == (vexity.multiply, vexity.power, vexity.SOC, vexity.Parameter)
    holds = [vexity.Constant(1) >= 0]
    assert indicator(holds).value == vexity.transforms.indicator(holds).value == 0
    with pytest.raises(ImportError):
        from vexity.atoms.atom import Atom  # noqa: F401


def test_it_works_without_cvxpy_and_imports_no_optional_package():
    program = """
import sys, warnings
sys.modules["cvxpy"] = None
from vexity import *
x = Variable()
with warnings.catch_warnings(record=True) as caught:
    print(round(Problem(Minimize(abs(x - 2) + 1)).solve(solver=SCS, eps=1e-4), 6), len(caught), installed_solvers())
print({"jax", "torch", "pandas"} & set(sys.modules))
"""
    assert python("-c", program) == "1.0 1 ['VEXITY', 'HIGHS']\nset()\n"


def test_it_carries_the_command():
    assert vexity.__version__ in python("-m", "vexity", "--version")


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_manual_prints_what_it_says(page, tmp_path, monkeypatch, capsys):
    """The Python blocks of a page run in turn, like the cells of a notebook. A text block is the output of the last."""
    matplotlib.use("Agg")
    monkeypatch.chdir(tmp_path)
    names, printed, cells = {}, None, 0
    for language, text in re.findall(r"^```(\w+)\n(.*?)^```", (ROOT / page).read_text(), re.M | re.S):
        if language == "text" and printed is not None:
            assert printed == text
        printed = None
        if language == "python":
            exec(text, names)
            printed, cells = capsys.readouterr().out, cells + 1
    assert cells > 0
    if "figure" in names:
        assert [len(axes.lines) > 0 for axes in names["figure"].axes] == [True, True]
