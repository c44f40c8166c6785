"""Time limits."""

import time

from pcmgraph.errors import InputError, LimitError


class Deadline:
    """The moment, `seconds` from now, at which work has to stop."""

    def __init__(self, seconds: float) -> None:
        if not (isinstance(seconds, int | float) and seconds >= 0):
            raise InputError(f"time_limit is {seconds!r:.40}. Give a number of seconds, 0 or more.")
        self._seconds = seconds
        self._end = time.monotonic() + seconds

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
            raise LimitError(
                f"The work passed its time limit of {self._seconds:g} s. Raise time_limit "
                "(on the command line: --time-limit), or work in floating point."
            )
