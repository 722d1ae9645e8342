"""Why a problem is infeasible."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from vexity import _core
from vexity.constraints import Constraint
from vexity.constraints.comparisons import Comparison
from vexity.problems.problem import Problem
from vexity.solvers.options import Request

_KINDS = ("constraint", "lower_bound", "upper_bound", "integrality", "semidefinite", "domain")


@dataclass(frozen=True)
class Requirement:
    """An entry of a constraint, a declared attribute of a variable, or the domain of a function."""

    kind: str
    constraint: Constraint | None
    entry: tuple[int, ...]
    """An index into a comparison. For anything else, the number of the entry or the cone in Fortran's order."""
    text: str


@dataclass(frozen=True)
class Relaxation:
    requirement: Requirement
    amount: float
    """How far it must be loosened, in its own units. In a geometric program, a factor."""


@dataclass(frozen=True)
class Diagnosis:
    conflict: list[Requirement]
    """Requirements that cannot all hold."""
    is_minimal: bool
    """Whether the others can hold when any one of them is removed."""
    relaxations: list[Relaxation]
    """The changes of least total size that make the problem feasible."""
    in_factors: bool

    def __str__(self) -> str:
        lines = ["these cannot all hold:", *(f"  {member.text}" for member in self.conflict)]
        if self.relaxations:
            lines.append("the problem is feasible if these are loosened:")
        by = "by a factor of" if self.in_factors else "by"
        return "\n".join(
            lines + [f"  {by} {change.amount:.6g}: {change.requirement.text}" for change in self.relaxations]
        )


def diagnose(problem: Problem, **options: Any) -> Diagnosis:
    """Explains the status "infeasible" of the last solve. A problem that has not been solved is solved first."""
    if problem._solution is None:
        problem.solve(**options)
    assert problem._solution is not None
    found = problem._solution.diagnose(Request(**options).options)
    owners = [constraint for constraint in problem.constraints for _ in constraint._statements]

    def described(requirement: _core.Requirement) -> Requirement:
        kind, at = _KINDS[requirement.kind], requirement.statement
        constraint = owners[at] if at is not None and at < len(owners) else None
        if kind != "constraint" or not isinstance(constraint, Comparison):
            return Requirement(kind, constraint, (requirement.entry,), requirement.text)
        entry = tuple(map(int, np.unravel_index(requirement.entry, constraint.shape, order="F")))
        which = f"entry {list(entry)} of " if constraint.size > 1 else ""
        return Requirement(kind, constraint, entry, "{}{}  ({}:{})".format(which, constraint, *constraint._place))

    relaxations = [Relaxation(described(change.requirement), change.amount) for change in found.relaxations]
    return Diagnosis(list(map(described, found.conflict)), found.is_minimal, relaxations, found.in_factors)
