"""In CVXPY these vouch for a property of a matrix. Vexity always checks it, so they return the matrix as it is."""

from typing import Any

from vexity.atoms.affine.arranging import as_matrix, square_node
from vexity.expressions.expression import Expression
from vexity.expressions.steps import recorded


@recorded
def psd_wrap(arg: Any) -> Expression:
    return as_matrix(square_node("psd_wrap", arg))


@recorded
def symmetric_wrap(arg: Any) -> Expression:
    return as_matrix(square_node("symmetric_wrap", arg))


@recorded
def hermitian_wrap(arg: Any) -> Expression:
    return as_matrix(square_node("hermitian_wrap", arg))


@recorded
def skew_symmetric_wrap(arg: Any) -> Expression:
    return as_matrix(square_node("skew_symmetric_wrap", arg))
