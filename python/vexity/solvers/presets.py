"""Vexity's tolerance and limits under the names that other solvers have for them."""

import math
from typing import Any

from vexity import _core

FIRST_ORDER = ("SCS", "OSQP", "COSMO", "MPAX", "PDCS", "PDLP", "PROXQP", "QPALM")
FIRST_ORDER_TOLERANCE = 1e-5
"""By default, the answers of those are checked to this. It is what CVXPY asks of them."""

_MARGIN = 0.1
"""A solver measures its errors in its own way, so it is asked for this share of the tolerance."""

_MOST_OSQP_ITERATIONS = 100_000
"""CVXPY allows a tenth of that, for a tolerance without the margin."""

_NESTED = {"CPLEX": "cplex_params", "MOSEK": "mosek_params"}

# For each solver: its tolerances with the least value at which each still works, its time limit, and its relative gap.
_NAMES: dict[str, tuple[dict[str, float], str | None, str | None]] = {
    "GUROBI": (
        {"FeasibilityTol": 1e-9, "OptimalityTol": 1e-9, "BarConvTol": 0, "BarQCPConvTol": 1e-10},
        "TimeLimit",
        "MIPGap",
    ),
    "CPLEX": (
        {
            "simplex.tolerances.feasibility": 1e-9,
            "simplex.tolerances.optimality": 1e-9,
            "barrier.convergetol": 1e-12,
            "barrier.qcpconvergetol": 1e-10,
        },
        "timelimit",
        "mip.tolerances.mipgap",
    ),
    "MOSEK": (
        {f"MSK_DPAR_INTPNT_{kind}TOL_{name}": 0 for kind in ("", "CO_") for name in ("PFEAS", "DFEAS", "REL_GAP")},
        "MSK_DPAR_OPTIMIZER_MAX_TIME",
        "MSK_DPAR_MIO_TOL_REL_GAP",
    ),
    "CLARABEL": ({"tol_feas": 0, "tol_gap_abs": 0, "tol_gap_rel": 0}, "time_limit", None),
    "ECOS": ({"feastol": 0, "abstol": 0, "reltol": 0}, None, None),
    "SCS": ({"eps_abs": 0, "eps_rel": 0}, "time_limit_secs", None),
    "OSQP": ({"eps_abs": 0, "eps_rel": 0}, "time_limit", None),
}


def merged(name: str, options: _core.Options, given: dict[str, Any]) -> dict[str, Any]:
    """The arguments for CVXPY's `solve`. What the user has given takes precedence."""
    tolerances, time_limit, gap = _NAMES.get(name, ({}, None, None))
    own: dict[str, Any] = {key: max(_MARGIN * options.tolerance, least) for key, least in tolerances.items()}
    if "eps" in given:
        own = {}
    if name == "OSQP":
        own["max_iter"] = _MOST_OSQP_ITERATIONS
    if time_limit is not None and math.isfinite(options.time_limit):
        own[time_limit] = options.time_limit
    if gap is not None:
        own[gap] = options.mip_gap
    if name in _NESTED:
        return given | {_NESTED[name]: own | given.get(_NESTED[name], {})}
    # Gurobi's names ignore case.
    return {key: value for key, value in own.items() if key.lower() not in map(str.lower, given)} | given


def bound_of(name: str, problem: Any, offset: float) -> float:
    """What the search has proved of the optimum. CVXPY has no common place for it."""
    details = problem.solver_stats.extra_stats
    if name == "GUROBI" and details is not None:
        return float(details.ObjBound + offset)
    if name == "CPLEX" and details is not None:
        return float(details.solution.MIP.get_best_objective() + offset)
    return float(problem.value) if problem.status == "optimal" else -math.inf
