"""Problem, with CVXPY's interface."""

import copy
import os
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from vexity import _core, nlp, settings
from vexity.constraints import Constraint, Equality, FiniteSet, Inequality
from vexity.constraints.constraint import statements_of
from vexity.error import SolverError, warn
from vexity.expressions import printing
from vexity.expressions.constant import Constant
from vexity.expressions.judged import Judged
from vexity.expressions.variable import Parameter, Variable
from vexity.pickling import Reduced, restores, stored
from vexity.problems.derivatives import Sensitivity
from vexity.problems.objective import Maximize, Minimize, Objective
from vexity.problems.program import Program
from vexity.problems.solution import STATUS_NAMES, objective_of, solver_name
from vexity.problems.verdicts import Check, require_rules
from vexity.solvers.conic_form import problem_data
from vexity.solvers.options import Request

_MOST_CONSTRAINTS_TYPESET = 20


@dataclass(frozen=True)
class SolverStats:
    solver_name: str
    solve_time: float
    setup_time: float | None
    """The time that compiling took."""
    num_iters: int
    extra_stats: dict[str, Any]
    """The problem's class, the residuals, and with integers the bound and the number of nodes."""


class SizeMetrics(NamedTuple):
    num_scalar_variables: int
    num_scalar_data: int
    num_scalar_eq_constr: int
    num_scalar_leq_constr: int
    max_data_dimension: int


class Outcome(NamedTuple):
    """What CVXPY calls the problem's `solution`. Values and duals go by `id`."""

    status: str
    opt_val: Any
    primal_vars: dict[int, Any]
    dual_vars: dict[int, Any]
    attr: dict[str, Any]


def _as_constraint(item: Any) -> Constraint:
    if isinstance(item, bool | np.bool_):
        return Constant(0) <= (1 if item else -1)
    if not isinstance(item, Constraint):
        remedy = "; join lists of constraints with + or extend" if isinstance(item, list | tuple) else ""
        raise ValueError(f"a problem takes a list of constraints, but one item is a {type(item).__name__}{remedy}")
    return item


class Problem(Judged):
    """An immutable objective and constraints. It is compiled once, and solving leaves the values in the variables."""

    REGISTERED_SOLVE_METHODS: ClassVar[dict[str, Callable[..., Any]]] = {}

    def __init__(self, objective: Objective, constraints: Iterable[Constraint] | None = None) -> None:
        if not isinstance(objective, Objective):
            raise TypeError("the objective of a problem must be Minimize(...) or Maximize(...)")
        if isinstance(constraints, Constraint):
            raise TypeError("a problem takes a list of constraints; put this one in brackets")
        self._objective = objective
        self._constraints = list(map(_as_constraint, () if constraints is None else constraints))
        self._statements = statements_of(self._constraints)
        self._built_model: _core.Model | None = None
        self._compiled: _core.CompiledModel | None = None
        self._request: Request | None = None
        self._arguments: Any = None
        """Those of the last solve. While they stay the same, they are not interpreted again."""
        self._solution: _core.Solution | None = None
        self._sensitivity: Sensitivity | None = None
        self._status: str | None = None
        self._value: Any = None
        self.compilation_time: float | None = None

    @property
    def objective(self) -> Objective:
        return self._objective

    @property
    def constraints(self) -> list[Constraint]:
        return self._constraints[:]

    @property
    def status(self) -> str | None:
        return self._status

    @property
    def value(self) -> Any:
        """The optimum of the last solve. It is infinite for an infeasible or an unbounded problem."""
        return self._value

    @property
    def var_dict(self) -> dict[str, Variable]:
        return {variable.name(): variable for variable in self.variables()}

    @property
    def param_dict(self) -> dict[str, Parameter]:
        return {parameter.name(): parameter for parameter in self.parameters()}

    def _parts(self) -> Iterable[Any]:
        return self._objective, self._constraints

    def _model(self) -> _core.Model:
        if self._built_model is None:
            self._built_model = self._objective._model(self._statements)
        return self._built_model

    # ---- What the rules know

    def check(self) -> Check:
        """The verdict, with its proof or with the place, the rule and a remedy."""
        return Check(self)

    def is_lp(self) -> bool:
        return self.is_dcp() and self._model().problem_class() in ("LP", "MILP")

    def is_qp(self) -> bool:
        return self.is_dcp() and self._model().problem_class() in ("LP", "MILP", "QP", "MIQP")

    def is_mixed_integer(self) -> bool:
        has_sets = any(isinstance(constraint, FiniteSet) for constraint in self._constraints)
        return has_sets or any(variable._has_any("integer", "boolean") for variable in self.variables())

    @property
    def size_metrics(self) -> SizeMetrics:
        data = [*self.constants(), *self.parameters()]
        return SizeMetrics(
            sum(variable.size for variable in self.variables()),
            sum(x.size for x in data),
            sum(constraint.size for constraint in self._constraints if isinstance(constraint, Equality)),
            sum(constraint.size for constraint in self._constraints if isinstance(constraint, Inequality)),
            max((max(x.shape, default=1) for x in data), default=0),
        )

    # ---- Solving

    @classmethod
    def register_solve(cls, name: str, func: Callable[..., Any]) -> None:
        """Makes `solve(method=name, ...)` call `func(problem, ...)`."""
        cls.REGISTERED_SOLVE_METHODS[name] = func

    def solve(self, *args: Any, **options: Any) -> Any:
        """Solves, leaves values in the variables and duals in the constraints, and returns the optimum.

        The arguments are `solver`, `warm_start`, `verbose`, `gp`, `qcp`, `requires_grad`, the options that
        docs/python.md lists, and those of the named solver. Raises SolverError if no answer passes the check.
        """
        if (args, options) != self._arguments:
            if "method" in options and options["method"] in self.REGISTERED_SOLVE_METHODS:
                return self.REGISTERED_SOLVE_METHODS[options.pop("method")](self, *args, **options)
            if options.get("solver_path") is not None:
                return self._solve_by_first(options.pop("solver_path"), options)
            self._prepare(args, options)
        assert self._compiled is not None and self._request is not None
        found = self._solution = self._compiled.solve_in_place()
        self._sensitivity = None
        if self._request.gp:
            found.in_logarithms = True
        if found.status == "optimal":
            self._status, self._value = settings.OPTIMAL, np.float64(found.objective)
        else:
            self._note_other_status(found)
        return self._value

    def _prepare(self, args: tuple[Any, ...], options: dict[str, Any]) -> _core.CompiledModel:
        if options.get("nlp"):
            nlp.refuse("nlp=True")
        request = Request(*args, **options)
        if self._compiled is None or self._request is None or not request.compiles_as(self._request):
            start = time.perf_counter()
            require_rules(self, request.gp, request.qcp)
            self._compiled = _core.CompiledModel(self._model(), request.options)
            self._compiled.publish_to(self._statements)
            self.compilation_time = time.perf_counter() - start
        else:
            self._compiled.set_options(request.options)
        self._request = request
        self._arguments = (
            args,
            {key: copy.copy(value) if isinstance(value, dict) else value for key, value in options.items()},
        )
        return self._compiled

    def _note_other_status(self, found: _core.Solution) -> None:
        self._status = STATUS_NAMES[found.status]
        self._value = objective_of(found, isinstance(self._objective, Maximize))
        if found.status == "failed":
            raise SolverError(f"{solver_name(found)} found no answer that passes the check. {found.remark}".strip())
        if found.status == "inaccurate":
            warn(f"the solution may be inaccurate: it meets only the square root of the tolerance. {found.remark}")
        elif found.status == "limit":
            if self._value is None and found.has_iterate:
                self._value = self._objective.value
                warn("the solve stopped at a limit; the values are its last iterate, which has passed no check")
            else:
                point = "the best feasible point so far" if found.has_iterate else "no point"
                warn(f"the solve stopped at a limit, with {point}")

    def _solve_by_first(self, path: Sequence[Any], options: dict[str, Any]) -> Any:
        failures = []
        for entry in path:
            solver, own_options = (entry, {}) if isinstance(entry, str) else entry
            try:
                return self.solve(solver, **(options | own_options))
            except SolverError as error:
                failures.append(str(error))
        raise SolverError("\n".join(["every solver of the path failed", *failures]))

    def _solved_variables(self) -> list[Variable]:
        """Those that belong to a function, such as partial_optimize, get no values."""
        found = self._solution
        return [x for x in self.variables() if found is not None and found.value(x._leaf) is not None]

    @property
    def solver_stats(self) -> SolverStats | None:
        found = self._solution
        if found is None:
            return None
        extra = {name: getattr(found, name) for name in ("problem_class", "residuals", "bound", "nodes")}
        return SolverStats(solver_name(found), found.solve_seconds, self.compilation_time, found.iterations, extra)

    @property
    def solution(self) -> Outcome | None:
        found = self._solution
        if found is None or self._status is None:
            return None
        values = {x.id: x._presented(found.value(x._leaf)) for x in self._solved_variables()}
        duals = {constraint.id: constraint._dual_from(found) for constraint in self._constraints if found.has_duals}
        attr = {"solve_time": found.solve_seconds, "num_iters": found.iterations}
        return Outcome(self._status, self._value, values, duals, attr)

    def compile(self, **options: Any) -> Program:
        """A Program, for loops and batches. The options are those of `solve`."""
        return Program(self, **options)

    def get_problem_data(self, solver: str | None = None, **options: Any) -> tuple[dict[str, Any], None, None]:
        """Compiles, and returns the cone program in the form that CVXPY gives to SCS and Clarabel.

        The dictionary is empty while a parameter has no value. There is no chain and no inverse data.
        """
        compiled = self._prepare((), {flag: options[flag] for flag in ("gp", "qcp") if flag in options})
        if not compiled.take_parameters(False):
            return {}, None, None
        return problem_data(compiled.cone_program(), compiled.has_parameters, solver == settings.SCS), None, None

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes the cone program as .mps, .qps, .lp, .cbf or .dat-s."""
        for parameter in self.parameters():
            parameter._leaf.refresh()
        self._model().write(os.fspath(path))

    # ---- Derivatives

    def _derivatives(self) -> Sensitivity:
        if self._compiled is None or self._solution is None:
            raise ValueError("derivatives need a solution; call solve(requires_grad=True) first")
        if self._status not in (settings.OPTIMAL, settings.OPTIMAL_INACCURATE):
            raise SolverError(f"derivatives need a solution, but the status is {self._status}")
        if self._sensitivity is None:
            self._sensitivity = Sensitivity(self._compiled, self._solution)
        return self._sensitivity

    def backward(self) -> None:
        """Sets the `gradient` of each parameter, from that of each variable. One that has none counts with ones."""
        slopes = {x: 1 if x.gradient is None else x.gradient for x in self._solved_variables()}
        gradient = self._derivatives().backward(slopes)
        _warn_unless_regular(gradient._gradient)
        for parameter in self.parameters():
            parameter.gradient = gradient.of(parameter)

    def derivative(self) -> None:
        """Sets the `delta` of each variable, from that of each parameter. One that has none stays as it is."""
        tangent = self._derivatives().forward({p: p.delta for p in self.parameters() if p.delta is not None})
        _warn_unless_regular(tangent._tangent)
        for variable in self._solved_variables():
            variable.delta = tangent.of(variable)

    # ---- Arithmetic, printing and storing

    def __neg__(self) -> "Problem":
        return Problem(-self._objective, self._constraints)

    def __add__(self, other: Any) -> "Problem":
        if isinstance(other, int | float) and other == 0:
            return self
        if not isinstance(other, Problem):
            return NotImplemented
        return Problem(self._objective + other._objective, dict.fromkeys(self._constraints + other._constraints))

    __radd__ = __add__

    def __sub__(self, other: Any) -> "Problem":
        return self + -other

    def __rsub__(self, other: Any) -> "Problem":
        return -self + other

    def __mul__(self, factor: float) -> "Problem":
        return Problem(self._objective * factor, self._constraints)

    __rmul__ = __mul__

    def __truediv__(self, divisor: float) -> "Problem":
        return self * (1 / divisor)

    def _text(self, headline: str) -> str:
        lines = [f"{'' if k else 'subject to':10} {constraint}" for k, constraint in enumerate(self._constraints)]
        return "\n".join([headline, *lines])

    def format_labeled(self) -> str:
        return self._text(self._objective.format_labeled())

    def __str__(self) -> str:
        return self._text(str(self._objective))

    def __repr__(self) -> str:
        return f"Problem({self._objective!r}, <{len(self._constraints)} constraints>)"

    def _repr_latex_(self) -> str:
        rows = [constraint._latex() for constraint in self._constraints[:_MOST_CONSTRAINTS_TYPESET]]
        if len(rows) < len(self._constraints):
            rows.append(rf"\text{{and {len(self._constraints) - len(rows)} more}}")
        lines = [rf"\text{{{self._objective.NAME}}} & {printing.latex(self._objective.expr._step)}"]
        lines += [("" if k else r"\text{subject to}") + f" & {row}" for k, row in enumerate(rows)]
        return r"$$\begin{array}{ll}" + r" \\ ".join(lines) + r"\end{array}$$"

    def __reduce__(self) -> Reduced:
        return stored("problem", self._objective, self._constraints, self._status, self._value)


def _warn_unless_regular(result: _core.Gradient | _core.Tangent) -> None:
    if result.regularity not in ("regular", "duals_not_unique"):
        warn(result.remark)


@restores("problem")
def _restore(objective: Minimize | Maximize, constraints: list[Constraint], status: str | None, value: Any) -> Problem:
    problem = Problem(objective, constraints)
    problem._status, problem._value = status, value
    return problem
