"""Logic on boolean expressions, entry by entry. The operators ~, &, | and ^ call these."""

from typing import Any

from vexity import _core
from vexity.expressions import layout
from vexity.expressions.expression import Expression
from vexity.expressions.steps import recorded


def _connective(function: Any, terms: tuple[Any, ...]) -> Expression:
    nodes, shape = layout.aligned(function.__name__, *terms)
    return Expression(function(nodes), shape)


@recorded
def Not(x: Any) -> Expression:
    return layout.entrywise(_core.Not, x)


@recorded
def And(*terms: Any) -> Expression:
    return _connective(_core.And, terms)


@recorded
def Or(*terms: Any) -> Expression:
    return _connective(_core.Or, terms)


@recorded
def Xor(*terms: Any) -> Expression:
    """1 where an odd number of the terms are."""
    return _connective(_core.Xor, terms)


@recorded
def implies(x: Any, y: Any) -> Expression:
    return layout.entrywise(_core.implies, x, y)


@recorded
def iff(x: Any, y: Any) -> Expression:
    return layout.entrywise(_core.iff, x, y)
