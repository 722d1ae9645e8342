"""Variables and parameters."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, ClassVar

import numpy as np
import scipy.sparse

import vexity
from vexity import _core
from vexity.expressions import attributes as declared
from vexity.expressions import layout
from vexity.expressions.data import Array, Shape, as_numpy, constant_node, dense_array
from vexity.expressions.expression import Terminal
from vexity.pickling import Identified, Reduced, new_id, restores, stored

_ROUNDING = 1e-8
"""A value may miss the attributes by this share of its largest entry, as one from an earlier solve does."""
_ROUNDING_NEAR_ZERO = 1e-10
"""CVXPY allows this much whatever the size of the value, so programs rely on it."""


class Leaf(Identified, Terminal):
    """A variable or a parameter."""

    has_been_restored: ClassVar[bool] = False
    """Whether this process has unpickled any leaf. Until then, no two can have the same id."""
    _is_variable: ClassVar[bool]
    delta: Any = None
    gradient: Any = None

    def __init__(self, shape: Any, name: str | None, value: Any, given_id: int | None, attributes: Any) -> None:
        self.shape = layout.integers(shape)
        if min(self.shape, default=0) < 0:
            raise ValueError(f"the shape {self.shape} has a negative dimension")
        if name is not None and not isinstance(name, str):
            raise TypeError(f"a name must be a string, but is {name!r}")
        self._attributes = declared.checked(self.shape, attributes)
        options = declared.for_library(self.shape, self._attributes, self._is_variable)
        options.name = name or ""
        self._adopt(_core.Leaf(self._is_variable, self.shape, options), given_id)
        if value is not None:
            self.value = value

    def _adopt(self, leaf: _core.Leaf, given_id: int | None = None) -> None:
        self.id = new_id() if given_id is None else given_id
        self._leaf = leaf
        self._node = leaf.node
        self._factor = declared.factor_of(self._attributes)
        if self._factor != 1:
            self._node = _core.multiply(constant_node(self._factor)[0], leaf.node)
        self._is_dense = self._factor == 1 and not self._attributes.keys() & {"diag", "sparsity"}
        # The library checks the values of parameters, but knows no stacks, no chosen entries and no complex patterns.
        self._needs_check = bool(self._attributes) and (
            self._is_variable
            or self.ndim > 2
            or self.is_complex()
            or any(type(value) is tuple for value in self._attributes.values())
        )

    @property
    def value(self) -> Any:
        """None until it is set or solved for. Changes that are made in the array count too."""
        value = self._leaf.value()
        return value if self._is_dense and self.shape else self._presented(value)

    @value.setter
    def value(self, value: Any) -> None:
        if value is None:
            self._leaf.forget()
        elif self._is_dense and not self._needs_check:
            try:
                if isinstance(value, float) and not self.shape:
                    self._leaf.assign(_core.Node(value))
                else:
                    self._leaf.assign_array(self._fitting(dense_array(value)))
            except ValueError:
                self._give(dense_array(value), self._leaf.assign)
        else:
            self._give(value, self._leaf.assign)

    def _presented(self, value: Any) -> Any:
        """A value from the library, as the user gets it."""
        if value is None:
            return None
        if self._factor != 1:
            value = self._factor * value
        return scipy.sparse.dia_array(value) if "diag" in self._attributes and self.ndim == 2 else as_numpy(value)

    def _fitting(self, value: Any) -> Any:
        if value.shape != self.shape:
            raise ValueError(f"{self.name()} has the shape {self.shape}, but its value has the shape {value.shape}")
        return value

    def _stored_form(self, value: Any) -> _core.Node:
        """The constant that the library's leaf takes for a value of this one, or for a change of it."""
        value = self._fitting(value if scipy.sparse.issparse(value) else dense_array(value))
        if self._factor != 1:
            value = (value / self._factor).real if self._factor == 1j else -value
        return constant_node(value)[0]

    def _give(self, value: Any, take: Callable[[_core.Node], None]) -> None:
        """Calls `take`, which refuses a bad value. One that is bad only by rounding is mended."""
        if (self._needs_check or self._factor == 1j) and not scipy.sparse.issparse(value):
            value = self._fitting(dense_array(value))
            if not self._is_near(value, self.project(value)):
                demands = ", ".join(self._attributes)
                raise ValueError(f"the value of {self.name()} does not have its attributes: {demands}")
        try:
            take(self._stored_form(value))
        except ValueError:
            array = self._fitting(dense_array(value))
            if not np.isfinite(array).all() or not self._is_near(array, self.project(array)):
                raise
            take(self._stored_form(self.project(array)))

    @staticmethod
    def _is_near(value: Array, other: Array) -> bool:
        size = np.abs(value[np.isfinite(value)]).max(initial=0)
        return np.allclose(value, other, rtol=0, atol=max(_ROUNDING * size, _ROUNDING_NEAR_ZERO), equal_nan=True)

    @property
    def value_sparse(self) -> Any:
        """The value as a sparse array, with the entries of `sparsity`."""
        value = self.value
        if value is None or "sparsity" not in self._attributes:
            return value if value is None else scipy.sparse.coo_array(value)
        coordinates = self._attributes["sparsity"]
        return scipy.sparse.coo_array((value[coordinates], coordinates), shape=self.shape)

    @value_sparse.setter
    def value_sparse(self, value: Any) -> None:
        self.value = value

    def project(self, val: Any) -> Array:
        """The nearest value that has the attributes."""
        return declared.projected(dense_array(val), self._attributes)

    def save_value(self, val: Any) -> None:
        """Sets the value of a variable without the test of its sign, its bounds and its integrality."""
        if val is None:
            self._leaf.forget()
        else:
            self._leaf.assign(self._stored_form(val))

    def project_and_assign(self, val: Any) -> None:
        self.value = self.project(val)

    @property
    def attributes(self) -> dict[str, Any]:
        return declared.DEFAULTS | self._attributes | {"bounds": self.bounds}

    @property
    def bounds(self) -> list[Any] | None:
        if "bounds" not in self._attributes:
            return None
        return [
            np.full(self.shape, absent if side is None else side.value)
            if side is None or not side.parameters()
            else side
            for side, absent in zip(self._attributes["bounds"], (-np.inf, np.inf), strict=True)
        ]

    def _has_any(self, *names: str) -> bool:
        return any(name in self._attributes for name in names)

    def is_pos(self) -> bool:
        return self._has_any("pos")

    def is_neg(self) -> bool:
        return self._has_any("neg")

    def is_psd(self) -> bool:
        return self._has_any("PSD")

    def is_nsd(self) -> bool:
        return self._has_any("NSD")

    def is_diag(self) -> bool:
        return self._has_any("diag")

    def is_hermitian(self) -> bool:
        return self._has_any(*declared.MATRIX_FLAGS) or (self.is_real() and (self.size == 1 or self.is_diag()))

    def name(self) -> str:
        return self._leaf.name

    def _parts(self) -> Iterable[Any]:
        return self._attributes.get("bounds", ())

    def __repr__(self) -> str:
        flags = "".join(f", {name}=True" for name, value in self._attributes.items() if value is True)
        return f"{type(self).__name__}({self.shape}, {self.name()}{flags})"

    def __reduce__(self) -> Reduced:
        value = self.value
        value = value.toarray() if scipy.sparse.issparse(value) else value
        # These are the id, derivatives, and whatever the user has attached.
        extras = {key: item for key, item in vars(self).items() if key[0] != "_" and key != "shape"}
        state = self._is_variable, self.shape, self.name(), self._attributes, value
        return stored("leaf", *state, extras | {"label": self.label})


class Variable(Leaf):
    """An array of unknowns.

    The attributes are `nonneg`, `nonpos`, `pos`, `neg`, `complex`, `imag`, `symmetric`, `diag`, `PSD`, `NSD`,
    `hermitian`, `boolean`, `integer`, `sparsity` and `bounds`.
    """

    _is_variable = True

    def __init__(
        self, shape: Any = (), name: str | None = None, var_id: int | None = None, value: Any = None, **attributes: Any
    ) -> None:
        super().__init__(shape, name, value, var_id, attributes)
        if self._attributes:
            self._leaf.imply(vexity.constraints.constraint.statements_of(self._implied()))

    def _implied(self) -> Iterator["vexity.Constraint"]:
        """The library's variables are single matrices, and sparse only if they are real. Constraints do the rest."""
        whole = vexity.Expression(self._leaf.node, self.shape)
        if self.ndim > 2 and self._has_any(*declared.MATRIX_FLAGS):
            rows, columns = np.triu_indices(self.shape[-1], 0 if self.is_complex() else 1)
            yield whole[..., rows, columns] == vexity.conj(whole[..., columns, rows])
            if self._has_any("PSD", "NSD"):
                yield whole >> 0
        if whole.is_complex() and self._has_any("diag", "sparsity"):
            yield whole[self.project(np.ones(self.shape)) == 0] == 0


class Parameter(Leaf):
    """A constant whose value can change between solves. It has the attributes of a variable."""

    _is_variable = False

    def __init__(
        self, shape: Any = (), name: str | None = None, value: Any = None, id: int | None = None, **attributes: Any
    ) -> None:
        super().__init__(shape, name, value, id, attributes)


class CallbackParam(Parameter):
    """A parameter whose value is what a function returns. It is pickled as a Parameter with its present value."""

    def __init__(self, callback: Callable[[], Any], shape: Any = (), **kwargs: Any) -> None:
        super().__init__(shape, **kwargs)
        # The library's leaf must not hold this object, which holds the leaf.
        twin = Parameter(shape, **(kwargs | {"name": self.name()}))
        self._leaf.follow(lambda: twin._stored_form(callback()))


@restores("leaf")
def _restore(is_variable: bool, shape: Shape, name: str, attributes: Any, value: Any, extras: dict[str, Any]) -> Leaf:
    Leaf.has_been_restored = True
    leaf = (Variable if is_variable else Parameter)(shape, name, **attributes)
    # A solve at a limit may have left a value that lacks the attributes.
    leaf.save_value(value)
    for key, item in extras.items():
        setattr(leaf, key, item)
    return leaf
