"""A convex problem as a function of JAX."""

import functools
from collections import deque
from collections.abc import Sequence
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from vexity._layer import SolutionMap
from vexity.expressions.data import Array
from vexity.expressions.expression import Expression
from vexity.expressions.variable import Parameter
from vexity.problems.problem import Problem
from vexity.problems.solution import Solution

_BATCHES_KEPT = 8
"""JAX carries only arrays to the backward pass. That finds the solutions among the latest, or else solves again."""


class Layer:
    """Takes an array for each of the parameters, and returns a tuple with the optimal value of each of the variables.

    It works under `grad`, `jit` and `vmap`. Leading dimensions make a batch too, which is solved on the CPU by all
    cores, in double precision. The options are those of `Problem.solve`, and `threads` counts for the batch.
    """

    def __init__(
        self, problem: Problem, parameters: Sequence[Parameter], variables: Sequence[Expression], **options: Any
    ) -> None:
        self._map = SolutionMap(problem, parameters, variables, options)
        self._latest: deque[tuple[list[Array], list[Solution]]] = deque(maxlen=_BATCHES_KEPT)
        self._function = jax.custom_vjp(self._forward)
        self._function.defvjp(lambda *values: (self._forward(*values), values), self._backward)

    def __call__(self, *values: Any, solver_args: dict[str, Any] | None = None) -> tuple[Any, ...]:
        self._map.pass_over(solver_args)
        arrays = [jnp.asarray(value) for value in values]
        batch = self._map.batch_shape([array.shape for array in arrays])
        dtype = jnp.result_type(float, *arrays)
        # With equal batches, the dimensions that `vmap` adds in front line up too.
        spread = [
            jnp.broadcast_to(a.astype(dtype), batch + p.shape)
            for a, p in zip(arrays, self._map.parameters, strict=True)
        ]
        return tuple(self._function(*spread))

    def _solutions(self, values: list[Array]) -> list[Solution]:
        for known, solutions in list(self._latest):
            if all(map(np.array_equal, known, values)):
                return solutions
        solutions = self._map.solve(values)
        self._latest.appendleft((values, solutions))
        return solutions

    def _forward(self, *values: Any) -> Any:
        def on_host(*given: Any) -> list[Array]:
            arrays = [np.array(value) for value in given]
            outputs = self._map.outputs(self._solutions(arrays), self._map.batch_shape([a.shape for a in arrays]))
            return [output.astype(arrays[0].dtype) for output in outputs]

        batch = self._map.batch_shape([value.shape for value in values])
        return _call(
            on_host, [jax.ShapeDtypeStruct(batch + x.shape, values[0].dtype) for x in self._map.variables], *values
        )

    def _backward(self, values: tuple[Any, ...], slopes: Sequence[Any]) -> tuple[Any, ...]:
        def on_host(*given: Any) -> list[Array]:
            arrays = [np.array(value) for value in given]
            inputs, weights = arrays[: len(values)], arrays[len(values) :]
            gradients = self._map.gradients(self._solutions(inputs), [a.shape for a in inputs], weights)
            return [gradient.astype(arrays[0].dtype) for gradient in gradients]

        return tuple(_call(on_host, [jax.ShapeDtypeStruct(v.shape, v.dtype) for v in values], *values, *slopes))


_call = functools.partial(jax.pure_callback, vmap_method="broadcast_all")
