"""Progress reports for long work."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Report = Callable[[int, int], object]
"""Called with the amount of work done and the total."""

_QUIET_SECONDS = 1.0
_REDRAW_SECONDS = 0.1
_BAR_WIDTH = 30


def silent(done: int, total: int) -> None:
    """The report that tells nobody."""


@contextmanager
def reporting(progress: bool | Report, unit: str) -> Iterator[Report]:
    """Turn a user's `progress` argument into a function to call."""
    if callable(progress):
        yield progress
    elif progress and sys.stderr is not None and sys.stderr.isatty():
        bar = _Bar(unit)
        try:
            yield bar.draw
        finally:
            bar.erase()
    else:
        yield silent


class _Bar:
    """A line on standard error that appears only once the work has proved slow."""

    def __init__(self, unit: str) -> None:
        self._unit = unit
        self._due = time.monotonic() + _QUIET_SECONDS
        self._line = ""

    def draw(self, done: int, total: int) -> None:
        if time.monotonic() >= self._due:
            self._due = time.monotonic() + _REDRAW_SECONDS
            filled = "#" * (_BAR_WIDTH * done // max(total, 1))
            self._line = f"[{filled:<{_BAR_WIDTH}}] {done:,} of {total:,} {self._unit}"
            print(f"\r{self._line}", end="", file=sys.stderr, flush=True)

    def erase(self) -> None:
        if self._line:
            print(f"\r{' ' * len(self._line)}\r", end="", file=sys.stderr, flush=True)
