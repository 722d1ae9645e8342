"""The peers of the masses: DAQP on the condensed QP, and PIQP, OSQP and HPIPM on the QP in stages."""

from typing import Any

import casadi
import daqp
import numpy as np
import osqp
import piqp
import scipy.sparse
from control_forms import CondensedForm, StageForm
from control_loop import TOLERANCE, Controller, Report

DAQP_SOFT = 8
# DAQP takes the reciprocal of a soft limit's quadratic weight, so a purely linear penalty needs a tiny weight.
DAQP_LEAST_EXCESS_WEIGHT = 1e-6
OSQP_MOST_ITERATIONS = 20_000
# The fast mode stops at 15 iterations, which a few steps exceed.
HPIPM_MOST_ITERATIONS = 50


def configure_piqp(solver: Any, tolerance: float = TOLERANCE) -> None:
    settings = solver.settings
    settings.eps_abs = settings.eps_rel = settings.eps_duality_gap_abs = settings.eps_duality_gap_rel = tolerance
    settings.compute_timings = settings.preconditioner_reuse_on_update = True


def piqp_report(solver: Any) -> Report:
    info = solver.result.info
    return Report(info.status == piqp.PIQP_SOLVED, info.iter, info.update_time + info.solve_time)


def daqp_report(outcome: tuple[np.ndarray, float, int, dict[str, Any]]) -> Report:
    _, _, flag, info = outcome
    return Report(flag > 0, info["iterations"], info["solve_time"])


def compiled_osqp(P: Any, q: np.ndarray, A: Any, lower: np.ndarray, upper: np.ndarray) -> Any:
    """The solver inside OSQP's Python wrapper. The wrapper takes longer to pack a result than a small solve does."""
    wrapper = osqp.OSQP()
    settings = {"max_iter": OSQP_MOST_ITERATIONS, "warm_starting": True}
    wrapper.setup(P, q, A, lower, upper, eps_abs=TOLERANCE, eps_rel=TOLERANCE, verbose=False, **settings)
    return wrapper._solver


def osqp_report(solver: Any) -> Report:
    info = solver.info
    return Report(info.status_val == osqp.SolverStatus.OSQP_SOLVED, info.iter, info.update_time + info.solve_time)


def osqp_limits(limits: np.ndarray) -> np.ndarray:
    infinity = osqp.constant("OSQP_INFTY")
    return limits.clip(-infinity, infinity)


class Daqp(Controller):
    """Starts from the last active set. Soft limits are DAQP's own, and need no slacks."""

    def __init__(self, form: CondensedForm) -> None:
        self.form, self.model, self.changes = form, daqp.Model(), form.parts(form.changing)
        design, sense = form.plant.design, np.zeros(len(form.bupper), dtype=np.intc)
        if design.excess_price:
            sense[form.state_rows] = DAQP_SOFT
        self.model.setup(**form.parts(), sense=sense)
        self.model.settings = {"primal_tol": TOLERANCE}
        if design.excess_price:
            weight = design.excess_weight or DAQP_LEAST_EXCESS_WEIGHT
            reciprocals, prices = np.full(len(sense), 1 / weight), np.full(len(sense), design.excess_price / 2)
            self.model.soft_weights(reciprocals, reciprocals, prices, prices)

    def solve(self, step: int, state: np.ndarray) -> np.ndarray:
        self.form.refresh(step, state)
        self.model.update(**self.changes)
        self.outcome = self.model.solve()
        return self.outcome[0][: self.form.inputs]

    def report(self) -> Report:
        return daqp_report(self.outcome)


class Piqp(Controller):
    """The multistage backend. PIQP has no warm start."""

    def __init__(self, form: StageForm, tolerance: float = TOLERANCE) -> None:
        self.form, self.solver, self.changes = form, piqp.SparseSolver(), form.parts(form.changing)
        configure_piqp(self.solver, tolerance)
        self.solver.settings.kkt_solver = piqp.KKTSolver.sparse_multistage
        self.solver.setup(**form.parts())

    def solve(self, step: int, state: np.ndarray) -> np.ndarray:
        self.form.refresh(step, state)
        self.solver.update(**self.changes)
        self.solver.solve()
        return self.solver.result.x[: self.form.inputs]

    def report(self) -> Report:
        return piqp_report(self.solver)


class Osqp(Controller):
    """Starts from the last solution. The rows are the dynamics, the rows of G, and the bounds."""

    def __init__(self, form: StageForm) -> None:
        self.form = form
        bounded = np.isfinite(form.x_l) | np.isfinite(form.x_u)
        rows = scipy.sparse.vstack([form.A, form.G, scipy.sparse.eye(len(form.c), format="csr")[bounded]], format="csc")
        rows.sort_indices()
        self.lower = osqp_limits(np.concatenate([form.b, form.h_l, form.x_l[bounded]]))
        self.upper = osqp_limits(np.concatenate([form.b, form.h_u, form.x_u[bounded]]))
        self.solver = compiled_osqp(form.P, form.c, rows, self.lower, self.upper)
        self.cost = form.c if "c" in form.changing else None
        self.dynamics = np.flatnonzero(rows.indices < len(form.b)).astype(np.intc) if "A" in form.changing else None
        # Only the limits of the first stage change. Each pair is a view to write and a view to read.
        self.copies = [(limits[: form.states], form.b[: form.states]) for limits in (self.lower, self.upper)]
        if "h_l" in form.changing:
            first = slice(len(form.b), len(form.b) + form.inputs)
            self.copies += [(self.lower[first], form.h_l[: form.inputs]), (self.upper[first], form.h_u[: form.inputs])]

    def solve(self, step: int, state: np.ndarray) -> np.ndarray:
        self.form.refresh(step, state)
        for target, source in self.copies:
            target[:] = source
        self.solver.update_data_vec(self.cost, self.lower, self.upper)
        if self.dynamics is not None:
            self.solver.update_data_mat(None, None, self.form.A.data, self.dynamics)
        self.solver.solve()
        return self.solver.solution.x[: self.form.inputs]

    def report(self) -> Report:
        return osqp_report(self.solver)


class Hpipm(Controller):
    """Through CasADi, which reads the form's arrays in place. It takes no form with rows in G."""

    def __init__(self, form: StageForm) -> None:
        self.form, horizon = form, form.horizon
        accuracy = {f"res_{part}_max": TOLERANCE for part in "gbdm"}
        options = {
            "N": horizon,
            "nx": [0] + [form.states] * horizon,
            "nu": [form.inputs] * horizon + [0],
            "ng": [0] * (horizon + 1),
            "hpipm": {"mode": "speed", "iter_max": HPIPM_MOST_ITERATIONS} | accuracy,
            "error_on_fail": False,
        }
        patterns = {
            name: casadi.Sparsity(*matrix.shape, matrix.indptr.tolist(), matrix.indices.tolist())
            for name, matrix in (("h", form.P), ("a", form.A))
        }
        self.conic = casadi.conic("masses", "hpipm", patterns, options)
        # A buffer of the solver itself reads its arguments only once. Inside another function, it reads them each time.
        self.arrays = {"h": form.P.data, "g": form.c, "a": form.A.data, "lba": form.b, "uba": form.b}
        self.arrays |= {"lbx": form.x_l, "ubx": form.x_u}
        symbols = {name: casadi.MX.sym(name, self.conic.sparsity_in(name)) for name in self.conic.name_in()}
        self.function = casadi.Function("step", list(symbols.values()), self.conic.call(list(symbols.values())))
        self.buffer, self.evaluate = self.function.buffer()
        # The interface reads and writes even the optional arrays, so all are given.
        for index, name in enumerate(symbols):
            self.buffer.set_arg(index, self.arrays.setdefault(name, np.zeros(self.conic.nnz_in(name))).data)
        for index, name in enumerate(self.conic.name_out()):
            self.buffer.set_res(index, self.arrays.setdefault(name, np.zeros(self.conic.nnz_out(name))).data)
        self.first_input = self.arrays["x"][: form.inputs]

    def solve(self, step: int, state: np.ndarray) -> np.ndarray:
        self.form.refresh(step, state)
        self.evaluate()
        return self.first_input

    def report(self) -> Report:
        stats = self.buffer.stats()
        return Report(stats["success"], stats["iter_count"], stats["t_wall_solver"])
