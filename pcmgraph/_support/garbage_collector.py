"""Pause Python's garbage collector while very many small objects are made.

The collector would otherwise search the growing heap again and again for reference cycles, which
this work never makes. The pause holds for the whole process, so threads share one count: the
first to enter switches the collector off, and the last to leave puts it back as it was.
"""

import gc
import threading
from contextlib import ContextDecorator


class _Pause(ContextDecorator):
    """The one pause that all threads share. A generator would cost a small solve 3% more."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._count = 0
        self._was_enabled = False

    def __enter__(self) -> None:
        with self._lock:
            if self._count == 0:
                self._was_enabled = gc.isenabled()
                gc.disable()
            self._count += 1

    def __exit__(self, *exception: object) -> None:
        with self._lock:
            self._count -= 1
            if self._count == 0 and self._was_enabled:
                gc.enable()


_PAUSE = _Pause()


def collector_paused() -> _Pause:
    """Put off garbage collection until the block, or the decorated function, ends."""
    return _PAUSE
