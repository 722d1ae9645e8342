"""Lets the library use the solvers that CVXPY has: Gurobi, CPLEX, MOSEK and the others.

Each is registered as a solver of cone programs, whose claims the library checks like those of any other. A call states
the program as a CVXPY problem in matrix form, so only CVXPY's public interface is used for the solve.
"""

import importlib.util
import math
import threading
import warnings
import weakref
from typing import Any

import numpy as np

from vexity import _core
from vexity._core import Status
from vexity.error import SolverError
from vexity.solvers import presets
from vexity.solvers.conic_form import StatedCones, stated_objective

_STATUSES = {
    "optimal": Status.optimal,
    "optimal_inaccurate": Status.inaccurate,
    "infeasible": Status.infeasible,
    "infeasible_inaccurate": Status.infeasible,
    # The library seeks a proof for either claim, and so finds out which is true.
    "infeasible_or_unbounded": Status.infeasible,
    "unbounded": Status.unbounded,
    "unbounded_inaccurate": Status.unbounded,
    "user_limit": Status.limit,
}

_NUMERICAL_FAILURE = "Try another solver"
"""CVXPY says this where a solver has run, and has ended without an answer."""


class PassedOn(dict[str, Any]):
    """The user's options for a solver. They may be any objects, so the library carries only a key to them."""


_passed_on: weakref.WeakValueDictionary[str, PassedOn] = weakref.WeakValueDictionary()
_lock = threading.RLock()
"""CVXPY is not made for threads."""


def installed() -> list[str]:
    if importlib.util.find_spec("cvxpy") is None:
        return []
    import cvxpy

    return [name for name in cvxpy.installed_solvers() if _interfaces(name)]


def _interfaces(name: str) -> list[Any]:
    from cvxpy.reductions.solvers import defines

    # DIFFCP is CVXPY's way to derivatives, which Vexity finds by itself.
    tables = () if name == "DIFFCP" else (defines.SOLVER_MAP_CONIC, defines.SOLVER_MAP_QP)
    return [table[name] for table in tables if name in table]


def connect(name: str) -> bool:
    """Makes the solver known to the library. Returns False if it is not installed."""
    with _lock:
        if name in _core.solver_names():
            return True
        if name not in installed():
            return False
        from cvxpy.reductions.solvers import defines

        interfaces = _interfaces(name)
        cones = {cone.__name__ for interface in interfaces for cone in getattr(interface, "SUPPORTED_CONSTRAINTS", ())}
        can = _core.Abilities()
        can.quadratic_objective = name in defines.SOLVER_MAP_QP or interfaces[0].supports_quad_obj()
        can.second_order, can.exponential, can.power = ("SOC" in cones), ("ExpCone" in cones), ("PowCone3D" in cones)
        can.semidefinite = bool(cones & {"PSD", "SvecPSD"})
        can.integers = any(interface.MIP_CAPABLE for interface in interfaces)
        can.absolute_tolerances = True
        _core.add_bridged_solver(name, can, name in defines.SOLVER_MAP_CONIC and interfaces[0].supports_quad_obj())
        return True


def pass_on(name: str, options: _core.Options, given: dict[str, Any], has_tolerance: bool) -> PassedOn:
    """Names the solver in the options. The caller must keep the result for as long as it uses them."""
    passed = PassedOn(given)
    _passed_on[str(id(passed))] = passed
    options.solver, options.solver_options = name, {"key": str(id(passed))}
    if not has_tolerance and name in presets.FIRST_ORDER:
        options.tolerance = presets.FIRST_ORDER_TOLERANCE
    return passed


def solve(name: str, program: _core.ConeProgram, options: _core.Options) -> _core.ConeSolution:
    """The library calls this."""
    import cvxpy

    claim = _core.ConeSolution()
    given = _passed_on.get(options.solver_options.get("key", ""), PassedOn())
    with _lock, warnings.catch_warnings():
        # The library judges the accuracy itself.
        warnings.simplefilter("ignore")
        x = cvxpy.Variable(len(program.q))
        cones = StatedCones(cvxpy, program, x)
        whole = [x[program.integers] == cvxpy.Variable(len(program.integers), integer=True)] if program.integers else []
        problem = cvxpy.Problem(cvxpy.Minimize(stated_objective(cvxpy, program, x)), cones.constraints + whole)
        try:
            problem.solve(name, verbose=options.verbose, **presets.merged(name, options, given))
        except Exception as error:
            # After a numerical failure the library tries again in other ways. That cannot mend a licence or an option.
            if _NUMERICAL_FAILURE in str(error):
                claim.remark = f"{name} ended without an answer; verbose=True shows its log"
                return claim
            raise SolverError(f"{name} failed: {error}") from error
    claim.status = _STATUSES.get(problem.status, Status.failed)
    claim.iterations = int(problem.solver_stats.num_iters or 0)
    if x.value is not None:
        claim.x = np.ascontiguousarray(x.value, np.float64)
    if program.integers:
        claim.bound = presets.bound_of(name, problem, program.r) if x.value is not None else -math.inf
    elif (z := cones.duals()) is not None:
        claim.z = z
    return claim
