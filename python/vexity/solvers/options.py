"""From the arguments of `solve` to the library's options."""

import os
from typing import Any

from vexity import _core, settings
from vexity.error import warn
from vexity.solvers import bridge

_OWN_OPTIONS = {
    "tolerance": float,
    "max_iterations": int,
    "time_limit": float,
    "threads": int,
    "mip_gap": float,
    "max_nodes": int,
    "presolve": bool,
}

_WITHOUT_EFFECT = ("requires_grad", "enforce_dpp", "ignore_dpp", "canon_backend", "bibtex", "nlp", "solver_path")
"""CVXPY needs these. Here every solution has derivatives, and every problem compiles once."""

_SYNONYMS = {
    **dict.fromkeys(("timelimit", "time_limit_secs", "time_limit_sec", "maximumseconds"), "time_limit"),
    **dict.fromkeys(("mipgap", "mip_rel_gap", "allowablefractiongap"), "mip_gap"),
}
"""Limits of other solvers that carry over to ours, since a search might not end without them."""

_default_threads = 1


def set_num_threads(num_threads: int) -> None:
    """The number of threads of a solve that names none. With -1 it is the number of cores."""
    global _default_threads
    _default_threads = num_threads if num_threads > 0 else os.cpu_count() or 1


def get_num_threads() -> int:
    return _default_threads


def installed_solvers() -> list[str]:
    """Vexity's own, HiGHS, and those of CVXPY if that is installed."""
    own = [settings.VEXITY] + [settings.HIGHS] * ("highs" in _core.solver_names())
    return list(dict.fromkeys(own + bridge.installed()))


def _as_text(value: Any) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def library_options(verbose: bool, warm_start: bool, given: dict[str, Any]) -> _core.Options:
    """Takes Vexity's own options out of `given`."""
    options = _core.Options()
    options.verbose, options.warm_start, options.threads = bool(verbose), bool(warm_start), _default_threads
    for name, kind in _OWN_OPTIONS.items():
        # HiGHS and others have a `presolve` of their own, which is a word.
        if name in given and not isinstance(given[name], str):
            value = given.pop(name)
            if value is not None:
                setattr(options, name, kind(value))
    options.solver_options = {name: _as_text(value) for name, value in given.pop("solver_options", {}).items()}
    return options


def fall_back(options: _core.Options, absent: str | None, foreign: dict[str, Any]) -> None:
    """Warns once that a solver, or options that are not Vexity's, are passed over."""
    for name in [name for name in foreign if name.lower() in _SYNONYMS]:
        setattr(options, _SYNONYMS[name.lower()], float(foreign.pop(name)))
    reasons = [f"the solver {absent} is not installed, so Vexity's own solves the problem"] if absent else []
    if foreign:
        reasons.append(f"these options are not Vexity's, and have no effect: {', '.join(foreign)}")
    if reasons:
        warn("; ".join(reasons))


class Request:
    """The arguments of a solve."""

    def __init__(
        self,
        solver: Any = None,
        warm_start: bool = True,
        verbose: bool = False,
        *,
        gp: bool = False,
        qcp: bool = False,
        **given: Any,
    ) -> None:
        self.given = {"solver": solver, "warm_start": warm_start, "verbose": verbose, "gp": gp, "qcp": qcp} | given
        self.gp, self.qcp = bool(gp), bool(qcp)
        if solver is not None and not isinstance(solver, str):
            raise TypeError(f"a solver is given by its name, such as 'GUROBI', but is {solver!r}")
        name = solver and solver.upper()
        has_tolerance = given.get("tolerance") is not None
        others = {key: value for key, value in given.items() if key not in _WITHOUT_EFFECT}
        self.options = options = library_options(verbose, warm_start, others)
        options.quasiconvex = self.qcp
        if name in (None, settings.VEXITY, "BUILTIN"):
            options.solver = "builtin" if name == "BUILTIN" else ""
            fall_back(options, None, others)
        elif name == settings.HIGHS and "highs" in _core.solver_names():
            others |= others.pop("highs_options", {})
            options.solver = "highs"
            options.solver_options |= {key: _as_text(value) for key, value in others.items()}
        elif bridge.connect(name):
            self._passed_on = bridge.pass_on(name, options, others, has_tolerance)
        else:
            options.solver_options = {}
            fall_back(options, name, others)
        options.validate()

    def compiles_as(self, other: "Request") -> bool:
        return (self.options.solver, self.gp, self.qcp) == (other.options.solver, other.gp, other.qcp)
