"""The progress of a batch."""

import sys
import time
from collections.abc import Callable

Progress = bool | Callable[[int, int], None] | None

_SECONDS_BEFORE_SHOWN = 1.0


class ProgressLine:
    """Reports how many rounds have finished: to a function, or on a line of standard error.

    By default the line appears once a batch has taken a while, and only in a terminal or a notebook.
    """

    def __init__(self, progress: Progress, total: int) -> None:
        is_watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
        self._function = progress if callable(progress) else None
        self._is_on = bool(progress) or (progress is None and is_watched)
        self._total = total
        self._start = time.monotonic()
        self._delay = _SECONDS_BEFORE_SHOWN if progress is None else 0
        self._is_shown = False

    def report(self, finished: int) -> None:
        seconds = time.monotonic() - self._start
        if self._function is not None:
            self._function(finished, self._total)
        elif self._is_on and seconds >= self._delay:
            self._is_shown = True
            print(f"\r{finished} of {self._total} rounds in {seconds:.0f} s", end="", file=sys.stderr, flush=True)

    def __enter__(self) -> Callable[[int], None] | None:
        return self.report if self._is_on else None

    def __exit__(self, error: object, *details: object) -> None:
        if error is None:
            self.report(self._total)
        if self._is_shown:
            print(file=sys.stderr)
