"""The record of how an expression was built, from which it is printed, searched for leaves and pickled.

A record holds no node of the graph but its leaves. The compiler treats a node with one owner as a temporary, and so
handles it faster.
"""

import functools
import weakref
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, ParamSpec

import numpy as np
import scipy.sparse

import vexity
from vexity.pickling import Reduced, restores, stored

if TYPE_CHECKING:
    from vexity.expressions.expression import Expression

Arguments = ParamSpec("Arguments")

FUNCTIONS: dict[str, Callable[..., "Expression"]] = {}
"""By the name that a step has."""


class Step:
    """A call of a function. Among its arguments, other steps stand for expressions, and leaves for themselves."""

    __slots__ = ("_label", "args", "kwargs", "listed_in", "name")
    listed_in: Callable[[], object]

    def __init__(self, name: str, args: tuple[Any, ...], kwargs: dict[str, Any] | None = None) -> None:
        self.name = name
        self.args = args
        self.kwargs = kwargs

    def _parts(self) -> Iterable[Any]:
        return (*self.args, *self.kwargs.values()) if self.kwargs else self.args

    def __reduce__(self) -> Reduced:
        return stored("call", self.name, self.args, self.kwargs, getattr(self, "_label", None))


@restores("call")
def _call(name: str, args: tuple[Any, ...], kwargs: dict[str, Any] | None, label: str | None = None) -> "Expression":
    return FUNCTIONS[name](*args, **(kwargs or {})).set_label(label)


def _frozen(argument: Any) -> Any:
    """The argument in a form that the user cannot change later."""
    if argument is None or isinstance(argument, vexity.Expression | int | float | str | np.generic):
        return argument
    if isinstance(argument, tuple):
        return tuple(map(_frozen, argument))
    holds_expressions = getattr(argument, "dtype", None) == np.dtype(object) and any(
        isinstance(entry, vexity.Expression) for entry in np.asarray(argument).flat
    )
    if holds_expressions:
        return _frozen(np.asarray(argument).tolist())
    if hasattr(argument, "__array__") or scipy.sparse.issparse(argument):
        return vexity.Constant(argument)
    return list(map(_frozen, argument)) if isinstance(argument, Iterable) else argument


def _record_of(argument: Any) -> Any:
    if isinstance(argument, vexity.Expression):
        return argument._step
    return type(argument)(map(_record_of, argument)) if type(argument) in (list, tuple) else argument


def recorded(function: Callable[Arguments, "Expression"]) -> Callable[Arguments, "Expression"]:
    """Makes a public function of one that builds an expression. Arrays reach it as constants."""
    name = function.__name__

    @functools.wraps(function)
    def call(*args: Any, **kwargs: Any) -> "Expression":
        args = tuple(map(_frozen, args))
        kwargs = kwargs and {key: _frozen(value) for key, value in kwargs.items()}
        result = function(*args, **kwargs)
        step = Step(name, tuple(map(_record_of, args)), kwargs and {k: _record_of(v) for k, v in kwargs.items()})
        return vexity.expressions.expression.Compound(result._node, result.shape, step)

    FUNCTIONS[name] = call
    return call


def walk(root: Any, passes_over: Callable[[Any], bool] | None = None) -> Iterator[Any]:
    """Everything that has `_parts`, at or below the root: each once, after its parts, and from left to right."""
    seen: set[int] = set()
    pending: list[tuple[Any, Iterator[Any]]] = [(None, iter([root]))]
    while pending:
        for part in pending[-1][1]:
            if type(part) in (list, tuple):
                pending.append((None, iter(part)))
                break
            if hasattr(part, "_parts") and id(part) not in seen and not (passes_over and passes_over(part)):
                seen.add(id(part))
                pending.append((part, iter(part._parts())))
                break
        else:
            finished = pending.pop()[0]
            if finished is not None:
                yield finished


def rebuilt(root: Any) -> dict[int, "Expression"]:
    """Builds each step at or below the root again, on the same leaves. The keys are the `id` of the steps."""
    results: dict[int, Expression] = {}

    def fill_in(argument: Any) -> Any:
        if type(argument) in (list, tuple):
            return type(argument)(map(fill_in, argument))
        return results[id(argument)] if isinstance(argument, Step) else argument

    for step in walk(root):
        if isinstance(step, Step):
            kwargs = {key: fill_in(value) for key, value in (step.kwargs or {}).items()}
            results[id(step)] = _call(step.name, fill_in(step.args), kwargs)
    return results


class Listing:
    """The steps of an expression, each after its arguments. Pickled in that order, they need no deep recursion.

    A pickler keeps a listing alive until it has finished. Until then, other listings pass over its steps, so that
    many expressions with a long history in common take linear time.
    """

    def __init__(self, root: Any) -> None:
        def is_done(part: Any) -> bool:
            return not isinstance(part, Step) or (hasattr(part, "listed_in") and part.listed_in() is not None)

        self.steps = list(walk(root, is_done))
        reference = weakref.ref(self)
        for step in self.steps:
            step.listed_in = reference

    def __reduce__(self) -> Reduced:
        return stored("listing", self.steps)


restores("listing")(lambda steps: None)
