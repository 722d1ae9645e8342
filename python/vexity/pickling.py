"""The format of pickles.

Every object is stored as a call of `restore`, with the version of the format, the name of its kind, and plain data.
So a pickle names nothing else in the package, and classes may move. An expression is stored as the calls of public
functions that built it.
"""

import copy
import itertools
import os
import pickle
from collections.abc import Callable
from typing import Any, Self, TypeVar

FORMAT_VERSION = 1

Reduced = tuple[Callable[..., Any], tuple[Any, ...]]
Restorer = TypeVar("Restorer", bound=Callable[..., Any])

_restorers: dict[str, Callable[..., Any]] = {}


def restores(kind: str) -> Callable[[Restorer], Restorer]:
    def register(restorer: Restorer) -> Restorer:
        _restorers[kind] = restorer
        return restorer

    return register


def stored(kind: str, *state: Any) -> Reduced:
    """What `__reduce__` returns."""
    return restore, (FORMAT_VERSION, kind, *state)


def restore(version: int, kind: str, *state: Any) -> Any:
    if version > FORMAT_VERSION:
        raise pickle.UnpicklingError(
            f"this pickle has format version {version}, but this Vexity reads up to {FORMAT_VERSION}; upgrade Vexity"
        )
    return _restorers[kind](*state)


def _start_ids() -> None:
    # A random start keeps the ids of different processes apart.
    global _ids
    _ids = itertools.count(int.from_bytes(os.urandom(7)))


_ids = itertools.count()
_start_ids()
os.register_at_fork(after_in_child=_start_ids)


def new_id() -> int:
    return next(_ids)


class Identified:
    """A leaf or a constraint. Its `id` survives pickling, so a solution from another process knows it.

    A deep copy is another object, and gets another id.
    """

    id: int

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        state: Any = self.__reduce__()[1]
        twin: Self = restore(*copy.deepcopy(state, memo))
        twin.id = new_id()
        return twin
