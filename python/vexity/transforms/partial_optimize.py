"""The optimum of a problem over some of its variables, as a function of the others."""

from collections.abc import Sequence
from typing import Any

from vexity import _core
from vexity.constraints import Constraint
from vexity.constraints.constraint import statements_of
from vexity.expressions.expression import Expression
from vexity.expressions.steps import recorded
from vexity.expressions.variable import Variable
from vexity.problems.objective import Maximize
from vexity.problems.problem import Problem


@recorded
def optimum(maximizes: bool, objective: Expression, over: list[Variable], constraints: list[Constraint]) -> Expression:
    leaves = [variable._leaf for variable in over]
    return Expression(_core.partial_optimize(maximizes, objective._node, leaves, statements_of(constraints)), ())


def partial_optimize(
    prob: Problem,
    opt_vars: Sequence[Variable] | None = None,
    dont_opt_vars: Sequence[Variable] | None = None,
    solver: str | None = None,
    **kwargs: Any,
) -> Expression:
    """Name the variables to optimize over, or the others. Evaluating the result takes a solve by Vexity's solver."""
    if opt_vars is None and dont_opt_vars is None:
        raise ValueError("partial_optimize needs opt_vars or dont_opt_vars")
    named = {id(variable) for variable in (*(opt_vars or ()), *(dont_opt_vars or ()))}
    unnamed = [variable for variable in prob.variables() if id(variable) not in named]
    if opt_vars is not None and dont_opt_vars is not None and unnamed:
        raise ValueError(f"{unnamed[0]} is in neither opt_vars nor dont_opt_vars")
    over = unnamed if opt_vars is None else list(opt_vars)
    return optimum(isinstance(prob.objective, Maximize), prob.objective.expr, over, prob.constraints)
