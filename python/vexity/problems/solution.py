"""What one solve of a Program found."""

import copy
import math
from types import SimpleNamespace
from typing import Any, NamedTuple

from vexity import _core, settings
from vexity.constraints import Constraint
from vexity.expressions.constant import as_expression
from vexity.expressions.data import as_numpy
from vexity.expressions.steps import walk
from vexity.expressions.variable import Leaf
from vexity.pickling import Reduced, restores, stored

STATUS_NAMES = {
    "optimal": settings.OPTIMAL,
    "inaccurate": settings.OPTIMAL_INACCURATE,
    "infeasible": settings.INFEASIBLE,
    "unbounded": settings.UNBOUNDED,
    "limit": settings.USER_LIMIT,
    "failed": settings.SOLVER_ERROR,
}
"""CVXPY's name for each of the library's."""

_FACTS = (
    *("status", "objective", "bound", "problem_class", "solver", "iterations", "nodes"),
    *("residuals", "remark", "solve_seconds", "has_iterate", "edge_slack"),
)


class Residuals(NamedTuple):
    primal: float
    dual: float
    gap: float


class Members(NamedTuple):
    """The leaves and the constraints of a problem, by their `id`."""

    leaves: dict[int, Leaf]
    constraints: dict[int, Constraint]
    maximizes: bool


def objective_of(found: Any, maximizes: bool) -> Any:
    """As CVXPY gives it: infinite for an infeasible or an unbounded problem, and None without a point."""
    if found.status == "unbounded" and found.problem_class.endswith("GP") and not maximizes:
        # It is the logarithm that has no lower bound.
        return 0.0
    if found.status in ("infeasible", "unbounded"):
        return math.inf if (found.status == "infeasible") != maximizes else -math.inf
    return None if math.isnan(found.objective) else as_numpy(found.objective)


def solver_name(found: Any) -> str:
    return settings.VEXITY if found.solver == "builtin" else str(found.solver.upper())


class Solution:
    """Later solves do not change it. It pickles without its problem, and knows variables and constraints by `id`."""

    def __init__(self, found: Any, members: Members) -> None:
        self._found = found
        self._members = members
        self._values: dict[int, Any] = {}
        self._duals: dict[int, Any] = {}

    @property
    def status(self) -> str:
        """One of CVXPY's, such as "optimal". A solve that fails has "solver_error", and `remark` gives the cause."""
        return STATUS_NAMES[self._found.status]

    @property
    def objective(self) -> Any:
        return objective_of(self._found, self._members.maximizes)

    @property
    def bound(self) -> float:
        """With integers, no feasible point has a better objective. Otherwise NaN."""
        return float(self._found.bound)

    @property
    def solver(self) -> str:
        return solver_name(self._found)

    @property
    def problem_class(self) -> str:
        return str(self._found.problem_class)

    @property
    def iterations(self) -> int:
        return int(self._found.iterations)

    @property
    def nodes(self) -> int:
        return int(self._found.nodes)

    @property
    def residuals(self) -> Residuals:
        return Residuals(*self._found.residuals)

    @property
    def remark(self) -> str:
        return str(self._found.remark)

    @property
    def solve_seconds(self) -> float:
        return float(self._found.solve_seconds)

    def _numbers_of(self, id: int, name: object) -> Any:
        """Those of the library's leaf."""
        if id in self._members.leaves:
            return self._found.value(self._members.leaves[id]._leaf)
        if id not in self._values:
            raise ValueError(f"{name} is not in this problem")
        return copy.copy(self._values[id])

    def value(self, expr: Any) -> Any:
        """Of any expression in the problem's variables and parameters. None if the solve found no point."""
        x = as_expression(expr)
        if isinstance(x, Leaf):
            return x._presented(self._numbers_of(x.id, x))
        if not self._found.has_iterate and not x.is_constant():
            return None
        point = _core.Assignment()
        for leaf in walk(x):
            if isinstance(leaf, Leaf):
                numbers = self._numbers_of(leaf.id, leaf)
                if numbers is not None:
                    point.set(leaf._leaf, as_expression(numbers)._node)
        return as_numpy(point.evaluate(x._node, x.shape, self._found.edge_slack))

    def dual(self, constraint: Constraint) -> Any:
        """As `Constraint.dual_value`."""
        if constraint.id in self._members.constraints:
            return self._members.constraints[constraint.id]._dual_from(self._found)
        if constraint.id not in self._duals:
            raise ValueError(f"the constraint {constraint} is not in this problem")
        return copy.deepcopy(self._duals[constraint.id])

    def __repr__(self) -> str:
        return f"Solution({self.status}, objective={self.objective}, solver={self.solver})"

    def __reduce__(self) -> Reduced:
        facts = {name: getattr(self._found, name) for name in _FACTS}
        values = self._values | {id: self._numbers_of(id, leaf) for id, leaf in self._members.leaves.items()}
        duals = self._duals | {id: self.dual(constraint) for id, constraint in self._members.constraints.items()}
        return stored("solution", facts, self._members.maximizes, values, duals)


@restores("solution")
def _restore(facts: dict[str, Any], maximizes: bool, values: dict[int, Any], duals: dict[int, Any]) -> Solution:
    solution = Solution(SimpleNamespace(**facts), Members({}, {}, maximizes))
    solution._values, solution._duals = values, duals
    return solution
