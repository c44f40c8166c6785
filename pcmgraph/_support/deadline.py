"""Time limits for work that can run very long, such as exact algebra and branch and bound."""

import ctypes
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from pcmgraph._support.messages import Message, Wording
from pcmgraph.errors import InputError, LimitError

_Result = TypeVar("_Result")

# Work that is late gets this many seconds to call `check` itself, before it is interrupted.
_GRACE = 0.2
# Python drops an interruption that arrives in a finalizer, so it is sent up to this many times.
_INTERRUPTIONS = 10


class _TimeUp(BaseException):
    """Interrupts late work. It is no `Exception`, so that ``except Exception`` lets it pass."""


class Deadline:
    """The moment, `seconds` from now, at which work has to stop."""

    def __init__(self, seconds: float) -> None:
        if not (isinstance(seconds, int | float) and seconds >= 0):
            raise InputError(f"time_limit is {seconds!r:.40}. Give a number of seconds, 0 or more.")
        self._seconds = float(min(seconds, threading.TIMEOUT_MAX / 2))  # a lock waits no longer
        self._end = time.monotonic() + self._seconds

    @property
    def passed(self) -> bool:
        """Whether the time is up."""
        return time.monotonic() >= self._end

    @property
    def seconds_left(self) -> float:
        """The time that is left, and never less than 0."""
        return max(self._end - time.monotonic(), 0.0)

    def check(self) -> None:
        """Raise `LimitError` if the time is up."""
        if self.passed:
            raise self._error()

    def enforce(self, work: Callable[[], _Result]) -> _Result:
        """Call `work`, and interrupt it as Ctrl-C would if it misses the deadline.

        One call into sympy can take hours, and has no place for a `check`. So a second thread
        waits for the deadline, and then raises an exception in this one. Unlike a signal, that
        works on any thread and any system, and leaves the program's own alarms alone.
        """
        worker, working = ctypes.c_ulong(threading.get_ident()), threading.Lock()

        def watch() -> None:
            for _ in range(_INTERRUPTIONS):
                if working.acquire(timeout=self.seconds_left + _GRACE) or not working.locked():
                    return
                ctypes.pythonapi.PyThreadState_SetAsyncExc(worker, ctypes.py_object(_TimeUp))

        watcher = threading.Thread(target=watch, name="pcmgraph time limit", daemon=True)
        working.acquire()
        try:
            try:
                with suppress(RuntimeError):  # where no thread can start, the checks remain
                    watcher.start()
                return work()
            finally:
                working.release()
                if watcher.is_alive():
                    watcher.join()  # an interruption that is on its way arrives here at the latest
        except _TimeUp:
            raise self._error() from None

    def _error(self) -> LimitError:
        return LimitError(
            Message(
                f"The work passed its time limit of {self._seconds:g} s. Raise ",
                Wording("time_limit", "--time-limit"),
                ", or work in floating point.",
            )
        )
