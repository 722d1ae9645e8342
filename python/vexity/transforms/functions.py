"""Indicators, support functions, perspectives and tangents."""

from collections.abc import Callable, Sequence
from typing import Any

from vexity import _core
from vexity.constraints import Constraint
from vexity.constraints.constraint import statements_of
from vexity.expressions import layout
from vexity.expressions.constant import as_expression
from vexity.expressions.expression import Expression
from vexity.expressions.steps import recorded


@recorded
def indicator(constraints: Sequence[Constraint], err_tol: float = 1e-3) -> Expression:
    """0 where the constraints hold, and infinity elsewhere. The library's own tolerance decides, not `err_tol`."""
    return Expression(_core.indicator(statements_of(constraints)), ())


@recorded
def perspective(f: Any, s: Any, f_recession: Any = None) -> Expression:
    """s f(x / s), where x stands for all variables of f. At s = 0 it is the limit, so `f_recession` is not needed."""
    return Expression(_core.perspective(as_expression(f)._node, as_expression(s)._node), ())


@recorded
def support(y: Any, x: Expression, constraints: Sequence[Constraint]) -> Expression:
    return Expression(_core.suppfunc(layout.column(y), layout.column(x), statements_of(constraints)), ())


def suppfunc(x: Expression, constraints: Sequence[Constraint]) -> Callable[[Any], Expression]:
    """The function that gives, for a y, the greatest vdot(y, x) over the x that meet the constraints."""
    members = list(constraints)
    return lambda y: support(y, x, members)


def linearize(expr: Any) -> Expression | None:
    """The tangent at the current values. None where the expression has no finite slope there."""
    x = as_expression(expr)
    if x.is_affine():
        return x
    if x.value is None:
        raise ValueError(f"linearize needs a value for each variable and parameter of {x._brief()}")
    tangent = as_expression(x.value)
    for variable, slopes in x.grad.items():
        if slopes is None:
            return None
        step = (variable - variable.value).flatten("F")
        change = slopes * step if x.size == variable.size == 1 else slopes.T @ step
        tangent = tangent + change.reshape(x.shape, "F")
    return tangent
