"""The exceptions and warnings, under CVXPY's names. Bad shapes and bad numbers raise the built-in ValueError."""

import linecache
import os
import sys
import warnings

__all__ = [
    "CvxpyDeprecationWarning",
    "DCPError",
    "DGPError",
    "DNLPError",
    "DPPError",
    "DQCPError",
    "FileError",
    "ParameterError",
    "SolverError",
    "disable_warnings",
    "enable_warnings",
    "warnings_enabled",
]


class SolverError(Exception):
    """No solver fits the problem, or the solver's answer did not pass the check."""


class DCPError(Exception):
    """The rules of disciplined convex programming cannot prove the problem convex."""


class DGPError(Exception):
    """The problem is not a geometric program."""


class DQCPError(Exception):
    """The rules cannot prove the problem quasiconvex."""


class DNLPError(Exception):
    """The problem needs a solver for smooth non-convex programs, which Vexity lacks."""


class DPPError(Exception):
    """Never raised: every convex problem re-solves without being compiled again."""


class ParameterError(Exception):
    """A parameter has no value."""


class FileError(OSError, ValueError):
    """A file cannot be read or written. The message starts with the file, and the line if one is at fault."""


class CvxpyDeprecationWarning(DeprecationWarning):
    """A spelling that CVXPY has deprecated."""


_PACKAGE = os.path.dirname(__file__) + os.sep
_are_warnings_on = True

Place = tuple[str, int]


def users_place() -> Place:
    """The file and the line from which the package was called."""
    frame = sys._getframe(2)
    while frame.f_back is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame = frame.f_back
    return frame.f_code.co_filename, frame.f_lineno


def located(message: str, place: Place) -> str:
    """The message after its place, with the source line below its first line, if that can be found."""
    headline, _, details = message.partition("\n")
    source = linecache.getline(*place).strip()
    return "\n".join(filter(None, [f"{place[0]}:{place[1]}: {headline}", source and f"    {source}", details]))


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warns at the user's line."""
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    if _are_warnings_on:
        warnings.warn(message, category, stacklevel=level)


def disable_warnings() -> None:
    global _are_warnings_on
    _are_warnings_on = False


def enable_warnings() -> None:
    global _are_warnings_on
    _are_warnings_on = True


def warnings_enabled() -> bool:
    return _are_warnings_on
