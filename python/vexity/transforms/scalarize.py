"""Ways to make one objective of several."""

from collections.abc import Sequence
from typing import Any

import vexity
from vexity.expressions.expression import Expression
from vexity.problems.objective import Maximize, Minimize, Objective
from vexity.transforms.functions import indicator


def _weighted(objectives: Sequence[Objective], weights: Any) -> list[Objective]:
    return [objective * weight for objective, weight in zip(objectives, weights, strict=True)]


def weighted_sum(objectives: Sequence[Objective], weights: Any) -> Objective:
    first, *others = _weighted(objectives, weights)
    return sum(others, first)


def max(objectives: Sequence[Objective], weights: Any) -> Minimize:
    """Minimizes the largest weighted objective."""
    return Minimize(vexity.max(vexity.hstack([term.expr for term in _weighted(objectives, weights)])))


def log_sum_exp(objectives: Sequence[Objective], weights: Any, gamma: float = 1.0) -> Minimize:
    """Between `weighted_sum`, for a small gamma, and `max`, for a large one."""
    terms = vexity.hstack([term.expr for term in _weighted(objectives, weights)])
    return Minimize(vexity.log_sum_exp(gamma * terms) / gamma)


def targets_and_priorities(
    objectives: Sequence[Objective], priorities: Any, targets: Any, limits: Any = None, off_target: float = 1e-5
) -> Objective:
    """Each objective counts with its priority where it misses its target, and with `off_target` where it does not.

    It may not pass its limit. A negative priority turns the objective, its target and its limit round.
    """
    terms: list[Expression] = []
    bounds = [None] * len(objectives) if limits is None else limits
    for objective, priority, target, limit in zip(objectives, priorities, targets, bounds, strict=True):
        turn = 1 if priority >= 0 else -1
        side = turn * (-1 if isinstance(objective, Maximize) else 1)
        # As a cost, to be minimized.
        cost = (turn * side) * objective.expr
        term = (abs(priority) - off_target) * vexity.pos(cost - turn * side * target) + off_target * cost
        terms.append(side * (term if limit is None else term + indicator([cost <= turn * side * limit])))
    total = vexity.sum(terms)
    if not total.is_dcp():
        raise ValueError("the objectives do not add up to a convex or a concave one")
    return Minimize(total) if total.is_convex() else Maximize(total)
