"""What the layers for PyTorch and JAX have in common. It works on NumPy's arrays."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from vexity import _core, settings
from vexity.error import SolverError, warn
from vexity.expressions.data import Array, Shape, dense_array
from vexity.expressions.expression import Expression
from vexity.expressions.variable import Parameter
from vexity.problems.derivatives import Gradient, slope_seeds
from vexity.problems.problem import Problem
from vexity.problems.solution import Solution


class SolutionMap:
    """The map from the values of some parameters to those of some variables at the optimum.

    A value may have more dimensions than its parameter. Those come first, and broadcast to the shape of the batch.
    """

    def __init__(
        self,
        problem: Problem,
        parameters: Sequence[Parameter],
        variables: Sequence[Expression],
        options: dict[str, Any],
    ) -> None:
        self._has_warned = False
        self.threads = options.pop("threads", None)
        self.program = problem.compile(**options)
        self.parameters = [self.program._parameter(parameter) for parameter in parameters]
        self.variables = list(variables)
        if len({parameter.id for parameter in self.parameters}) < len(self.parameters):
            raise ValueError("a parameter of the layer is listed twice")
        self.program._require_values([parameter.id for parameter in self.parameters])
        for x in self.variables:
            for variable in x.variables():
                if variable.id not in self.program._members.leaves:
                    raise ValueError(f"{variable} is not in this problem")
        if any(x.is_complex() for x in (*self.parameters, *self.variables)):
            raise ValueError("a layer takes and gives real numbers; use a real and an imaginary part")

    def pass_over(self, solver_args: dict[str, Any] | None) -> None:
        """cvxpylayers takes options for its solver in each call."""
        if solver_args and not self._has_warned:
            self._has_warned = True
            warn(f"solver_args have no effect: {', '.join(solver_args)}; give Vexity's options to the layer itself")

    def batch_shape(self, shapes: Sequence[Shape]) -> Shape:
        if len(shapes) != len(self.parameters):
            raise ValueError(f"the layer has {len(self.parameters)} parameters, but got {len(shapes)} values")
        batches = []
        for parameter, shape in zip(self.parameters, shapes, strict=True):
            count = len(shape) - parameter.ndim
            if count < 0 or tuple(shape[count:]) != parameter.shape:
                raise ValueError(
                    f"{parameter} has the shape {parameter.shape}, but its value has the shape {tuple(shape)}"
                )
            batches.append(tuple(shape[:count]))
        try:
            return np.broadcast_shapes(*batches)
        except ValueError:
            raise ValueError(f"the values have batches of different sizes: {batches}") from None

    def solve(self, values: Sequence[Array]) -> list[Solution]:
        """One for each member of the batch. Raises SolverError unless each has an optimum."""
        batch = self.batch_shape([value.shape for value in values])
        spread = {
            parameter: np.broadcast_to(dense_array(value), batch + parameter.shape)
            for parameter, value in zip(self.parameters, values, strict=True)
        }
        rounds = [{parameter: value[index] for parameter, value in spread.items()} for index in np.ndindex(batch)]
        solutions = self.program.solve_batch(rounds, threads=self.threads, progress=False)
        for index, solution in zip(np.ndindex(batch), solutions, strict=True):
            if solution.status not in (settings.OPTIMAL, settings.OPTIMAL_INACCURATE):
                where = f" at {list(index)} of the batch" if index else ""
                raise SolverError(f"the problem{where} has no solution: its status is {solution.status}")
        return solutions

    def outputs(self, solutions: Sequence[Solution], batch: Shape) -> list[Array]:
        return [
            np.reshape([solution._found.evaluate(x._node, x.shape) for solution in solutions], batch + x.shape)
            for x in self.variables
        ]

    def gradients(self, solutions: Sequence[Solution], shapes: Sequence[Shape], slopes: Sequence[Array]) -> list[Array]:
        """From the gradient of a loss by each output, that by each value. A shared value gets the sum."""
        batch = self.batch_shape(shapes)
        seeds = [
            slope_seeds((x, slope[index]) for x, slope in zip(self.variables, slopes, strict=True))
            for index in np.ndindex(batch)
        ]
        found = _core.backward_batch(self.program._compiled, [s._found for s in solutions], seeds, self.threads)
        results = []
        for parameter, shape in zip(self.parameters, shapes, strict=True):
            each = np.reshape([Gradient(gradient).of(parameter) for gradient in found], batch + parameter.shape)
            padded = (1,) * (each.ndim - len(shape)) + tuple(shape)
            shared = tuple(axis for axis in range(len(batch)) if padded[axis] != batch[axis])
            results.append(np.reshape(each.sum(axis=shared), shape))
        return results
