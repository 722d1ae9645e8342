"""What a problem minimizes or maximizes."""

from collections.abc import Iterable
from typing import Any, ClassVar

from vexity import _core
from vexity.error import DCPError, users_place
from vexity.expressions import printing
from vexity.expressions.constant import as_expression
from vexity.expressions.judged import Judged
from vexity.pickling import Reduced, restores, stored


class Objective(Judged):
    """A real scalar. Objectives of one sense add up, and a negative factor turns the sense round."""

    NAME: ClassVar[str]

    def __init__(self, expr: Any) -> None:
        self.expr = as_expression(expr)
        if not self.expr.is_scalar():
            raise ValueError(
                f"the objective must be a scalar, but {self.expr._brief()} has the shape {self.expr.shape}"
            )
        if self.expr.is_complex():
            raise ValueError(f"the objective must be real, but {self.expr._brief()} is complex; take its real part")
        self.args = [self.expr]
        self._place = users_place()

    @property
    def value(self) -> Any:
        value = self.expr.value
        return None if value is None else value.reshape(())[()]

    def _model(self, statements: Iterable[_core.Statement] = ()) -> _core.Model:
        return _core.Model(isinstance(self, Maximize), self.expr._node, list(statements))

    def _opposite(self) -> type["Objective"]:
        return Minimize if isinstance(self, Maximize) else Maximize

    def __neg__(self) -> "Objective":
        return self._opposite()(-self.expr)

    def __add__(self, other: Any) -> "Objective":
        if isinstance(other, int | float) and other == 0:
            return self
        if not isinstance(other, Objective):
            return NotImplemented
        if other.NAME != self.NAME:
            raise DCPError("a Minimize and a Maximize cannot be added; subtract one from the other")
        return type(self)(self.expr + other.expr)

    __radd__ = __add__

    def __sub__(self, other: Any) -> "Objective":
        return self + -other

    def __rsub__(self, other: Any) -> "Objective":
        return -self + other

    def __mul__(self, factor: float) -> "Objective":
        return (type(self) if factor >= 0 else self._opposite())(self.expr * factor)

    __rmul__ = __mul__

    def __truediv__(self, divisor: float) -> "Objective":
        return self * (1 / divisor)

    def _parts(self) -> Iterable[Any]:
        return self.args

    def format_labeled(self) -> str:
        return f"{self.NAME} {self.expr.format_labeled()}"

    def __str__(self) -> str:
        return f"{self.NAME} {self.expr}"

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.expr!r})"

    def _repr_latex_(self) -> str:
        return rf"$\mathrm{{{self.NAME}}} \; {printing.latex(self.expr._step)}$"

    def __reduce__(self) -> Reduced:
        return stored("objective", self.NAME, self.expr, self._place)


class Minimize(Objective):
    NAME = "minimize"


class Maximize(Objective):
    NAME = "maximize"


@restores("objective")
def _restore(name: str, expr: Any, place: Any) -> Objective:
    objective = Minimize(expr) if name == Minimize.NAME else Maximize(expr)
    objective._place = place
    return objective
