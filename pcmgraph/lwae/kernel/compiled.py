"""The kernel as machine code. Importing this module needs numba, and compiles nothing."""

import hashlib
import inspect
from collections.abc import Callable
from functools import cache
from typing import Any

import numba
import numpy as np
from numba.extending import register_jitable

from pcmgraph.lwae import tolerances
from pcmgraph.lwae.kernel import cycles, heap, jobs, records, search, sweep
from pcmgraph.lwae.kernel.records import Job, Memory, allocate, new_job

IS_DISABLED = bool(numba.config.DISABLE_JIT)

_CODE = heap, cycles, search, sweep, jobs
# The kernel allocates nothing, so it needs no reference counts, and it never divides by zero.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}


def build() -> Callable[[Memory, Job, int], int]:
    """Compile `jobs.advance`, or load it from the cache. It runs without the interpreter's lock."""
    for module in _CODE:
        for function in vars(module).values():
            if inspect.isfunction(function) and function.__module__ == module.__name__:
                register_jitable(forceinline=True, **_OPTIONS)(function)

    # numba's cache watches only this file, and the variables that a function closes over.
    sources = "".join(map(inspect.getsource, (*_CODE, records, tolerances)))
    version = hashlib.sha256(sources.encode()).hexdigest()

    def advance(memory: Memory, job: Job, turns: int) -> int:
        version  # noqa: B018
        return jobs.advance(memory, job, turns)

    entry: Callable[[Memory, Job, int], int]
    try:
        entry = numba.njit(advance, nogil=True, cache=True, **_OPTIONS)
    except RuntimeError:  # there is no folder that the cache could be written to
        entry = numba.njit(advance, nogil=True, **_OPTIONS)
    ends, cells = np.zeros(0, dtype=np.int64), np.zeros((1, 0))
    entry(allocate(1, 0, row), new_job(1, ends, ends, cells, cells, adopt), 0)
    return entry


def row(record: type, count: int) -> Any:
    """A row of blank records, as a structured array."""
    return np.zeros(count, _dtype(record))


def column(structured: Any, name: str) -> list[Any]:
    """One field of all the records in a row."""
    return list(structured[name].tolist())


def adopt(array: Any) -> Any:
    """The array in the one layout that the kernel is compiled for."""
    return np.require(array, requirements=("C", "W"))


@cache
def _dtype(record: type) -> np.dtype[np.void]:
    fields = inspect.get_annotations(record).items()
    return np.dtype([(name, "u4" if kind is int else "f8") for name, kind in fields], align=True)
