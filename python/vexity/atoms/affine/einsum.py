"""Einstein's summation."""

import math
import string
from typing import Any

import numpy as np

from vexity import _core
from vexity.expressions import layout
from vexity.expressions.constant import as_expression
from vexity.expressions.expression import Expression
from vexity.expressions.steps import recorded

Labelled = tuple[Expression, str]
"""An array, and a letter for each of its axes."""


@recorded
def einsum(subscripts: str, *exprs: Any, optimize: Any = "greedy") -> Expression:
    """As numpy.einsum. The operands are multiplied in pairs, in the order that numpy.einsum_path finds."""
    operands = [as_expression(expr) for expr in exprs]
    stand_ins = [np.broadcast_to(0.0, x.shape) for x in operands]
    # This also refuses subscripts that do not fit the shapes.
    path = np.einsum_path(subscripts, *stand_ins, optimize=optimize or "greedy")[0][1:]
    inputs, output = _spelled_out(subscripts, [x.ndim for x in operands])
    terms = list(zip(operands, inputs, strict=True))
    sizes = {letter: 1 for letter in "".join(inputs)}
    sizes |= {
        letter: extent for x, letters in terms for letter, extent in zip(letters, x.shape, strict=True) if extent != 1
    }
    terms = [_viewed(term, "".join(dict.fromkeys(term[1])), sizes) for term in terms]
    for chosen in path:
        group = [terms.pop(k) for k in sorted(chosen, reverse=True)]
        while len(group) > 1:
            a, b = group.pop(), group.pop()
            group.append(_contracted(a, b, output + "".join(letters for _, letters in terms + group), sizes))
        terms += group
    return _viewed(_summed(terms[0], output), output, sizes)[0]


def _spelled_out(subscripts: str, ndims: list[int]) -> tuple[list[str], str]:
    """The letters of the inputs and of the output, with unused letters in place of each ellipsis."""
    left, arrow, right = subscripts.replace(" ", "").partition("->")
    inputs = left.split(",")
    counts = [ndim - len(letters.replace("...", "")) for letters, ndim in zip(inputs, ndims, strict=True)]
    spare = "".join(letter for letter in string.ascii_letters if letter not in subscripts)[: max(counts)]
    if not arrow:
        right = "..." + "".join(sorted(letter for letter in left if letter.isalpha() and left.count(letter) == 1))
    filled = [
        letters.replace("...", spare[len(spare) - count :]) for letters, count in zip(inputs, counts, strict=True)
    ]
    return filled, right.replace("...", spare)


def _viewed(term: Labelled, wanted: str, sizes: dict[str, int]) -> Labelled:
    """With these axes. A letter that the term has twice takes a diagonal, and one that it lacks repeats it."""
    x, letters = term
    shape = tuple(sizes[letter] for letter in wanted)
    if sorted(letters) == sorted(wanted) and x.size == math.prod(shape):
        return layout.permuted(x, [letters.index(letter) for letter in wanted]), wanted
    steps = dict.fromkeys(wanted, 0)
    for letter, extent, step in zip(letters, x.shape, layout.steps_of(x.shape), strict=True):
        steps[letter] += step if extent > 1 else 0
    return Expression(_core.strided(x._node, shape, 0, list(steps.values())), shape), wanted


def _summed(term: Labelled, needed: str) -> Labelled:
    x, letters = term
    axes = [axis for axis, letter in enumerate(letters) if letter not in needed]
    kept = "".join(letter for letter in letters if letter in needed)
    return (layout.reduced(_core.sum, x, axes), kept) if axes else term


def _contracted(a: Labelled, b: Labelled, needed: str, sizes: dict[str, int]) -> Labelled:
    a, b = _summed(a, needed + b[1]), _summed(b, needed + a[1])
    shared = "".join(letter for letter in a[1] if letter in b[1])
    left, right = ("".join(letter for letter in letters if letter not in shared) for _, letters in (a, b))
    if any(letter in needed for letter in shared):
        letters = left + shared + right
        product = layout.entrywise(_core.multiply, _viewed(a, letters, sizes)[0], _viewed(b, letters, sizes)[0])
        return _summed((product, letters), needed)

    def matrix(term: Labelled, rows: str, columns: str) -> _core.Node:
        shape = tuple(math.prod(sizes[letter] for letter in letters) for letters in (rows, columns))
        return layout.reshaped(_viewed(term, rows + columns, sizes)[0], shape)._node

    shape = tuple(sizes[letter] for letter in left + right)
    node = _core.matmul(matrix(a, left, shared), matrix(b, shared, right))
    return Expression(_core.reshaped(node, shape), shape), left + right
