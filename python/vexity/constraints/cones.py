"""Membership of cones. The dual of a cone with several arguments is a list, with an array for each."""

import math
from typing import Any

import numpy as np

from vexity import _core
from vexity.constraints.constraint import Constraint
from vexity.expressions import layout, printing
from vexity.expressions.constant import as_expression, numbers_of
from vexity.expressions.data import Array, as_numpy
from vexity.expressions.expression import Expression
from vexity.expressions.variable import Leaf


class Cone(Constraint):
    """Its `residual` is the distance from each cone where a formula gives that, and otherwise a bound on it."""

    def num_cones(self) -> int:
        return sum(statement.left.cols for statement in self._statements)

    def _stacked_dual(self, solution: _core.Solution, index: int = 0) -> Array:
        """With one column for each cone."""
        statement = self._statements[index]
        return np.asarray(solution.dual(statement, (statement.left.rows, statement.left.cols)))


class _VectorCone(Cone):
    """One cone for a vector, or for each column (axis 0) or row (axis 1) of a matrix."""

    axis: int

    def _columns(self, vectors: Expression, axis: int, *scalars: Expression) -> list[_core.Node]:
        """The vectors as columns, and then each of the other arguments as a row."""
        if vectors.ndim > 2 or axis not in (0, 1):
            raise ValueError(f"{type(self).__name__} takes a vector or a matrix along axis 0 or 1")
        self.axis = axis if vectors.ndim == 2 else 0
        node = _core.transpose(vectors._node) if self.axis == 1 else vectors._node
        for x in scalars:
            if x.size != node.cols:
                raise ValueError(f"{x._brief()} has the shape {x.shape}, but there are {node.cols} cones")
        return [node, *(_core.reshaped(x._node, (1, x.size)) for x in scalars)]

    def _by_columns(self, value: Any) -> Array:
        matrix = np.asarray(value).T if self.axis == 1 else np.asarray(value)
        return matrix if matrix.ndim == 2 else matrix.reshape(-1, 1)

    def _shaped_as(self, vectors: Expression, columns: Array) -> Array:
        return (columns.T if self.axis == 1 else columns).reshape(vectors.shape)


def _distance_from_second_order(t: Array, x: Array) -> Any:
    length = np.linalg.norm(x, axis=0)
    distance = np.where(length <= -t, np.hypot(t, length), np.maximum(length - t, 0) / math.sqrt(2))
    return distance[0] if distance.size == 1 else distance


class SOC(_VectorCone):
    """norm(X) <= t."""

    def __init__(self, t: Any, X: Any, axis: int = 0, constr_id: int | None = None) -> None:
        bound, vectors = as_expression(t), as_expression(X)
        columns, row = self._columns(vectors, axis, bound)
        self._settings = (axis,)
        super().__init__([bound, vectors], (bound.size,), [_core.second_order_cone(row, columns)], constr_id)

    def _dual_in(self, solution: _core.Solution) -> Any:
        dual = self._stacked_dual(solution)
        return [dual[0], self._shaped_as(self.args[1], dual[1:])]

    def _residual_at(self, *values: Any) -> Any:
        return _distance_from_second_order(np.ravel(values[0]), self._by_columns(values[1]))


class RSOC(_VectorCone):
    """sum_squares(X) <= 2 t u, with t, u >= 0."""

    def __init__(self, t: Any, u: Any, X: Any, axis: int = 0, constr_id: int | None = None) -> None:
        args = [as_expression(arg) for arg in (t, u, X)]
        columns, first, second = self._columns(args[2], axis, *args[:2])
        self._settings = (axis,)
        super().__init__(args, (args[0].size,), [_core.rotated_second_order_cone(first, second, columns)], constr_id)

    def _dual_in(self, solution: _core.Solution) -> Any:
        dual = self._stacked_dual(solution)
        return [*(dual[k].reshape(self.args[k].shape) for k in (0, 1)), self._shaped_as(self.args[2], dual[2:])]

    def _residual_at(self, *values: Any) -> Any:
        t, u = (np.ravel(value) / math.sqrt(2) for value in values[:2])
        return _distance_from_second_order(t + u, np.vstack([t - u, self._by_columns(values[2])]))


def _distance_from_power(W: Array, z: Array, alpha: Array) -> Any:
    """A bound: the distance to the point that has no negative W, and whose z has shrunk to fit."""
    inside = np.maximum(W, 0)
    excess = np.maximum(np.abs(z) - np.prod(inside**alpha, axis=0), 0)
    return np.hypot(np.linalg.norm(W - inside, axis=0), excess).max(initial=0)


class PowConeND(_VectorCone):
    """prod(W ** alpha) >= |z|, with W >= 0. The weights alpha are positive and sum to 1."""

    def __init__(self, W: Any, z: Any, alpha: Any, axis: int = 0, constr_id: int | None = None) -> None:
        vectors, bound = as_expression(W), as_expression(z)
        columns, row = self._columns(vectors, axis, bound)
        self.alpha = as_expression(np.asarray(numbers_of(alpha, "the alpha of PowConeND")))
        self._settings = (self.alpha, axis)
        weights = as_expression(self._by_columns(self.alpha.value))._node
        super().__init__([vectors, bound], (bound.size,), [_core.weighted_power_cone(columns, row, weights)], constr_id)

    def num_cones(self) -> int:
        return self.size

    def _dual_in(self, solution: _core.Solution) -> Any:
        if not solution.has_iterate:
            return None
        # The library gives the multiplier of |z| <= mean(W). The duals are that times the gradient of mean(W) - |z|.
        multiplier = np.asarray(solution.dual(self._statements[0], (self.size,)))
        W, z = (solution.evaluate(x._node, x.shape) for x in self.args)
        W, alpha = np.maximum(self._by_columns(W), np.finfo(float).tiny), self._by_columns(self.alpha.value)
        slopes = alpha * np.exp((alpha * np.log(W)).sum(axis=0) - np.log(W))
        return [self._shaped_as(self.args[0], multiplier * slopes), -multiplier * np.sign(np.ravel(z))]

    def _residual_at(self, *values: Any) -> Any:
        return _distance_from_power(
            self._by_columns(values[0]), np.ravel(values[1]), self._by_columns(self.alpha.value)
        )


def _triple(name: str, x: Any, y: Any, z: Any) -> list[Expression]:
    args = [as_expression(arg) for arg in (x, y, z)]
    shape = layout.common_shape(name, args)
    return [arg if arg.shape == shape else arg + np.zeros(shape) for arg in args]


class ExpCone(Cone):
    """y exp(x / y) <= z with y > 0, and its closure, for each entry."""

    def __init__(self, x: Any, y: Any, z: Any, constr_id: int | None = None) -> None:
        args = self.x, self.y, self.z = _triple("ExpCone", x, y, z)
        super().__init__(args, (3, *self.x.shape), [_core.exponential_cone(*map(layout.column, args))], constr_id)

    def _dual_in(self, solution: _core.Solution) -> Any:
        return [row.reshape(self.x.shape, order="F") for row in self._stacked_dual(solution)]

    def _residual_at(self, *values: Any) -> Any:
        # Of three points in the cone, the nearest counts: z is raised, x is lowered, or y is set to 0.
        x, y, z = (np.ravel(value) for value in values)
        with np.errstate(all="ignore"):
            raised = np.where(y > 0, np.maximum(y * np.exp(x / y) - z, 0), np.inf)
            lowered = np.where((y > 0) & (z > 0), np.maximum(x - y * np.log(z / y), 0), np.inf)
        flattened = np.linalg.norm([np.maximum(x, 0), y, np.minimum(z, 0)], axis=0)
        return np.min([raised, lowered, flattened], axis=0).max(initial=0)


class PowCone3D(Cone):
    """x ** alpha * y ** (1 - alpha) >= |z| with x, y >= 0, for each entry."""

    def __init__(self, x: Any, y: Any, z: Any, alpha: Any, constr_id: int | None = None) -> None:
        args = self.x, self.y, self.z = _triple("PowCone3D", x, y, z)
        self.alpha = as_expression(np.asarray(numbers_of(alpha, "the alpha of PowCone3D")))
        self._settings = (self.alpha,)
        self._exponents = np.broadcast_to(np.ravel(self.alpha.value, order="F"), self.x.size)
        # A statement has one exponent.
        self._groups = [np.flatnonzero(self._exponents == exponent) for exponent in np.unique(self._exponents)]
        u, v, w = (layout.reshaped(arg, (arg.size,)) for arg in args)
        statements = [
            _core.power_cone(u[group]._node, v[group]._node, w[group]._node, self._exponents[group[0]])
            for group in self._groups
        ]
        super().__init__(args, (3, *self.x.shape), statements, constr_id)

    def _dual_in(self, solution: _core.Solution) -> Any:
        dual = np.empty((3, self.x.size))
        for index, group in enumerate(self._groups):
            dual[:, group] = self._stacked_dual(solution, index)
        return [row.reshape(self.x.shape, order="F") for row in dual]

    def _residual_at(self, *values: Any) -> Any:
        x, y, z = (np.ravel(value, order="F") for value in values)
        return _distance_from_power(np.array([x, y]), z, np.array([self._exponents, 1 - self._exponents]))


class PSD(Cone):
    """The Hermitian part of a square matrix, or of each in a stack, is positive semidefinite."""

    def __init__(self, expr: Any, constr_id: int | None = None) -> None:
        x = self.expr = as_expression(expr)
        if x.ndim < 2 or x.shape[-1] != x.shape[-2]:
            raise ValueError(f">> and << need square matrices, but {x._brief()} has the shape {x.shape}")
        matrices = [x] if x.ndim == 2 else layout.reshaped(x, (math.prod(x.shape[:-2]), *x.shape[-2:]))
        super().__init__([x], x.shape, [self._cone_of(matrix) for matrix in matrices], constr_id)

    def _cone_of(self, matrix: Expression) -> _core.Statement:
        is_hermitian = isinstance(matrix, Leaf) and matrix.is_hermitian()
        return _core.psd((matrix if is_hermitian else 0.5 * (matrix + matrix.H))._node)

    def num_cones(self) -> int:
        return len(self._statements)

    def _dual_in(self, solution: _core.Solution) -> Any:
        duals = [solution.dual(statement, self.shape[-2:]) for statement in self._statements]
        return np.array(duals).reshape(self.shape, order="F")

    def _residual_at(self, *values: Any) -> Any:
        hermitian = (values[0] + np.swapaxes(values[0], -1, -2).conj()) / 2
        return as_numpy(max(-float(np.linalg.eigvalsh(hermitian).min()), 0.0))

    def name(self) -> str:
        return f"{self.expr} >> 0"

    def _latex(self) -> str:
        return printing.latex(self.expr._step) + r" \succeq 0"
