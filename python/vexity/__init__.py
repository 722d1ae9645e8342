"""Disciplined convex programming, with the interface of CVXPY: `import vexity as cp`. docs/python.md is the manual."""

from vexity import _core, atoms, constraints, deep_imports, error, logic, nlp, settings, transforms
from vexity.atoms import *  # noqa: F403
from vexity.constraints import *  # noqa: F403
from vexity.error import *  # noqa: F403
from vexity.expressions import indexing as _indexing  # noqa: F401
from vexity.expressions.constant import Constant
from vexity.expressions.expression import Expression
from vexity.expressions.variable import CallbackParam, Parameter, Variable
from vexity.files import read
from vexity.problems.diagnosis import diagnose
from vexity.problems.objective import Maximize, Minimize, Objective
from vexity.problems.problem import Problem
from vexity.problems.program import Program
from vexity.problems.solution import Solution
from vexity.settings import *  # noqa: F403
from vexity.solvers.options import get_num_threads, installed_solvers, set_num_threads
from vexity.transforms import linearize, partial_optimize, perspective, suppfunc

deep_imports.install()

__version__ = _core.version

__all__ = [
    "CallbackParam",
    "Constant",
    "Expression",
    "Maximize",
    "Minimize",
    "Objective",
    "Parameter",
    "Problem",
    "Program",
    "Solution",
    "Variable",
    "diagnose",
    "error",
    "get_num_threads",
    "installed_solvers",
    "linearize",
    "logic",
    "nlp",
    "partial_optimize",
    "perspective",
    "read",
    "set_num_threads",
    "settings",
    "suppfunc",
    "transforms",
]
__all__ += atoms.__all__
__all__ += constraints.__all__
__all__ += error.__all__
__all__ += [name for name in dir(settings) if name.isupper()]
