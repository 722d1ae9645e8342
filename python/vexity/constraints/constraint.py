"""What all constraints have in common."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from vexity import _core
from vexity.error import users_place
from vexity.expressions import printing
from vexity.expressions.data import Shape
from vexity.expressions.expression import Expression
from vexity.expressions.judged import Judged
from vexity.pickling import Identified, Reduced, new_id, restores, stored


class DualVariable(NamedTuple):
    value: Any


class Constraint(Identified, Judged):
    """A condition on expressions. The library gets it as one or more statements."""

    _kinds: ClassVar[dict[str, type["Constraint"]]] = {}
    _settings: tuple[Any, ...] = ()
    """What the constructor takes after the expressions."""
    _known_dual: tuple[_core.Solution | None, Any] = (None, None)

    def __init_subclass__(cls) -> None:
        Constraint._kinds.setdefault(cls.__name__, cls)

    def __init__(
        self, args: list[Expression], shape: Shape, statements: Sequence[_core.Statement], constr_id: int | None
    ) -> None:
        self.args = args
        self.shape = shape
        self.id = new_id() if constr_id is None else constr_id
        self._statements = statements
        self._place = users_place()

    def _on(self, args: Sequence[Expression]) -> Self:
        """The same kind of constraint on other expressions."""
        build: Any = type(self)
        twin: Self = build(*args, *self._settings)
        return twin.set_label(self.label)

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def ndim(self) -> int:
        return len(self.shape)

    @property
    def constr_id(self) -> int:
        return self.id

    @property
    def label(self) -> str | None:
        """Messages and diagnoses use it."""
        return self._statements[0].name or None

    @label.setter
    def label(self, label: object) -> None:
        for statement in self._statements:
            statement.name = "" if label is None else str(label)

    def set_label(self, label: object) -> Self:
        self.label = label
        return self

    @property
    def dual_value(self) -> Any:
        """From the last solve of a problem that has this constraint. None if that found no duals."""
        solution = self._statements[0].solution
        if solution is not self._known_dual[0] and solution is not None:
            self._known_dual = solution, self._dual_from(solution)
        return self._known_dual[1]

    @property
    def dual_variables(self) -> list[DualVariable]:
        dual = self.dual_value
        return [DualVariable(part) for part in (dual if isinstance(dual, list) else [dual])]

    def _dual_from(self, solution: _core.Solution) -> Any:
        return self._dual_in(solution) if solution.has_duals else None

    def _dual_in(self, solution: _core.Solution) -> Any:
        raise NotImplementedError

    @property
    def residual(self) -> Any:
        """How far the current values are from meeting the constraint. None if a value is missing."""
        values = [Expression(x._node, x.shape).value for x in self._operands()]
        return None if any(value is None for value in values) else self._residual_at(*values)

    def _operands(self) -> Sequence[Expression]:
        """What `_residual_at` gets the values of."""
        return self.args

    def _residual_at(self, *values: Any) -> Any:
        raise NotImplementedError

    def violation(self) -> Any:
        """The residual, which needs all values."""
        residual = self.residual
        if residual is None:
            raise ValueError(f"{self} has a variable or a parameter without a value")
        return residual

    def value(self, tolerance: float = 1e-8) -> bool:
        """Whether the current values meet the constraint."""
        return bool(np.all(self.violation() <= tolerance))

    def _model(self) -> _core.Model:
        return _core.Model(False, _core.Node(0.0), self._statements)

    def is_complex(self) -> bool:
        return any(x.is_complex() for x in self.args)

    def is_real(self) -> bool:
        return not self.is_complex()

    def _parts(self) -> Iterable[Any]:
        return self.args

    def name(self) -> str:
        return f"{type(self).__name__}({', '.join(map(str, self.args))})"

    def _latex(self) -> str:
        entries = ", ".join(printing.latex(x._step) for x in self.args)
        return rf"\left({entries}\right) \in \mathrm{{{type(self).__name__}}}"

    def format_labeled(self) -> str:
        return f"{self.label}: {self.name()}" if self.label else self.name()

    def __str__(self) -> str:
        return self.format_labeled()

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.args[0]!r})"

    def _repr_latex_(self) -> str:
        return f"${self._latex()}$"

    def __bool__(self) -> bool:
        raise ValueError(
            f"the constraint {self} is neither true nor false; write a <= x <= b as two constraints, "
            "and compare numbers with x.value"
        )

    def __reduce__(self) -> Reduced:
        state = self.args, self._settings, self.id, self.label, self._place, self.dual_value
        return stored("constraint", type(self).__name__, *state)


def statements_of(constraints: Iterable[Constraint]) -> tuple[_core.Statement, ...]:
    return tuple(statement for constraint in constraints for statement in constraint._statements)


@restores("constraint")
def _restore(kind: str, args: Any, settings: Any, id: int, label: str | None, place: Any, dual: Any) -> Constraint:
    build: Any = Constraint._kinds[kind]
    constraint: Constraint = build(*args, *settings, constr_id=id)
    constraint._place, constraint._known_dual = place, (None, dual)
    return constraint.set_label(label)
