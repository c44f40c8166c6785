"""Work on a stack of matrices in chunks: one after another, on threads, or on any executor.

A stack is an array of shape (N, n, n). Cutting it into chunks keeps the working memory small, lets
the stack be a file on disk, and gives progress reports and Ctrl-C a turn. The chunks' results are
put together in order, so they do not depend on how many workers there are.
"""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import closing
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pcmgraph._support.arguments import whole_number
from pcmgraph._support.arrays import frozen
from pcmgraph._support.progress import Report, reporting
from pcmgraph.errors import InputError

Array = NDArray[Any]
Work = Callable[..., Sequence[Array]]
"""A function ``work(start, *chunks)``. It gets the index in the stack at which its chunk starts,
and that chunk of each input. It returns arrays that have a row for each matrix of the chunk. An
executor may have to pickle it."""

_CELLS_IN_A_CHUNK = 2**17  # 1 MB of floats
_CELLS_IN_A_TASK = 2**20  # the chunk for a user's executor, which may send it over a network


def in_chunks(
    work: Work,
    inputs: Sequence[Array],
    workers: int | None,
    executor: Executor | None,
    progress: bool | Report,
    suits_threads: Callable[[], bool] = lambda: True,
) -> list[Array]:
    """What `work` would return for the whole of `inputs`, as read-only arrays.

    Args:
        work: The work on one chunk. For an empty stack, it is called once with empty chunks.
        inputs: The stack, and any other arrays that have a row for each matrix.
        workers, executor, progress: The user's arguments, as in `solve_many`.
        suits_threads: Says whether `work` releases the interpreter's lock, without which threads
            gain nothing. It is a function because the answer may need numba to be loaded.
    """
    count, n, _ = inputs[0].shape
    workers = _cores() if workers is None else whole_number("workers", workers, least=1)
    if not (executor is None or hasattr(executor, "submit")):
        raise InputError(f"executor is {executor!r:.40}. Give a concurrent.futures.Executor.")
    size = max((_CELLS_IN_A_CHUNK if executor is None else _CELLS_IN_A_TASK) // (n * n), 1)
    starts = range(0, max(count, 1), size)
    tasks = ((start, *(whole[start : start + size] for whole in inputs)) for start in starts)
    if executor is not None:
        chunks = _in_order(executor, work, tasks, workers)
    elif workers > 1 and count > size and suits_threads():
        chunks = _on_threads(work, tasks, workers)
    else:
        chunks = (work(*task) for task in tasks)

    results: list[Array] = []
    with reporting(progress, "matrices") as report, closing(chunks):
        for start, parts in zip(starts, chunks, strict=True):
            if start == 0:  # the first chunk shows the shapes and types of the results
                results = [np.empty((count, *part.shape[1:]), part.dtype) for part in parts]
            for result, part in zip(results, parts, strict=True):
                result[start : start + size] = part
            report(min(start + size, count), count)
    return list(map(frozen, results))


def _cores() -> int:
    """The number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _on_threads(
    work: Work, tasks: Iterator[tuple[Any, ...]], workers: int
) -> Generator[Sequence[Array], None, None]:
    """`_in_order` on new threads. After an error or Ctrl-C, it does not wait for them."""
    threads = ThreadPoolExecutor(workers)
    try:
        yield from _in_order(threads, work, tasks, workers)
    finally:
        threads.shutdown(wait=False)


def _in_order(
    executor: Executor, work: Work, tasks: Iterator[tuple[Any, ...]], workers: int
) -> Generator[Sequence[Array], None, None]:
    """Like `Executor.map`, but only a few tasks are submitted ahead, so that memory stays small."""
    pending: deque[Future[Sequence[Array]]] = deque()
    try:
        for task in tasks:
            pending.append(executor.submit(work, *task))
            if len(pending) > 2 * workers:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()
