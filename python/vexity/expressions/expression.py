"""Expression: what it knows of itself, and its operators."""

import math
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, Self

import numpy as np

import vexity
from vexity import _core, settings
from vexity.expressions.data import Array, Shape, as_numpy, sparse_value
from vexity.expressions.steps import Listing, Step, rebuilt, walk
from vexity.pickling import Reduced, restores, stored

if TYPE_CHECKING:
    from vexity.constraints import PSD, Equality, Inequality
    from vexity.expressions.constant import Constant
    from vexity.expressions.layout import AxisLike
    from vexity.expressions.variable import Parameter, Variable

_BRIEF_LENGTH = 80

_OPERATOR_OF_UFUNC: dict[Any, tuple[str, str]] = {
    np.add: ("__add__", "__radd__"),
    np.subtract: ("__sub__", "__rsub__"),
    np.multiply: ("__mul__", "__rmul__"),
    np.true_divide: ("__truediv__", "__rtruediv__"),
    np.matmul: ("__matmul__", "__rmatmul__"),
    np.power: ("__pow__", "__rpow__"),
    np.equal: ("__eq__", "__eq__"),
    np.less_equal: ("__le__", "__ge__"),
    np.greater_equal: ("__ge__", "__le__"),
    np.less: ("__lt__", "__gt__"),
    np.greater: ("__gt__", "__lt__"),
    np.left_shift: ("__lshift__", "__rshift__"),
    np.right_shift: ("__rshift__", "__lshift__"),
}


class Composite:
    """Something that is made of expressions."""

    def _parts(self) -> Iterable[Any]:
        raise NotImplementedError

    def variables(self) -> list["Variable"]:
        return [part for part in walk(self) if isinstance(part, vexity.Variable)]

    def parameters(self) -> list["Parameter"]:
        return [part for part in walk(self) if isinstance(part, vexity.Parameter)]

    def constants(self) -> list["Constant"]:
        return [part for part in walk(self) if isinstance(part, vexity.Constant)]


class Expression(Composite):
    """An immutable array of formulas in variables and parameters. Operators and functions build it."""

    # With these, NumPy, SciPy and pandas leave `data + x` and its kin to the expression. pandas keeps `@` to itself.
    __array_priority__ = 100
    __pandas_priority__ = 5000

    def __init__(self, node: _core.Node, shape: Shape, step: Any = None) -> None:
        self._node = node
        self.shape = shape
        self._step = step

    @property
    def ndim(self) -> int:
        return len(self.shape)

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def value(self) -> Any:
        """At the current values of the variables and parameters. None if one of those has none."""
        return as_numpy(_core.current_value(self._node, self.shape))

    @property
    def grad(self) -> dict["Variable", Any]:
        """For each variable, a matrix with a row for each of its entries and a column for each entry of this.

        Entries count in Fortran's order. It is None where there is no value, or no finite derivative.
        """
        return {variable: self._gradient_by(variable) for variable in self.variables()}

    def _gradient_by(self, variable: "Variable") -> Any:
        if self.value is None or not np.isfinite(self.value).all():
            return None
        try:
            node = _core.current_jacobian(self._node, variable._leaf)
        except ValueError:
            if self.is_complex() or variable.is_complex():
                raise
            return None
        assert node is not None
        if self.size == variable.size == 1:
            return variable._factor * as_numpy(_core.current_value(node, ()))
        return variable._factor * sparse_value(node).T.tocsc()

    @property
    def args(self) -> list["Expression"]:
        """The expressions among the arguments of the function or operator that built this."""
        if not isinstance(self._step, Step):
            return []
        inner = rebuilt(self._step.args)
        flat = [part for arg in self._step.args for part in (arg if isinstance(arg, list | tuple) else [arg])]
        return [inner[id(x)] if isinstance(x, Step) else x for x in flat if isinstance(x, Step | Expression)]

    def _parts(self) -> Iterable[Any]:
        return (self._step,)

    # ---- What the rules know

    @property
    def curvature(self) -> str:
        if self._node.curvature != "unknown":
            return self._node.curvature.upper()
        if self.is_dgp():
            return self.log_log_curvature
        if self.is_quasiconvex():
            return settings.QUASILINEAR if self.is_quasiconcave() else settings.QUASICONVEX
        return settings.QUASICONCAVE if self.is_quasiconcave() else settings.UNKNOWN

    @property
    def log_log_curvature(self) -> str:
        if self.is_log_log_constant():
            return settings.LOG_LOG_CONSTANT
        if self.is_log_log_convex():
            return settings.LOG_LOG_AFFINE if self.is_log_log_concave() else settings.LOG_LOG_CONVEX
        return settings.LOG_LOG_CONCAVE if self.is_log_log_concave() else settings.UNKNOWN

    @property
    def sign(self) -> str:
        if self.is_nonneg():
            return settings.ZERO if self.is_nonpos() else settings.NONNEG
        return settings.NONPOS if self.is_nonpos() else settings.UNKNOWN

    def is_constant(self) -> bool:
        return self._node.curvature == "constant"

    def is_affine(self) -> bool:
        return self._node.curvature in ("constant", "affine")

    def is_convex(self) -> bool:
        return self._node.curvature in ("constant", "affine", "convex")

    def is_concave(self) -> bool:
        return self._node.curvature in ("constant", "affine", "concave")

    def is_dcp(self, dpp: bool = False) -> bool:
        return self._node.curvature != "unknown"

    def is_dpp(self, context: str = "dcp") -> bool:
        """Whatever follows the rules re-solves without being compiled again, wherever its parameters stand."""
        return self.is_dgp() if context.lower() == "dgp" else self.is_dcp()

    def is_log_log_constant(self) -> bool:
        return self.is_constant() and self.is_real() and all(p.is_pos() for p in self.parameters()) and self.is_nonneg()

    def is_log_log_convex(self) -> bool:
        return self.is_log_log_constant() if self.is_constant() else self.is_real() and (self <= 1).is_dgp()

    def is_log_log_concave(self) -> bool:
        return self.is_log_log_constant() if self.is_constant() else self.is_real() and (self >= 1).is_dgp()

    def is_log_log_affine(self) -> bool:
        return self.is_log_log_convex() and self.is_log_log_concave()

    def is_dgp(self, dpp: bool = False) -> bool:
        return self.is_log_log_convex() or self.is_log_log_concave()

    def _extreme(self, maximizes: bool) -> _core.Model:
        """The problem of pushing down the largest entry, or of pushing up the smallest."""
        extreme = _core.min if maximizes else _core.max
        return _core.Model(maximizes, self._node if self.size == 1 else extreme(self._node, _core.Axis.all), [])

    def is_quasiconvex(self) -> bool:
        return self.is_convex() or (self.is_real() and self._extreme(maximizes=False).is_quasiconvex())

    def is_quasiconcave(self) -> bool:
        return self.is_concave() or (self.is_real() and self._extreme(maximizes=True).is_quasiconvex())

    def is_quasilinear(self) -> bool:
        return self.is_quasiconvex() and self.is_quasiconcave()

    def is_dqcp(self) -> bool:
        return self.is_quasiconvex() or self.is_quasiconcave()

    def _has_class(self, *classes: str) -> bool:
        if self.is_affine() or not self.is_dcp():
            return self.is_affine()
        return _core.Model(self.is_concave(), _core.sum(self._node, _core.Axis.all), []).problem_class() in classes

    def is_pwl(self) -> bool:
        """Whether it is convex or concave, and piecewise linear."""
        return self._has_class("LP", "MILP")

    def is_qpwa(self) -> bool:
        """Whether it is convex or concave, and quadratic in piecewise linear terms."""
        return self._has_class("LP", "MILP", "QP", "MIQP")

    def is_nonneg(self) -> bool:
        return self.is_real() and self._node.range[0] >= 0

    def is_nonpos(self) -> bool:
        return self.is_real() and self._node.range[1] <= 0

    def is_zero(self) -> bool:
        return self.is_nonneg() and self.is_nonpos()

    def get_bounds(self) -> tuple[Array, Array]:
        """Bounds that hold for all entries alike."""
        return np.full(self.shape, self._node.range[0]), np.full(self.shape, self._node.range[1])

    def is_complex(self) -> bool:
        return self._node.is_complex

    def is_real(self) -> bool:
        return not self._node.is_complex

    def is_imag(self) -> bool:
        return self._node.is_complex and _core.real(self._node).range == (0, 0)

    def is_hermitian(self) -> bool:
        """Whether it is known to be. That is tested for affine expressions, at random points."""
        if self.size != 1 and (self.ndim != 2 or self.shape[0] != self.shape[1] or not self.is_affine()):
            return False
        if self.is_real():
            return self.size == 1 or _core.is_always_symmetric(self._node)
        real, imaginary = _core.real(self._node), _core.imag(self._node)
        rows = [_core.hstack([real, _core.negate(imaginary)]), _core.hstack([imaginary, real])]
        return self.is_affine() and _core.is_always_symmetric(_core.vstack(rows))

    def is_symmetric(self) -> bool:
        return self.is_real() and self.is_hermitian()

    def _curvature_of_form(self) -> str:
        if not self.is_constant() or not self.is_hermitian():
            return "unknown"
        return _core.quad_form(vexity.Variable(self._node.rows)._node, self._node).curvature

    def is_psd(self) -> bool:
        """Whether it is known to be: by a declaration, or as a constant."""
        return self.is_zero() or self._curvature_of_form() == "convex"

    def is_nsd(self) -> bool:
        return self.is_zero() or self._curvature_of_form() == "concave"

    def is_scalar(self) -> bool:
        return all(extent == 1 for extent in self.shape)

    def is_vector(self) -> bool:
        return self.ndim <= 1 or (self.ndim == 2 and 1 in self.shape)

    def is_matrix(self) -> bool:
        return self.ndim == 2 and min(self.shape) > 1

    # ---- Printing and storing

    def name(self) -> str:
        return vexity.expressions.printing.text(self._step)

    def _brief(self) -> str:
        """For messages."""
        text = self._node.text if self._step is None else self.name()
        return text if len(text) <= _BRIEF_LENGTH else text[: _BRIEF_LENGTH - 3] + "..."

    @property
    def label(self) -> str | None:
        return getattr(self._step, "_label", None)

    @label.setter
    def label(self, label: object) -> None:
        self._step._label = None if label is None else str(label)

    def set_label(self, label: object) -> Self:
        self.label = label
        return self

    def format_labeled(self) -> str:
        """With labels in place of the parts that have them."""
        return vexity.expressions.printing.text(self._step, with_labels=True)

    def __str__(self) -> str:
        return self.name()

    def __repr__(self) -> str:
        return f"Expression({self.curvature}, {self.sign}, {self.shape})"

    def _repr_latex_(self) -> str:
        return f"${vexity.expressions.printing.latex(self._step)}$"

    def __reduce__(self) -> Reduced:
        return stored("expression", Listing(self._step), self._step)

    def __copy__(self) -> Self:
        return self

    # ---- Operators

    def __getitem__(self, key: Any) -> "Expression":
        return vexity.expressions.indexing.index(self, key)

    def __iter__(self) -> Iterator["Expression"]:
        if not self.shape:
            raise TypeError(f"{self._brief()} is a scalar, so it has no entries to iterate over")
        return (self[k] for k in range(self.shape[0]))

    def __add__(self, other: Any) -> "Expression":
        return vexity.expressions.operators.add(self, other)

    def __radd__(self, other: Any) -> "Expression":
        # Python's sum starts from 0.
        return self if type(other) is int and other == 0 else vexity.expressions.operators.add(other, self)

    def __sub__(self, other: Any) -> "Expression":
        return vexity.expressions.operators.subtract(self, other)

    def __rsub__(self, other: Any) -> "Expression":
        return vexity.expressions.operators.subtract(other, self)

    def __mul__(self, other: Any) -> "Expression":
        return vexity.expressions.operators.star(self, other)

    def __rmul__(self, other: Any) -> "Expression":
        return vexity.expressions.operators.star(other, self)

    def __matmul__(self, other: Any) -> "Expression":
        return vexity.matmul(self, other)

    def __rmatmul__(self, other: Any) -> "Expression":
        return vexity.matmul(other, self)

    def __truediv__(self, other: Any) -> "Expression":
        return vexity.expressions.operators.divide(self, other)

    def __rtruediv__(self, other: Any) -> "Expression":
        return vexity.expressions.operators.divide(other, self)

    def __pow__(self, exponent: Any) -> "Expression":
        return vexity.power(self, exponent)

    def __rpow__(self, base: Any) -> "Expression":
        return vexity.power(base, self)

    def __neg__(self) -> "Expression":
        return vexity.expressions.operators.negate(self)

    def __pos__(self) -> "Expression":
        return self

    def __abs__(self) -> "Expression":
        return vexity.abs(self)

    def __invert__(self) -> "Expression":
        return vexity.logic.Not(self)

    def __and__(self, other: Any) -> "Expression":
        return vexity.logic.And(self, other)

    def __or__(self, other: Any) -> "Expression":
        return vexity.logic.Or(self, other)

    def __xor__(self, other: Any) -> "Expression":
        return vexity.logic.Xor(self, other)

    __rand__ = __and__
    __ror__ = __or__
    __rxor__ = __xor__

    def __eq__(self, other: Any) -> "Equality":  # type: ignore[override]
        return vexity.constraints.Equality(self, other)

    def __le__(self, other: Any) -> "Inequality":
        return vexity.constraints.Inequality(self, other)

    def __ge__(self, other: Any) -> "Inequality":
        return vexity.constraints.Inequality(other, self)

    def __lt__(self, other: Any) -> "Inequality":
        raise NotImplementedError("no solver can keep an inequality strict; write <= or >=")

    __gt__ = __lt__
    __hash__ = object.__hash__

    def __rshift__(self, other: Any) -> "PSD":
        return vexity.PSD(self if isinstance(other, int | float) and other == 0 else self - other)

    def __lshift__(self, other: Any) -> "PSD":
        return vexity.PSD(-self if isinstance(other, int | float) and other == 0 else self.cast(other) - self)

    __rrshift__ = __lshift__
    __rlshift__ = __rshift__

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **kwargs: Any) -> Any:
        """NumPy sends `array + x` and its kin here, and `array += x` with the array as `out`."""
        is_plain = method == "__call__" and all(key == "out" and out[0] is inputs[0] for key, out in kwargs.items())
        if ufunc not in _OPERATOR_OF_UFUNC or not is_plain:
            raise RuntimeError(f"numpy.{ufunc.__name__} does not take expressions; use Vexity's function of that kind")
        forward, reflected = _OPERATOR_OF_UFUNC[ufunc]
        return getattr(self, forward)(inputs[1]) if inputs[0] is self else getattr(self, reflected)(inputs[0])

    # ---- NumPy's methods

    @property
    def T(self) -> "Expression":
        return self if self.ndim <= 1 else vexity.transpose(self)

    @property
    def H(self) -> "Expression":
        return self.T if self.is_real() else vexity.conj(self).T

    def conj(self) -> "Expression":
        return vexity.conj(self)

    conjugate = conj

    def flatten(self, order: str | None = None) -> "Expression":
        return vexity.vec(self, order)

    def reshape(self, shape: Any, order: str | None = None) -> "Expression":
        return vexity.reshape(self, shape, order)

    def trace(self) -> "Expression":
        return vexity.trace(self)

    def cumsum(self, axis: int | None = 0) -> "Expression":
        return vexity.cumsum(self, axis)

    def _reduce(self, function: Any, axis: "AxisLike", **options: Any) -> "Expression":
        # Defaults are left out, so that they are not printed.
        options = {key: value for key, value in options.items() if value}
        result: Expression = function(self, **options) if axis is None else function(self, axis=axis, **options)
        return result

    def sum(self, axis: "AxisLike" = None, *, keepdims: bool = False) -> "Expression":
        return self._reduce(vexity.sum, axis, keepdims=keepdims)

    def mean(self, axis: "AxisLike" = None, *, keepdims: bool = False) -> "Expression":
        return self._reduce(vexity.mean, axis, keepdims=keepdims)

    def max(self, axis: "AxisLike" = None, *, keepdims: bool = False) -> "Expression":
        return self._reduce(vexity.max, axis, keepdims=keepdims)

    def min(self, axis: "AxisLike" = None, *, keepdims: bool = False) -> "Expression":
        return self._reduce(vexity.min, axis, keepdims=keepdims)

    def prod(self, axis: "AxisLike" = None, *, keepdims: bool = False) -> "Expression":
        return self._reduce(vexity.prod, axis, keepdims=keepdims)

    def ptp(self, axis: "AxisLike" = None, *, keepdims: bool = False) -> "Expression":
        return self._reduce(vexity.ptp, axis, keepdims=keepdims)

    def std(self, axis: "AxisLike" = None, *, ddof: int = 0, keepdims: bool = False) -> "Expression":
        return self._reduce(vexity.std, axis, ddof=ddof, keepdims=keepdims)

    def var(self, axis: "AxisLike" = None, *, ddof: int = 0, keepdims: bool = False) -> "Expression":
        return self._reduce(vexity.var, axis, ddof=ddof, keepdims=keepdims)

    @staticmethod
    def cast_to_const(expr: Any) -> "Expression":
        return vexity.expressions.constant.as_expression(expr)

    cast = cast_to_const


restores("expression")(lambda listing, expression: expression)


class Compound(Expression):
    """The result of a function or an operator.

    Python reads a == b as b == a if the class of b derives from that of a, and that turns the sign of the dual. So
    results are of a class from which the leaves do not derive.
    """


class MatrixProduct(Expression):
    """For the same reason, it is no Compound."""


class EntrywiseProduct(MatrixProduct):
    """CVXPY's class derives so too. There `A @ x == 2 * y` has the dual of `2 * y == A @ x`, and so it has here."""


class Terminal(Expression):
    """An expression without arguments, which is its own record."""

    @property
    def _step(self) -> Self:
        return self

    def _parts(self) -> Iterable[Any]:
        return ()
