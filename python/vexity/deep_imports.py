"""Lets imports from deep within CVXPY work, such as `from vexity.atoms.elementwise.power import power`.

CVXPY has a module for nearly every function. Where Vexity has none of that name, a stand-in offers the public names.
"""

import importlib.abc
import importlib.machinery
import sys
import types
from collections.abc import Sequence
from typing import Any

import vexity

_PACKAGES = ("atoms.elementwise", "expressions.constants", "reductions", "reductions.solvers")
_MODULES = (
    *("atoms.affine.binary_operators", "atoms.norm_nuc", "atoms.stats", "atoms.total_variation"),
    *("constraints.exponential", "constraints.finite_set", "constraints.nonpos", "constraints.power"),
    *("constraints.psd", "constraints.second_order", "constraints.zero"),
    *("expressions.constants.callback_param", "expressions.constants.constant", "expressions.constants.parameter"),
    *("expressions.leaf", "reductions.solvers.defines"),
    *("transforms.indicator", "transforms.linearize", "transforms.suppfunc"),
)
_HOMES_OF_FUNCTIONS = ("atoms", "atoms.affine", "atoms.elementwise")


class _StandIn(types.ModuleType):
    def __getattr__(self, name: str) -> Any:
        if name == "INSTALLED_SOLVERS":
            return vexity.installed_solvers()
        if name == "Leaf":
            return vexity.expressions.variable.Leaf
        if name not in vexity.__all__ and name != "indicator":
            raise AttributeError(f"module '{self.__name__}' has no attribute '{name}'")
        return vexity.transforms.functions.indicator if name == "indicator" else getattr(vexity, name)

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        """An import puts the module in its package, in place of the function of the same name."""
        return getattr(self, self.__name__.rpartition(".")[2])(*args, **kwargs)


class _Finder(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: types.ModuleType | None = None
    ) -> importlib.machinery.ModuleSpec | None:
        package, _, name = fullname.partition(".")
        home, _, last = name.rpartition(".")
        is_known = name in _PACKAGES + _MODULES or (home in _HOMES_OF_FUNCTIONS and last in vexity.atoms.__all__)
        if package != "vexity" or not is_known:
            return None
        return importlib.machinery.ModuleSpec(fullname, self, is_package=name in _PACKAGES)

    def create_module(self, spec: importlib.machinery.ModuleSpec) -> types.ModuleType:
        return _StandIn(spec.name)

    def exec_module(self, module: types.ModuleType) -> None:
        """A stand-in has no code."""


def install() -> None:
    # As the last finder, it is asked only for modules that do not exist.
    sys.meta_path.append(_Finder())
