"""The arithmetic operators. Loops call them very often, so they record their steps themselves."""

import math
from collections.abc import Callable
from typing import Any

from vexity import _core
from vexity.error import warn
from vexity.expressions import layout
from vexity.expressions.constant import as_expression
from vexity.expressions.expression import Compound, EntrywiseProduct, Expression, MatrixProduct
from vexity.expressions.steps import FUNCTIONS, Step


def _apply(name: str, function: Callable[[_core.Node, _core.Node], _core.Node], left: Any, right: Any) -> Expression:
    a, b = as_expression(left), as_expression(right)
    first, second, shape = layout.aligned_pair(name, a, b)
    node = function(first, second)
    if node.is_complex and a.is_imag() and b.is_imag() and name in ("multiply", "divide"):
        node = _core.real(node)
    return (EntrywiseProduct if name == "multiply" else Compound)(node, shape, Step(name, (a._step, b._step)))


def add(left: Any, right: Any) -> Expression:
    return _apply("add", _core.add, left, right)


def subtract(left: Any, right: Any) -> Expression:
    return _apply("subtract", _core.subtract, left, right)


def multiply(lh_expr: Any, rh_expr: Any) -> Expression:
    """The product entry by entry, with broadcasting."""
    return _apply("multiply", _core.multiply, lh_expr, rh_expr)


def divide(left: Any, right: Any) -> Expression:
    return _apply("divide", _core.divide, left, right)


def negate(x: Expression) -> Expression:
    return Compound(_core.negate(x._node), x.shape, Step("negate", (x._step,)))


def star(left: Any, right: Any) -> Expression:
    """What `*` means in CVXPY: scaling if a side is a scalar, and otherwise the matrix product."""
    a, b = as_expression(left), as_expression(right)
    if not a.shape or not b.shape or (a.shape[-1] != b.shape[0] and 1 in (a.size, b.size)):
        return _apply("multiply", _core.multiply, a, b)
    warn("as in CVXPY, * between arrays is the matrix product; write @ for that, or multiply(a, b) for each entry")
    return matmul(a, b)


def matmul(lh_exp: Any, rh_exp: Any) -> Expression:
    """The matrix product, with NumPy's rules for vectors and for stacks of matrices."""
    a, b = as_expression(lh_exp), as_expression(rh_exp)
    if not a.shape or not b.shape:
        raise ValueError(f"@ takes no scalar, but {(b if a.shape else a)._brief()} is one; write * to scale")
    if a.shape[-1] != b.shape[max(b.ndim - 2, 0)]:
        raise ValueError(
            f"the inner dimensions of @ differ: {a._brief()} has the shape {a.shape}, and {b._brief()} has {b.shape}"
        )
    product = _matrix_product(a, b)
    node = product._node
    if node.curvature == "unknown" and product.size == 1:
        node = _core.with_quadratic_form(node)
    return MatrixProduct(node, product.shape, Step("matmul", (a._step, b._step)))


def _matrix_product(a: Expression, b: Expression) -> Expression:
    inner = a.shape[-1]
    if a.ndim == 1 and b.ndim == 1 and a.is_constant():
        # Transposing a constant would copy it.
        a, b = b, a
    if b.ndim <= 2:
        shape = a.shape[:-1] + b.shape[1:]
        rows = a._node if a.ndim == 2 else _core.reshaped(a._node, (math.prod(a.shape[:-1]), inner))
        return Expression(_core.reshaped(_core.matmul(rows, b._node), shape), shape)
    if a.ndim <= 2:
        columns = layout.moved(b, [b.ndim - 2], [0])
        rows = layout.reshaped(a, (math.prod(a.shape[:-1]), inner))._node
        shape = a.shape[:-1] + columns.shape[1:]
        product = Expression(_core.reshaped(_core.matmul(rows, columns._node), shape), shape)
        return product if a.ndim == 1 else layout.moved(product, [0], [b.ndim - 2])
    left = layout.reshaped(a, (*a.shape, 1))
    right = layout.reshaped(b, (*b.shape[:-2], 1, *b.shape[-2:]))
    return layout.reduced(_core.sum, layout.entrywise(_core.multiply, left, right), -2)


FUNCTIONS.update(add=add, subtract=subtract, multiply=multiply, divide=divide, negate=negate, matmul=matmul)
