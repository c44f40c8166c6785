"""Many matrices at once, in chunks, on threads or on any executor."""

import os
from collections import deque
from collections.abc import Generator, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from typing import Any

import numpy as np

from pcmgraph._arguments import whole_number
from pcmgraph._arrays import Floats, Ints, frozen
from pcmgraph._display import Block, Displayed, counted
from pcmgraph._progress import Report, reporting
from pcmgraph.errors import InputError
from pcmgraph.lwae.kernel.engines import INTERPRETED, engine_for
from pcmgraph.lwae.kernel.run import search_each
from pcmgraph.model.pcm import connected
from pcmgraph.model.stacks import as_stack, at_index, read_stack
from pcmgraph.model.weights import normalised

_CELLS_IN_A_CHUNK = 2**17
_CELLS_IN_A_TASK = 2**20  # an executor may have to send its tasks over a network


@dataclass(frozen=True, eq=False, repr=False)
class Batch(Displayed):
    """The results of `solve_many`, with one row or entry for each matrix.

    Attributes:
        weights: The weights, of shape (N, n). Each row sums to 1.
        z: The worst errors.
        dimension: The dimensions of the optimal sets.
        level_count: The numbers of LWAE subproblems, which the paper calls #LW.
    """

    weights: Floats
    z: Floats
    dimension: Ints
    level_count: Ints

    def __len__(self) -> int:
        return len(self.z)

    def _blocks(self) -> Iterator[Block]:
        count, n = self.weights.shape
        yield f"{counted(count, 'solution')} for {counted(n, 'item')}"
        if count:
            yield (
                f"Mean z = {self.z.mean():.4g}, mean level count = {self.level_count.mean():.3g}, "
                f"unique optimum in {(self.dimension == 0).mean():.1%}"
            )


def solve_many(
    stack: Any,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool | Report = True,
) -> Batch:
    """Do what `solve` does for each matrix of a stack. It is far faster with the extra ``fast``.

    The work goes in chunks, so it needs little memory beyond the results, and a stack can be a
    ``numpy.memmap``. The results do not depend on `workers` or `executor`.

    Args:
        stack: Numbers of shape (N, n, n), with NaN for missing cells. They are checked and read
            as `PCM` reads them, but no notes are kept.
        workers: How many chunks to work on at once. By default, one for each core of this machine.
        executor: Any ``concurrent.futures.Executor``, to run the chunks in place of threads. It is
            left open. Set `workers` to its number of cores.
        progress: True shows a bar if the work is slow and standard error is a terminal. A
            function is called with the matrices done so far and their total.

    Raises:
        InputError: Naming the index of a matrix that is not valid.
        DisconnectedError: Likewise, if its comparisons do not link all the items.

    Example:
        >>> batch = pg.solve_many([[[1, 3], [1 / 3, 1]], [[1, 1], [1, 1]]])
        >>> batch.weights
        array([[0.75, 0.25],
               [0.5 , 0.5 ]])
    """
    matrices = as_stack(stack)
    count, n, _ = matrices.shape
    workers = _cores() if workers is None else whole_number("workers", workers, least=1)
    if not (executor is None or hasattr(executor, "submit")):
        raise InputError(f"executor is {executor!r:.40}. Give a concurrent.futures.Executor.")

    fields = np.empty((count, n)), np.empty(count), *np.empty((2, count), dtype=np.int64)
    done = 0
    with (
        reporting(progress, "matrices") as report,
        closing(_solved_chunks(matrices, workers, executor)) as chunks,
    ):
        for chunk in chunks:
            for field, part in zip(fields, vars(chunk).values(), strict=True):
                field[done : done + len(chunk)] = part
            done += len(chunk)
            report(done, count)
    return Batch(*map(frozen, fields))


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _solved_chunks(
    matrices: Any, workers: int, executor: Executor | None
) -> Generator[Batch, None, None]:
    """The results of each chunk, in order."""
    count, n, _ = matrices.shape
    size = max((_CELLS_IN_A_CHUNK if executor is None else _CELLS_IN_A_TASK) // (n * n), 1)
    pairs = count * n * (n - 1) // 2
    tasks = ((matrices[start : start + size], start, pairs) for start in range(0, count, size))
    if executor is not None:
        yield from _in_order(executor, tasks, workers)
    elif workers == 1 or count <= size or engine_for(pairs) is INTERPRETED:  # threads cannot help
        yield from (_solve_chunk(*task) for task in tasks)
    else:
        threads = ThreadPoolExecutor(workers)
        try:
            yield from _in_order(threads, tasks, workers)
        finally:
            threads.shutdown(wait=False)


def _in_order(
    executor: Executor, tasks: Iterator[tuple[Any, int, int]], workers: int
) -> Iterator[Batch]:
    """Like `Executor.map`, but with only a few tasks handed out ahead."""
    pending: deque[Future[Batch]] = deque()
    try:
        for task in tasks:
            pending.append(executor.submit(_solve_chunk, *task))
            if len(pending) > 2 * workers:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()


def _solve_chunk(matrices: Any, start: int, pairs_in_all: int) -> Batch:
    """Solve the matrices that begin at index `start` of the whole stack."""
    count, n, _ = matrices.shape
    found = search_each(engine_for(pairs_in_all), n, *read_stack(matrices, start))
    if (solved := len(found.z)) < count:
        with at_index(start + solved):
            connected(matrices[solved])
    return Batch(normalised(found.log_v), found.z, found.dimension, found.level_count)
