"""Functions of each entry. Their arguments broadcast."""

from typing import Any

from vexity import _core
from vexity.expressions import layout
from vexity.expressions.constant import as_expression, numbers_of
from vexity.expressions.expression import Expression
from vexity.expressions.steps import recorded


@recorded
def abs(x: Any) -> Expression:
    return layout.entrywise(_core.abs, x)


@recorded
def pos(x: Any) -> Expression:
    """max(x, 0)."""
    return layout.entrywise(_core.pos, x)


@recorded
def neg(x: Any) -> Expression:
    """max(-x, 0)."""
    return layout.entrywise(_core.neg, x)


@recorded
def square(x: Any) -> Expression:
    return layout.entrywise(_core.square, x)


@recorded
def sqrt(x: Any) -> Expression:
    return layout.entrywise(_core.sqrt, x)


@recorded
def inv_pos(x: Any) -> Expression:
    """1 / x, on x > 0."""
    return layout.entrywise(_core.inv_pos, x)


@recorded
def exp(x: Any) -> Expression:
    return layout.entrywise(_core.exp, x)


@recorded
def log(x: Any) -> Expression:
    return layout.entrywise(_core.log, x)


@recorded
def log1p(x: Any) -> Expression:
    return layout.entrywise(_core.log1p, x)


@recorded
def entr(x: Any) -> Expression:
    """-x log x."""
    return layout.entrywise(_core.entr, x)


@recorded
def logistic(x: Any) -> Expression:
    """log(1 + exp(x))."""
    return layout.entrywise(_core.logistic, x)


@recorded
def xexp(x: Any) -> Expression:
    """x exp(x), on x >= 0."""
    return layout.entrywise(_core.xexp, x)


@recorded
def loggamma(x: Any) -> Expression:
    """An approximation of log Gamma(x)."""
    return layout.entrywise(_core.loggamma, x)


@recorded
def log_normcdf(x: Any) -> Expression:
    """An approximation of the logarithm of the standard normal distribution function."""
    return layout.entrywise(_core.log_normcdf, x)


@recorded
def ceil(x: Any) -> Expression:
    return layout.entrywise(_core.ceil, x)


@recorded
def floor(x: Any) -> Expression:
    return layout.entrywise(_core.floor, x)


@recorded
def sign(x: Any) -> Expression:
    """1 where x > 0, and -1 elsewhere."""
    return layout.entrywise(_core.sign, x)


@recorded
def one_minus_pos(x: Any) -> Expression:
    """1 - x, on 0 <= x <= 1."""
    return layout.entrywise(_core.one_minus_pos, x)


@recorded
def kl_div(x: Any, y: Any) -> Expression:
    """x log(x / y) - x + y."""
    return layout.entrywise(_core.kl_div, x, y)


@recorded
def rel_entr(x: Any, y: Any) -> Expression:
    """x log(x / y)."""
    return layout.entrywise(_core.rel_entr, x, y)


@recorded
def diff_pos(x: Any, y: Any) -> Expression:
    """x - y, on x >= y."""
    return layout.entrywise(_core.diff_pos, x, y)


@recorded
def maximum(arg1: Any, arg2: Any, *args: Any) -> Expression:
    nodes, shape = layout.aligned("maximum", arg1, arg2, *args)
    return Expression(_core.maximum(nodes), shape)


@recorded
def minimum(arg1: Any, arg2: Any, *args: Any) -> Expression:
    nodes, shape = layout.aligned("minimum", arg1, arg2, *args)
    return Expression(_core.minimum(nodes), shape)


@recorded
def scalene(x: Any, alpha: Any, beta: Any) -> Expression:
    """alpha pos(x) + beta neg(x)."""
    return layout.entrywise(_core.scalene, x, alpha, beta)


@recorded
def huber(x: Any, M: Any = 1, t: Any = None) -> Expression:
    """x^2 up to |x| = M, and 2 M |x| - M^2 beyond. With a constant t > 0 it is t huber(x / t, M)."""
    if t is None:
        return layout.entrywise(_core.huber, x, M)
    if not as_expression(t).is_constant():
        raise NotImplementedError("huber takes only a constant t; for a variable, use perspective(sum(huber(x, M)), t)")
    return layout.entrywise(_core.multiply, t, huber(as_expression(x) / t, M))


@recorded
def power(x: Any, p: Any, max_denom: int = 1024, approx: bool = True) -> Expression:
    """x^p. The exponent is used exactly, so `max_denom` and `approx` have no effect.

    It may hold parameters in a geometric program, and variables if x is a positive constant.
    """
    base = as_expression(x)
    if isinstance(p, Expression) and (p.variables() or p.parameters()):
        if base.is_constant():
            return exp(layout.entrywise(_core.multiply, p, log(base)))
        if p.size != 1 or not p.is_constant():
            raise ValueError(f"the exponent of {base._brief()} must be a constant scalar, but is {p._brief()}")
        row = layout.reshaped(base, (1, base.size))._node
        return Expression(_core.reshaped(_core.gmatmul(p._node, row), base.shape), base.shape)
    exponent = p if isinstance(p, int | float) else numbers_of(p, "an exponent")
    if getattr(exponent, "size", 1) != 1:
        raise ValueError(
            f"the exponent of {base._brief()} must be a scalar, but has the shape {as_expression(p).shape}"
        )
    order = float(exponent if isinstance(exponent, int | float) else exponent.item())
    if base.is_constant() and not base.is_nonneg() and order.is_integer() and order != 0:
        return _whole_power(base, int(order))
    return Expression(_core.power(base._node, order), base.shape)


def _whole_power(base: Expression, order: int) -> Expression:
    """The convex function x^3 has the domain x >= 0, but a constant or a parameter needs no such limit."""
    if order < 0:
        return 1 / _whole_power(base, -order)
    if order == 1:
        return base
    half = _whole_power(base, order // 2)
    even = layout.entrywise(_core.multiply, half, half) if base.is_complex() else square(half)
    return layout.entrywise(_core.multiply, base, even) if order % 2 else even
