"""A mixed-integer second-order cone program, stated for SCIP in the forms that its handler of cones recognizes."""

import math
from typing import Any

import numpy as np
from cone_data import ConeData, Kind
from pyscipopt import Model, quicksum


def scip_model(data: ConeData) -> Any:
    model = Model()
    model.hideOutput()
    integers = set(data.integers)
    x = [
        model.addVar(
            vtype="I" if j in integers else "C",
            lb=data.lower[j] if math.isfinite(data.lower[j]) else None,
            ub=data.upper[j] if math.isfinite(data.upper[j]) else None,
            obj=data.q[j],
        )
        for j in range(len(data.q))
    ]
    model.addObjoffset(data.r)
    A = data.A.tocsr()

    def terms(row: Any) -> Any:
        return quicksum(value * x[j] for j, value in zip(row.indices, row.data, strict=True) if value != 0)

    def entry(row: Any, constant: float, lower: float | None) -> Any:
        """An entry of a cone, as a multiple of one variable."""
        row.eliminate_zeros()
        if constant == 0 and row.nnz == 1:
            if lower is not None:
                model.addCons(-terms(row) >= lower)
            return -terms(row)
        variable = model.addVar(lb=lower)
        model.addCons(variable + terms(row) == constant)
        return variable

    for cone in data.cones:
        if cone.kind in (Kind.ZERO, Kind.NONNEGATIVE):
            for i in cone.rows:
                model.addCons(terms(A[i]) == data.b[i] if cone.kind == Kind.ZERO else terms(A[i]) <= data.b[i])
            continue
        first, second = cone.rows[:2]
        # The file's rotated cone (u, v, w) arrives as (u + v, u - v, w), up to a factor.
        is_rotated = len(cone.rows) > 2 and A[first].nnz > 0 and (abs(A[first]) != abs(A[second])).nnz == 0
        rest = [entry(A[i], data.b[i], None) for i in cone.rows[2 if is_rotated else 1 :]]
        if is_rotated:
            u, v = (
                entry(
                    (A[first] + sign * A[second]) / np.sqrt(2), (data.b[first] + sign * data.b[second]) / np.sqrt(2), 0
                )
                for sign in (1, -1)
            )
            model.addCons(quicksum(w * w for w in rest) <= 2 * u * v)
        else:
            t = entry(A[first], data.b[first], 0)
            model.addCons(quicksum(w * w for w in rest) <= t * t)
    return model
