"""CVXPY's functions for smooth non-convex programs. Vexity solves no such programs.

So `sin`, `cos` and `tan` take only constants and parameters, and the others raise DNLPError.
"""

from typing import Any, NoReturn

from vexity import _core
from vexity.error import DNLPError
from vexity.expressions import layout
from vexity.expressions.constant import as_expression
from vexity.expressions.expression import Expression
from vexity.expressions.steps import recorded

_OTHERS = ("asinh", "atan", "atan2", "atanh", "normcdf", "sinh", "tanh")


def refuse(what: str) -> NoReturn:
    raise DNLPError(
        f"{what} needs a solver for smooth non-convex programs, which Vexity lacks; "
        "it solves convex programs, geometric ones (gp=True) and quasiconvex ones (qcp=True)"
    )


def _of_constant(function: Any, x: Any) -> Expression:
    if not as_expression(x).is_constant():
        refuse(f"{function.__name__} of a variable")
    return layout.entrywise(function, x)


@recorded
def sin(x: Any) -> Expression:
    return _of_constant(_core.sin, x)


@recorded
def cos(x: Any) -> Expression:
    return _of_constant(_core.cos, x)


@recorded
def tan(x: Any) -> Expression:
    return _of_constant(_core.tan, x)


def __getattr__(name: str) -> Any:
    if name not in _OTHERS:
        raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
    return lambda *args: refuse(name)
