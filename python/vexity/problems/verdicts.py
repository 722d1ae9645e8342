"""What the rules say about a problem, in the user's words and with the user's lines."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from vexity import _core
from vexity.constraints.constraint import statements_of
from vexity.error import DCPError, DGPError, DQCPError, located
from vexity.expressions.expression import Expression, Terminal
from vexity.expressions.steps import rebuilt, walk
from vexity.expressions.variable import Leaf

if TYPE_CHECKING:
    from vexity.problems.problem import Problem

Result = TypeVar("Result")


class Check:
    """The verdict on a problem: "valid", "conditional" if it rests on the values of parameters, or "invalid".

    Geometric and quasiconvex programs are valid too, and the message says which a problem is.
    """

    def __init__(self, problem: "Problem") -> None:
        # A record keeps no inner nodes. So the problem is built again, and this time each node is kept with its record.
        expressions = rebuilt(problem)
        self._by_address: dict[int, Expression] = {}
        for x in [*(part for part in walk(problem) if isinstance(part, Terminal)), *expressions.values()]:
            self._by_address.setdefault(x._node.address, x)

        def again(x: Expression) -> Expression:
            return expressions.get(id(x._step), x)

        twins = [constraint._on([again(x) for x in constraint.args]) for constraint in problem.constraints]
        owners = [index for index, twin in enumerate(twins) for _ in twin._statements]
        objective = type(problem.objective)(again(problem.objective.expr))
        self._model = objective._model(statements_of(twins))
        self._check = self._in_users_words(self._model.check)
        self.verdict: str = self._check.verdict
        self.conditions: list[str] = self._check.conditions
        self.warnings: list[str] = problem._model().check().warnings
        self.message: str = self._in_users_words(lambda: self._check.message)
        """With the place, the rule and a remedy, if the problem is invalid."""
        if self.verdict == "invalid":
            at = self._check.statement_at_fault
            culprit = problem.objective if at is None else problem.constraints[owners[at]]
            if at is not None:
                self.message = self.message.replace(f"at index {at}", f"at index {owners[at]}", 1)
            self.message = located(self.message.replace("the option quasiconvex", "qcp=True"), culprit._place)

    def _in_users_words(self, action: Callable[[], Result]) -> Result:
        def words(address: int) -> str | None:
            return self._by_address[address]._brief() if address in self._by_address else None

        result: Result = _core.in_users_words(words, action)
        return result

    def proof(self) -> str:
        """One indented line for each step, with its rule."""
        return self._in_users_words(self._check.proof)

    def graphviz(self) -> str:
        return self._in_users_words(self._check.graphviz)

    def __str__(self) -> str:
        return "\n".join([self.message, *(f"warning: {warning}" for warning in self.warnings)])

    def __repr__(self) -> str:
        return f"Check({self.verdict})"


def _first_that_fails(problem: "Problem", holds: Callable[[Any], bool]) -> tuple[str, Any]:
    """Words for the first statement that breaks some rules by itself, and its place."""
    if holds(problem.objective):
        for index, constraint in enumerate(problem.constraints):
            if not holds(constraint):
                return f"the constraint at index {index}", constraint._place
    return "the objective", problem.objective._place


def _require_one_copy_of_each_leaf(problem: "Problem") -> None:
    """To CVXPY, a leaf and its pickled copy are the same. To the library they would be two."""
    seen: set[int] = set()
    for leaf in walk(problem):
        if isinstance(leaf, Leaf):
            if leaf.id in seen:
                raise ValueError(f"the problem has {leaf} twice, once from a pickle; use only one of the copies")
            seen.add(leaf.id)


def require_rules(problem: "Problem", gp: bool, qcp: bool) -> None:
    """Raises CVXPY's error unless the problem follows the rules that the flags name."""
    if gp and qcp:
        raise ValueError("only one of gp and qcp can be True")
    if Leaf.has_been_restored:
        _require_one_copy_of_each_leaf(problem)
    model = problem._model()
    if gp:
        if model.why_not_geometric() is not None:
            check = Check(problem)
            subject, place = _first_that_fails(problem, lambda part: part.is_dgp())
            reason = check._in_users_words(check._model.why_not_geometric)
            raise DGPError(located(f"{subject} does not follow the rules of geometric programs\n  {reason}", place))
        return
    rules = model.rules()
    if rules in ("convex", "conditional") or (qcp and (rules == "quasiconvex" or model.is_quasiconvex())):
        return
    check = Check(problem)
    if check.verdict == "invalid":
        raise (DQCPError if qcp else DCPError)(check.message)
    subject, place = _first_that_fails(problem, lambda part: part.is_dqcp() if qcp else part.is_dcp())
    kind, flag = ("a geometric program", "gp") if rules == "geometric" else ("quasiconvex", "qcp")
    message = f"{subject} is not {'DQCP' if qcp else 'DCP'}\n  hint: the problem is {kind}, and {flag}=True solves it"
    raise (DQCPError if qcp else DCPError)(located(message, place))
