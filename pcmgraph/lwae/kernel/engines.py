"""The two ways to run the kernel, and the choice between them."""

from collections.abc import Callable
from functools import cache
from threading import Lock
from typing import Any, NamedTuple

import numpy as np

from pcmgraph.lwae.kernel import jobs
from pcmgraph.lwae.kernel.records import Job, Memory, Row

_PAIRS_WORTH_COMPILING = 10_000  # interpreted, they take about as long as loading numba
_LOADING = Lock()


class Engine(NamedTuple):
    """`jobs.advance`, and the form of the memory that it works on."""

    advance: Callable[[Memory, Job, int], int]
    row: Row
    column: Callable[[Any, str], list[Any]]
    """One field of all the records in a row."""
    adopt: Callable[[Any], Any]
    """Puts an array into the form that a `Job` holds."""
    stint: int
    """A number of pairs that it can scan within a second."""


INTERPRETED = Engine(
    jobs.advance,
    row=lambda record, count: [record() for _ in range(count)],
    column=lambda records, name: [getattr(record, name) for record in records],
    adopt=np.ndarray.tolist,
    stint=10**6,
)


def engine_for(pairs: int) -> Engine:
    """The engine that is quickest for work on so many pairs. Little work never loads numba."""
    if fastest.cache_info().currsize:
        return fastest()
    if pairs < _PAIRS_WORTH_COMPILING:
        return INTERPRETED
    with _LOADING:  # an executor's threads all arrive at once, and one of them is enough
        return fastest()


@cache
def fastest() -> Engine:
    """The compiled engine, ready to run; or without numba the interpreted one."""
    try:
        from pcmgraph.lwae.kernel import compiled
    except ImportError:
        return INTERPRETED
    if compiled.IS_DISABLED:
        return INTERPRETED
    return Engine(compiled.build(), compiled.row, compiled.column, compiled.adopt, stint=10**8)
