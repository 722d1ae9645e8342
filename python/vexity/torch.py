"""A convex problem as a layer of PyTorch."""

import functools
from collections.abc import Sequence
from typing import Any

import numpy as np
import torch

from vexity._layer import SolutionMap
from vexity.expressions.expression import Expression
from vexity.expressions.variable import Parameter
from vexity.problems.problem import Problem


def _as_array(tensor: torch.Tensor) -> Any:
    return tensor.detach().to("cpu", torch.float64).numpy()


class _Solve(torch.autograd.Function):
    @staticmethod
    def forward(context: Any, solution_map: SolutionMap, *values: torch.Tensor) -> tuple[torch.Tensor, ...]:
        context.solution_map = solution_map
        context.inputs = [(tuple(value.shape), value.dtype, value.device) for value in values]
        context.solutions = solution_map.solve([_as_array(value) for value in values])
        dtype = functools.reduce(torch.promote_types, [value.dtype for value in values])
        outputs = solution_map.outputs(context.solutions, solution_map.batch_shape([value.shape for value in values]))
        dtype = dtype if dtype.is_floating_point else torch.get_default_dtype()
        return tuple(torch.from_numpy(np.asarray(output)).to(values[0].device, dtype) for output in outputs)

    @staticmethod
    @torch.autograd.function.once_differentiable
    def backward(context: Any, *slopes: torch.Tensor) -> tuple[torch.Tensor | None, ...]:
        shapes = [shape for shape, _, _ in context.inputs]
        gradients = context.solution_map.gradients(context.solutions, shapes, [_as_array(slope) for slope in slopes])
        return None, *(
            torch.from_numpy(np.asarray(gradient)).to(device, dtype) if is_needed else None
            for gradient, (_, dtype, device), is_needed in zip(
                gradients, context.inputs, context.needs_input_grad[1:], strict=True
            )
        )


class Layer(torch.nn.Module):
    """Takes a tensor for each of the parameters, and returns a tuple with the optimal value of each of the variables.

    Leading dimensions make a batch, which is solved on the CPU by all cores, in double precision. The options are those
    of `Problem.solve`, and `threads` counts for the batch.
    """

    def __init__(
        self, problem: Problem, parameters: Sequence[Parameter], variables: Sequence[Expression], **options: Any
    ) -> None:
        super().__init__()
        self._solution_map = SolutionMap(problem, parameters, variables, options)

    def forward(self, *values: Any, solver_args: dict[str, Any] | None = None) -> tuple[torch.Tensor, ...]:
        self._solution_map.pass_over(solver_args)
        outputs: tuple[torch.Tensor, ...] = _Solve.apply(self._solution_map, *map(torch.as_tensor, values))
        return outputs
