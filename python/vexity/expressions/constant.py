"""Constants, and the conversion of whatever a user passes to an expression."""

from typing import Any

import scipy.sparse

import vexity
from vexity import _core
from vexity.expressions.data import Array, Shape, as_numpy, constant_node, sparse_value
from vexity.expressions.expression import Expression, Terminal
from vexity.pickling import Reduced, restores, stored


class Constant(Terminal):
    """Numbers: a scalar, a NumPy array, a SciPy sparse matrix or a pandas table. They are copied once."""

    _name: str | None = None

    def __init__(self, value: Any, name: str | None = None) -> None:
        if type(value) in (list, tuple):
            value = _with_values(value)
        self._node, self.shape = constant_node(value)
        if name is not None:
            self._name = name

    @property
    def value(self) -> Any:
        sparse = sparse_value(self._node)
        return super().value if sparse is None else sparse

    def name(self) -> str:
        return self._name or vexity.expressions.printing.numbers_text(self)

    def is_pos(self) -> bool:
        return self.is_real() and self._node.range[0] > 0

    def is_log_log_constant(self) -> bool:
        return self.is_pos()

    def __repr__(self) -> str:
        return f"Constant({self.curvature}, {self.sign}, {self.shape})"

    def __reduce__(self) -> Reduced:
        value = self.value
        if scipy.sparse.issparse(value):
            return stored(
                "sparse constant", value.data, value.indices, value.indptr, value.shape, self._name, self.label
            )
        return stored("constant", value if self.shape else value.item(), self._name, self.label)


restores("constant")(lambda value, name, label: Constant(value, name).set_label(label))


@restores("sparse constant")
def _restore_sparse(values: Array, rows: Array, starts: Array, shape: Shape, name: Any, label: Any) -> Constant:
    return Constant(scipy.sparse.csc_array((values, rows, starts), shape=shape), name).set_label(label)


def _with_values(item: Any) -> Any:
    """A list of arrays reaches a function as a list of constants."""
    if type(item) in (list, tuple):
        return type(item)(map(_with_values, item))
    return item.value if isinstance(item, Constant) else item


def as_expression(value: Any) -> Expression:
    return value if isinstance(value, Expression) else Constant(value)


def numbers_of(value: Any, role: str) -> Any:
    """The value of a setting, which can hold no variable and no parameter."""
    x = as_expression(value)
    if not isinstance(x, Constant) and (x.variables() or x.parameters()):
        raise ValueError(f"{role} must be made of numbers, but is {x._brief()}")
    return as_numpy(_core.current_value(x._node, x.shape))
