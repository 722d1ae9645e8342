"""Derivatives of a solution by the parameters. docs/sensitivity.md has the method."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from vexity import _core
from vexity.expressions.constant import Constant
from vexity.expressions.data import as_numpy, dense_array
from vexity.expressions.expression import Expression
from vexity.expressions.variable import Parameter


def _filled(x: Expression, value: Any, role: str) -> Any:
    array = dense_array(value)
    if array.shape not in ((), x.shape):
        raise ValueError(f"{x._brief()} has the shape {x.shape}, but its {role} has the shape {array.shape}")
    return np.broadcast_to(array, x.shape)


def slope_seeds(slopes: Iterable[tuple[Expression, Any]]) -> _core.Seeds:
    seeds = _core.Seeds()
    for x, slope in slopes:
        seeds.slope(x._node, Constant(_filled(x, slope, "gradient"))._node)
    return seeds


class Tangent:
    """How a solution changes along one direction of the parameters."""

    def __init__(self, tangent: _core.Tangent) -> None:
        self._tangent = tangent
        self.regularity: str = tangent.regularity
        self.objective: float = tangent.objective

    def of(self, expr: Expression) -> Any:
        return as_numpy(self._tangent.of(expr._node, expr.shape))


class Gradient:
    """The gradient of a loss by the parameters."""

    def __init__(self, gradient: _core.Gradient) -> None:
        self._gradient = gradient
        self.regularity: str = gradient.regularity

    def of(self, parameter: Parameter) -> Any:
        return as_numpy(parameter._factor * self._gradient.of(parameter._leaf))


class Sensitivity:
    """The derivatives of one solution. It holds a factorization, which serves any number of passes."""

    def __init__(self, compiled: _core.CompiledModel, solution: _core.Solution, fix_integers: bool = False) -> None:
        self._sensitivity = _core.Sensitivity(compiled, solution, fix_integers)

    def forward(self, changes: Mapping[Parameter, Any]) -> Tangent:
        """Takes a change of each of some parameters."""
        seeds = _core.Seeds()
        for parameter, change in changes.items():
            seeds.change(parameter._leaf, parameter._stored_form(_filled(parameter, change, "change")))
        return Tangent(self._sensitivity.forward(seeds))

    def backward(self, slopes: Mapping[Any, Any]) -> Gradient:
        """Takes the gradient of a loss by each of some variables or other expressions."""
        return Gradient(self._sensitivity.backward(slope_seeds(slopes.items())))
