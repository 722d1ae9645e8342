"""Problems from files: models in Vexity's language, and the standard formats."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

import vexity
from vexity import _core
from vexity.constraints import PSD, RSOC, SOC, Constraint, Equality, ExpCone, Inequality, PowCone3D
from vexity.error import FileError, warn
from vexity.expressions.constant import Constant
from vexity.expressions.expression import Expression
from vexity.expressions.steps import recorded
from vexity.expressions.variable import Variable
from vexity.pickling import Reduced, restores, stored
from vexity.problems.objective import Maximize, Minimize
from vexity.problems.problem import Problem
from vexity.solvers.conic_form import StatedCones, stated_objective

Path = str | os.PathLike[str]


def read(path: Path, data: Mapping[str, Any] | Path | None = None, **values: Any) -> Problem:
    """Reads a .cvx model, or a .mps, .qps, .lp, .cbf or .dat-s file, gzipped or not.

    The parameters and sizes of a model get their values from `data`, which is a dictionary or a file as for the
    command's --data, and from keywords. A value is a number, an array, or text as for --set, such as "prices.csv".
    The variables are in `var_dict`. A standard file has one, named "x", whose `entry_names` are those of the file.
    """
    file = os.fspath(path)
    if file.lower().removesuffix(".gz").endswith(".cvx"):
        return _read_model(file, data, values)
    if data is not None or values:
        raise FileError(f"{file}: only a .cvx model takes data")
    return _read_standard_file(file)


def _read_standard_file(path: str) -> Problem:
    file = _core.ProblemFile(path)
    for warning in file.warnings:
        warn(warning)
    program = file.program
    lower, upper = (side if len(side) else None for side in (program.lower, program.upper))
    crossed = lower is not None and upper is not None and bool((lower > upper).any())
    whole = [(index,) for index in program.integers] or False
    x = Variable(len(program.q), "x", bounds=[lower, None if crossed else upper], integer=whole)
    x.entry_names = file.variable_names  # type: ignore[attr-defined]
    cost = stated_objective(vexity, program, x)
    constraints = StatedCones(vexity, program, x).constraints + ([x <= upper] if crossed else [])
    return Problem(Maximize(-cost) if file.maximize else Minimize(cost), constraints)


class _Model:
    """An interpreted model. It is pickled as its text and its data."""

    def __init__(self, path: str, text: bytes, values: dict[str, Constant], named_alone: list[str]) -> None:
        self._state = path, text, values, named_alone
        data = {name: (value._node, value.ndim) for name, value in values.items()}
        self.maximizes, objective, self.statements, leaves, self.warnings = _core.interpret_model(
            path, text, data, named_alone
        )
        self.nodes = [objective, *(side for statement in self.statements for side in (statement.left, statement.right))]
        self.variables = [_ModelVariable(self, number, *found) for number, found in enumerate(leaves)]

    def _parts(self) -> Iterable[Any]:
        return self.variables

    def __reduce__(self) -> Reduced:
        return stored("model", *self._state, [(x.id, x.value) for x in self.variables])


@restores("model")
def _restore_model(path: str, text: bytes, values: Any, named_alone: list[str], leaves: list[Any]) -> _Model:
    model = _Model(path, text, values, named_alone)
    for variable, (id, value) in zip(model.variables, leaves, strict=True):
        variable.id, variable.value = id, value
    return model


class _ModelVariable(Variable):
    def __init__(self, model: _Model, number: int, leaf: _core.Leaf, rank: int) -> None:
        self.shape = (leaf.node.rows, leaf.node.cols)[:rank]
        self._attributes = {}
        self._origin = model, number
        self._adopt(leaf)

    def __reduce__(self) -> Reduced:
        return stored("variable of model", *self._origin)


restores("variable of model")(lambda model, number: model.variables[number])


@recorded
def part_of_model(model: _Model, number: int) -> Expression:
    node = model.nodes[number]
    return Expression(
        node, () if node.rows == node.cols == 1 else (node.rows,) if node.cols == 1 else (node.rows, node.cols)
    )


def _read_model(path: str, data: Mapping[str, Any] | Path | None, keywords: dict[str, Any]) -> Problem:
    files = [os.fspath(data)] if isinstance(data, str | os.PathLike) else []
    given = (dict(data) if isinstance(data, Mapping) else {}) | keywords
    texts = {name: os.fspath(value) for name, value in given.items() if isinstance(value, str | os.PathLike)}
    text = _core.read_text(path)
    found, warnings = _core.read_data(path, text, files, [f"{name}={value}" for name, value in texts.items()])
    values = {name: _constant(node, rank) for name, (node, rank) in found.items()}
    for name in given.keys() - texts.keys():
        values[name] = Constant(np.array(given[name]) if isinstance(given[name], list) else given[name])
    model = _Model(path, text, values, list(given))
    for warning in warnings + model.warnings:
        warn(warning)
    objective = (Maximize if model.maximizes else Minimize)(part_of_model(model, 0))
    return Problem(objective, [_constraint(model, index) for index in range(len(model.statements))])


def _constant(node: _core.Node, rank: int) -> Constant:
    constant = Constant(0)
    constant._node, constant.shape = node, ((), (node.rows * node.cols,), (node.rows, node.cols))[rank]
    if rank == 1:
        constant._node = _core.reshaped(node, constant.shape)
    return constant


def _constraint(model: _Model, index: int) -> Constraint:
    statement = model.statements[index]
    left, right = part_of_model(model, 2 * index + 1), part_of_model(model, 2 * index + 2)
    columns = left.reshape((statement.left.rows, statement.left.cols)) if statement.relation.isidentifier() else left
    constraint: Constraint
    match statement.relation:
        case "==":
            constraint = Equality(left, right)
        case "<=":
            constraint = Inequality(left, right)
        case ">=":
            constraint = Inequality(right, left)
        case "second_order":
            constraint = SOC(columns[0], columns[1:])
        case "rotated_second_order":
            constraint = RSOC(columns[0], columns[1], columns[2:])
        case "exponential":
            constraint = ExpCone(columns[0], columns[1], columns[2])
        case "power":
            constraint = PowCone3D(columns[0], columns[1], columns[2], statement.exponent)
        case _:
            constraint = SymmetricPSD(columns)
    return constraint.set_label(statement.name or None)


class SymmetricPSD(PSD):
    """In the model language, a semidefinite matrix must also be symmetric."""

    def _cone_of(self, matrix: Expression) -> _core.Statement:
        return _core.psd(matrix._node)
