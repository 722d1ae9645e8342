"""Vexity's solver as a solver of CVXPY: `problem.solve(solver=Vexity())`."""

import itertools
import math
import time
from typing import Any, ClassVar

import cvxpy
import numpy as np
import scipy.sparse
from cvxpy import settings
from cvxpy.constraints import psd
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers import utilities
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver
from cvxpy.utilities.psd_utils import TriangleKind

from vexity import _core, error
from vexity._core import ConeKind, Status
from vexity.expressions.data import Array, sparse_arrays
from vexity.problems.solution import STATUS_NAMES
from vexity.solvers.options import fall_back, library_options


class Vexity(ConicSolver):
    """Takes every cone, quadratic objectives, bounds and integers. Its options are those of Vexity's own `solve`.

    While only the numbers of a problem change, a solve reuses the workspace of the one before, and starts from its
    solution unless `warm_start` is False.
    """

    MIP_CAPABLE = True
    BOUNDED_VARIABLES = True
    SUPPORTED_CONSTRAINTS: ClassVar[list[type]] = [
        *(cvxpy.Zero, cvxpy.NonNeg, cvxpy.SOC, cvxpy.ExpCone, cvxpy.PowCone3D, psd.SvecPSD)
    ]
    MI_SUPPORTED_CONSTRAINTS = SUPPORTED_CONSTRAINTS
    EXP_CONE_ORDER: ClassVar[list[int]] = [0, 1, 2]
    PSD_TRIANGLE_KIND = TriangleKind.UPPER
    PSD_SQRT2_SCALING = True

    def name(self) -> str:
        return "VEXITY"

    def import_solver(self) -> None:
        """This module has imported it."""

    def supports_quad_obj(self) -> bool:
        return True

    def cite(self, data: Any) -> str:
        return f"@misc{{vexity, title = {{Vexity: disciplined convex programming}}, note = {{{_core.version}}}}}"

    # CVXPY compiles a problem again when the solver differs from the last one, so all of these are equal.
    def __eq__(self, other: object) -> bool:
        return type(other) is type(self)

    def __hash__(self) -> int:
        return hash(type(self))

    def apply(self, problem: Any) -> tuple[Any, Any]:
        data, inverse_data = super().apply(problem)
        data[settings.BOOL_IDX] = [int(index[0]) for index in problem.x.boolean_idx]
        data[settings.INT_IDX] = [int(index[0]) for index in problem.x.integer_idx]
        # What CVXPY gives to QP solvers has these too, and code that looks at the data may ask for them.
        data["n_eq"], data["n_ineq"] = data[self.DIMS].zero, data[self.DIMS].nonneg
        return data, inverse_data

    def solve_via_data(
        self, data: Any, warm_start: bool, verbose: bool, solver_opts: Any, solver_cache: Any = None
    ) -> tuple[_core.ConeSolution, float]:
        others = {name: value for name, value in solver_opts.items() if name != "use_quad_obj"}
        options = library_options(verbose, warm_start, others)
        fall_back(options, None, others)
        workspace = _Workspace() if solver_cache is None else solver_cache.setdefault(self.name(), _Workspace())
        start = time.perf_counter()
        try:
            return workspace.solver.solve(_cone_program(data), options), time.perf_counter() - start
        except error.SolverError as failure:
            raise cvxpy.SolverError(str(failure)) from None

    def invert(self, solution: tuple[_core.ConeSolution, float], inverse_data: Any) -> Any:
        found, seconds = solution
        status = STATUS_NAMES[found.status.name]
        attr = {
            settings.SOLVE_TIME: seconds,
            settings.NUM_ITERS: found.iterations,
            settings.EXTRA_STATS: {"bound": found.bound + inverse_data[settings.OFFSET]},
        }
        duals = {}
        if len(found.z) and found.status in (Status.optimal, Status.inaccurate, Status.infeasible):
            constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
            duals = utilities.get_dual_values(np.array(found.z), utilities.extract_dual_value, constraints)
        if status not in settings.SOLUTION_PRESENT:
            return failure_solution(status, attr, duals)
        if len(found.x) == 0:
            raise cvxpy.SolverError("Vexity stopped at a limit before it had a point")
        values = {inverse_data[self.VAR_ID]: np.array(found.x)}
        return Solution(status, found.objective + inverse_data[settings.OFFSET], values, duals, attr)


class _Workspace:
    """CVXPY keeps this in the problem, which must still pickle."""

    def __init__(self) -> None:
        self.solver = _core.RepeatedSolver()

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return _Workspace, ()


def _canonical(matrix: Any) -> tuple[Array, Array, Array]:
    columns = scipy.sparse.csc_array(matrix)
    if not columns.has_canonical_format:
        columns = columns.copy()
        columns.sum_duplicates()
    return sparse_arrays(columns)


def _cone_program(data: Any) -> _core.ConeProgram:
    dims, q = data[ConicSolver.DIMS], np.ascontiguousarray(data[settings.C], np.float64)
    cones = [(ConeKind.zero, dims.zero, 1, 0.0), (ConeKind.nonnegative, dims.nonneg, 1, 0.0)]
    for kind, sizes in ((ConeKind.second_order, dims.soc), (ConeKind.semidefinite, dims.psd)):
        cones += [(kind, int(size), len(list(equal)), 0.0) for size, equal in itertools.groupby(sizes)]
    cones.append((ConeKind.exponential, 3, dims.exp, 0.0))
    cones += [(ConeKind.power, 3, len(list(equal)), float(alpha)) for alpha, equal in itertools.groupby(dims.p3d)]

    booleans = data[settings.BOOL_IDX]
    bounds = []
    for key, absent, limit, tighter in (
        (settings.LOWER_BOUNDS, -math.inf, 0, np.maximum),
        (settings.UPPER_BOUNDS, math.inf, 1, np.minimum),
    ):
        side = np.full(len(q), absent if data.get(key) is None else data[key], np.float64)
        side[booleans] = tighter(side[booleans], limit)
        bounds.append(side)

    P = (
        scipy.sparse.triu(data[settings.P])
        if data.get(settings.P) is not None
        else scipy.sparse.csc_array((len(q),) * 2)
    )
    b = np.ascontiguousarray(data[settings.B], np.float64)
    integers = sorted({*booleans, *data[settings.INT_IDX]})
    return _core.ConeProgram(_canonical(P), q, _canonical(data[settings.A]), b, cones, bounds[0], bounds[1], integers)
