"""A compiled problem, for loops and batches."""

import copy
import functools
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from typing import TYPE_CHECKING, Any

from vexity import _core
from vexity.error import ParameterError
from vexity.expressions.constant import Constant
from vexity.expressions.steps import walk
from vexity.expressions.variable import Leaf, Parameter
from vexity.pickling import Reduced, restores, stored
from vexity.problems import executors
from vexity.problems.derivatives import Sensitivity
from vexity.problems.objective import Maximize
from vexity.problems.progress import Progress, ProgressLine
from vexity.problems.solution import Members, Solution
from vexity.problems.verdicts import require_rules
from vexity.solvers.options import Request

if TYPE_CHECKING:
    from vexity.problems.problem import Problem


class Program:
    """It has its own values of the parameters, which start as the current ones. Solving changes no variable."""

    def __init__(self, problem: "Problem", **options: Any) -> None:
        self.problem = problem
        self._request = Request(**options)
        require_rules(problem, self._request.gp, self._request.qcp)
        self._compiled = _core.CompiledModel(problem._model(), self._request.options)
        leaves = [part for part in walk(problem) if isinstance(part, Leaf)]
        constraints = {constraint.id: constraint for constraint in problem.constraints}
        self._members = Members({x.id: x for x in leaves}, constraints, isinstance(problem.objective, Maximize))
        self._parameters = [leaf for leaf in leaves if isinstance(leaf, Parameter)]
        self._values: dict[int, Constant] = {}
        self._last: Solution | None = None
        for parameter in self._parameters:
            if (value := parameter.value) is not None:
                self.set(parameter, value)

    def _parameter(self, key: Parameter | str | int) -> Parameter:
        """From a parameter, a pickled copy of it, its name or its id."""
        if isinstance(key, str):
            found = [parameter for parameter in self._parameters if parameter.name() == key]
            if len(found) > 1:
                raise ValueError(f"several parameters are named {key}")
            leaf = found[0] if found else None
        else:
            leaf = self._members.leaves.get(key if isinstance(key, int) else key.id)  # type: ignore[assignment]
        if not isinstance(leaf, Parameter):
            raise ValueError(f"{key} is no parameter of this problem")
        return leaf

    def _assignment(self, values: Mapping[Any, Any]) -> _core.Assignment:
        assignment = _core.Assignment()
        for key, value in values.items():
            parameter = self._parameter(key)
            # The library refuses a parameter that has dropped out, so its value is only checked.
            target = assignment if self._compiled.uses(parameter._leaf) else _core.Assignment()
            parameter._give(value, functools.partial(target.set, parameter._leaf))
        return assignment

    def _round_by_id(self, values: Mapping[Any, Any]) -> dict[int, Any]:
        if not hasattr(values, "items"):
            raise TypeError(f"a round is a dictionary from parameters to values, but one is {values!r}")
        # A generator may fill the same array for each round.
        return {self._parameter(key).id: copy.copy(value) for key, value in values.items()}

    def _require_values(self, given: Iterable[int] = ()) -> None:
        if len(self._values) < len(self._parameters):
            for parameter in self._parameters:
                if parameter.id not in self._values and parameter.id not in given:
                    raise ParameterError(f"the parameter {parameter} has no value")

    def set(self, parameter: Parameter | str, value: Any) -> None:
        """Sets a parameter for this program alone. A bad value raises ValueError, and the old one stays."""
        own = self._parameter(parameter)
        self._compiled.set(self._assignment({own: value}))
        self._values[own.id] = Constant(value)

    def _solution(self, found: _core.Solution) -> Solution:
        if self._request.gp:
            found.in_logarithms = True
        return Solution(found, self._members)

    def solve(self) -> Solution:
        self._require_values()
        self._last = self._solution(self._compiled.solve())
        return self._last

    def solve_batch(
        self,
        rounds: Iterable[Mapping[Any, Any]],
        executor: Executor | None = None,
        *,
        threads: int | None = None,
        workers: int | None = None,
        progress: Progress = None,
    ) -> list[Solution]:
        """One solve for each round, which maps some parameters, or their names, to values.

        The rounds run on `threads` threads, by default one for each core, or else on the workers of an executor. Each
        starts cold, so the results do not depend on where it ran. Give `workers` if the executor is of an unknown
        kind. `progress` is True, False, or a function of the finished rounds and all rounds.
        """
        by_id = list(map(self._round_by_id, rounds))
        for values in by_id:
            self._require_values(values)
        with ProgressLine(progress, len(by_id)) as report:
            if executor is not None:
                return executors.solve_on(executor, self, by_id, workers, threads, report)
            assignments = []
            for number, values in enumerate(by_id):
                try:
                    assignments.append(self._assignment(values))
                except ValueError as error:
                    raise ValueError(f"round {number} of the batch: {error}") from None
            return [self._solution(found) for found in self._compiled.solve_batch(assignments, threads, report)]

    def sensitivity(self, solution: Solution | None = None, *, fix_integers: bool = False) -> Sensitivity:
        """The derivatives of the last solution, or of an earlier one of this program."""
        solution = solution or self._last
        if solution is None or not isinstance(solution._found, _core.Solution):
            raise ValueError("derivatives need a solution that this program has found in this process")
        return Sensitivity(self._compiled, solution._found, fix_integers)

    def __repr__(self) -> str:
        return f"Program({self.problem!r})"

    def __reduce__(self) -> Reduced:
        values = [(self._parameter(id), value) for id, value in self._values.items()]
        return stored("program", self.problem, self._request.given, values)


@restores("program")
def _restore(problem: "Problem", options: dict[str, Any], values: list[tuple[Parameter, Constant]]) -> Program:
    program = Program(problem, **options)
    # A parameter may have got its first value after the program was compiled.
    program._values = {}
    for parameter, value in values:
        program.set(parameter, value.value)
    return program
