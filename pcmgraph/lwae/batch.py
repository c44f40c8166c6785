"""`solve_many`: Algorithm 4 on many matrices at once.

For a small matrix, `solve` spends most of its time on checking the input and building the result.
Here the kernel goes through thousands of matrices in one call, and the results are plain arrays.
"""

from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from pcmgraph._support.arrays import Floats, Ints
from pcmgraph._support.chunks import Array, in_chunks
from pcmgraph._support.display import Block, counted
from pcmgraph._support.progress import Report
from pcmgraph._support.results import TabularResult
from pcmgraph.graph.balancing.kernel.driver import SEARCH
from pcmgraph.graph.balancing.rounds import balance_each
from pcmgraph.model.matrices import StackLike, at_index, labelled_stack, read_stack
from pcmgraph.model.pcm import connected

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True, eq=False, repr=False)
class Batch(TabularResult):
    """The results of `solve_many`, with one row or entry for each matrix.

    Attributes:
        weights: The weights, of shape (N, n). Each row sums to 1. If the matrices came as PCMs,
            each row is in the order of the first PCM that has the same items.
        z: The worst errors.
        dimension: The dimensions of the optimal sets, which are 0 where the optimum is unique.
        level_count: The numbers of levels, which the paper calls #LW.
    """

    weights: Floats
    z: Floats
    dimension: Ints
    level_count: Ints
    _labels: tuple[str, ...] | None = None
    """The items, if the matrices were PCMs of the same items."""
    _names: tuple[str, ...] | None = None
    """The keys, if the matrices came in a dict."""
    _column_labels: tuple[tuple[str, ...], ...] | None = None
    """The items of each row of `weights`, if the matrices were PCMs."""

    def __len__(self) -> int:
        return len(self.z)

    def to_pandas(self) -> "pandas.DataFrame":
        """A row for each matrix, with z, dimension, level_count and a column for each weight.

        The index holds the keys if the matrices came in a dict, and otherwise their positions.
        """
        pandas = self._pandas()
        items = range(1, self.weights.shape[1] + 1) if self._labels is None else self._labels
        columns = self._attributes("z", "dimension", "level_count")
        columns |= {f"weight_{item}": self.weights[:, k] for k, item in enumerate(items)}
        return pandas.DataFrame(columns, index=self._names).rename_axis("matrix")

    def _contents(self) -> dict[str, Any]:
        return {"names": self._names, "labels": self._labels, **super()._contents()}

    def _blocks(self) -> Iterator[Block]:
        count, n = self.weights.shape
        yield f"{counted(count, 'solution')} for {counted(n, 'item')}"
        if count:
            yield (
                f"Mean z = {self.z.mean():.4g}, mean level count = {self.level_count.mean():.3g}, "
                f"unique optimum in {(self.dimension == 0).mean():.1%}"
            )


def solve_many(
    stack: StackLike,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool | Report = True,
) -> Batch:
    """Do what `solve` does for each of many matrices. It is far faster with the extra ``fast``.

    The work goes in chunks, so it needs little memory beyond the results, and a stack can be a
    ``numpy.memmap``. The results do not depend on `workers` or `executor`.

    Args:
        stack: An array of shape (N, n, n) with NaN for missing cells, or a list or dict of PCMs
            that all have n items. Numbers are checked as `PCM` checks them, but no notes are kept.
        workers: How many chunks to work on at once. By default, one for each core of this machine.
        executor: Any ``concurrent.futures.Executor``, to run the chunks in place of threads. It is
            left open. Set `workers` to its number of cores.
        progress: True shows a bar if the work is slow and standard error is a terminal. A
            function is called with the matrices done so far and their total.

    Returns:
        Arrays of the weights, worst errors, dimensions and level counts.

    Raises:
        InputError: If a matrix is not valid. The message gives its index.
        DisconnectedError: If a matrix's comparisons do not link all its items.

    Example:
        >>> batch = pg.solve_many([[[1, 3], [1 / 3, 1]], [[1, 1], [1, 1]]])
        >>> batch.weights
        array([[0.75, 0.25],
               [0.5 , 0.5 ]])

    References:
        Algorithm 4 of Anholcer and Fülöp, arXiv:1510.04315.
    """
    matrices, labels, names, _, column_labels = labelled_stack(stack)
    count, n, _ = matrices.shape
    pair_count = count * n * (n - 1) // 2

    work = partial(_solve_chunk, pair_count)
    weights, z, dimension, level_count = in_chunks(
        work,
        [matrices],
        workers,
        executor,
        progress,
        lambda: SEARCH.engine_for(pair_count).is_compiled,
    )
    return Batch(weights, z, dimension, level_count, labels, names, column_labels)


def _solve_chunk(pairs_in_stack: int, start: int, matrices: Array) -> tuple[Array, ...]:
    """The arrays of `Batch` for the matrices that begin at index `start` of the whole stack."""
    first, second, a, b = read_stack(matrices, start)
    engine, n = SEARCH.engine_for(pairs_in_stack), matrices.shape[1]
    found = balance_each(engine, n, first, second, a, b, np.ones_like(a))
    if not found.is_connected.all():
        index = int(found.is_connected.argmin())
        with at_index(start + index):
            connected(matrices[index])  # raises the error that lists the matrix's parts
    weights = found.scale / np.einsum("ij->i", found.scale)[:, None]  # `sum` is slow on short rows
    return weights, found.z, found.dimension, found.level_count
