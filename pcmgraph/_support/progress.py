"""Tell the user about long work: a progress bar, and notices of why the work is slow.

All of it goes to standard error, so that it never mixes with a program's output.
"""

import sys
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext, suppress
from typing import ClassVar

Report = Callable[[int, int], object]
"""A function that is called with the amount of work done so far, and the total."""

_QUIET_SECONDS = 1.0
_REDRAW_SECONDS = 0.1
_BAR_WIDTH = 30


def silent(done: int, total: int) -> None:
    """The `Report` that shows nothing."""


def reporting(progress: bool | Report, unit: str) -> AbstractContextManager[Report]:
    """Turn a user's `progress` argument into a `Report`, for the length of a `with` block.

    A function is used as it is. True gives a bar that counts in `unit`, such as "matrices", if
    standard error is a terminal.
    """
    if callable(progress):
        return nullcontext(progress)
    return _Bar(unit) if progress and _is_terminal() else nullcontext(silent)


def tell_terminal(notice: str) -> None:
    """Show a line to a user who is waiting at a terminal. A file or a pipe gets nothing."""
    if _is_terminal():
        _Bar.erase()
        _write(f"{notice}\n")


def advise(advice: str) -> None:
    """Give advice that is worth having in a notebook or a log too.

    It is a warning of the logger "pcmgraph", which Python prints on standard error unless the
    program has set up logging. Unlike `warnings.warn`, that cannot be turned into an error.
    """
    import logging  # few runs need it, and the command line starts sooner without it

    _Bar.erase()
    logging.getLogger("pcmgraph").warning(advice)


class _Bar(AbstractContextManager[Report]):
    """A line that appears once the work has taken a second, and is erased when the work ends."""

    _width_shown: ClassVar[int] = 0
    """The length of the line that is on the terminal, which all bars share."""

    def __init__(self, unit: str) -> None:
        self._unit = unit
        self._next_draw = time.monotonic() + _QUIET_SECONDS
        self._was_drawn = False

    def __enter__(self) -> Report:
        return self._draw

    def __exit__(self, *exception: object) -> None:
        if self._was_drawn:  # quick work inside slow work must leave the slow work's bar alone
            self.erase()

    def _draw(self, done: int, total: int) -> None:
        if time.monotonic() >= self._next_draw:
            self._next_draw = time.monotonic() + _REDRAW_SECONDS
            filled = "#" * (_BAR_WIDTH * done // max(total, 1))
            line = f"[{filled:<{_BAR_WIDTH}}] {done:,} of {total:,} {self._unit}"
            _write(f"\r{line}")
            self._was_drawn, _Bar._width_shown = True, len(line)

    @staticmethod
    def erase() -> None:
        if _Bar._width_shown:
            _write(f"\r{' ' * _Bar._width_shown}\r")
            _Bar._width_shown = 0


def _is_terminal() -> bool:
    try:
        return sys.stderr.isatty()
    except (AttributeError, ValueError):  # there is no standard error, or it is closed
        return False


def _write(text: str) -> None:
    with suppress(OSError, ValueError):  # a terminal that has gone must not stop the work
        sys.stderr.write(text)
        sys.stderr.flush()
