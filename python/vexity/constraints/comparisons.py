"""Constraints that hold entry by entry."""

from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np

from vexity import _core
from vexity.constraints.constraint import Constraint
from vexity.expressions import layout, printing
from vexity.expressions.constant import as_expression
from vexity.expressions.data import as_numpy
from vexity.expressions.expression import Expression
from vexity.expressions.variable import Variable


class Comparison(Constraint):
    _symbol: ClassVar[str]
    _latex_symbol: ClassVar[str]

    def __init__(self, lhs: Any, rhs: Any, constr_id: int | None = None) -> None:
        a, b = as_expression(lhs), as_expression(rhs)
        left, right, shape = layout.aligned_pair(self._symbol, a, b)
        compare = _core.equal if self._symbol == "==" else _core.less_equal
        super().__init__([a, b], shape, (compare(left, right),), constr_id)
        self._sides = a, b

    @property
    def expr(self) -> Expression:
        """The left side minus the right side."""
        return self.args[0] - self.args[1] if len(self.args) == 2 else self.args[0]

    def _operands(self) -> Sequence[Expression]:
        return self._sides

    def _dual_in(self, solution: _core.Solution) -> Any:
        dual = as_numpy(solution.dual(self._statements[0], self.shape))
        if not getattr(solution, "in_logarithms", False) or not solution.has_iterate:
            return dual
        # With gp=True, CVXPY gives the duals of log(a) <= log(b) under the logarithm of the objective.
        side = self._sides[1]
        return dual * solution.evaluate(side._node, side.shape) / (solution.objective or 1)

    def name(self) -> str:
        return f"{self._sides[0]} {self._symbol} {self._sides[1]}"

    def _latex(self) -> str:
        return f" {self._latex_symbol} ".join(printing.latex(side._step) for side in self._sides)


class Equality(Comparison):
    """lhs == rhs."""

    _symbol, _latex_symbol = "==", "="

    def _residual_at(self, *values: Any) -> Any:
        return np.abs(values[0] - values[1])


class Inequality(Comparison):
    """lhs <= rhs."""

    _symbol, _latex_symbol = "<=", r"\le"

    def _residual_at(self, *values: Any) -> Any:
        return np.maximum(values[0] - values[1], 0)


class Zero(Equality):
    """expr == 0."""

    def __init__(self, expr: Any, constr_id: int | None = None) -> None:
        super().__init__(expr, 0, constr_id)
        del self.args[1]


class NonPos(Inequality):
    """expr <= 0."""

    def __init__(self, expr: Any, constr_id: int | None = None) -> None:
        super().__init__(expr, 0, constr_id)
        del self.args[1]


class NonNeg(Inequality):
    """expr >= 0."""

    def __init__(self, expr: Any, constr_id: int | None = None) -> None:
        super().__init__(0, expr, constr_id)
        del self.args[0]


class FiniteSet(Constraint):
    """Each entry of an affine expression is one of some constants. A boolean variable chooses it."""

    def __init__(self, expre: Any, vec: Any, ineq_form: bool = False, constr_id: int | None = None) -> None:
        x, members = as_expression(expre), as_expression(sorted(vec) if isinstance(vec, set | frozenset) else vec)
        choice = Variable((x.size, members.size), boolean=True)
        chosen = choice @ layout.reshaped(members, (members.size,))
        parts = [layout.reshaped(x, (x.size,)) == chosen, choice.sum(axis=1) == 1]
        super().__init__([x, members], x.shape, [part._statements[0] for part in parts], constr_id)

    def _residual_at(self, *values: Any) -> Any:
        return np.abs(np.reshape(values[0], (-1, 1)) - np.ravel(values[1])).min(axis=1).max(initial=0)
