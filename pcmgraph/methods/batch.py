"""The weighting methods and the indices of inconsistency, on many matrices at once.

This is for simulations and panels. The stack is cut into chunks, as in `solve_many`, and each chunk
goes through the same code as a single PCM does in `compare` and `consistency`.
"""

from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from pcmgraph._support.arguments import check_choice
from pcmgraph._support.arrays import Bools, Floats, Ints
from pcmgraph._support.chunks import Array, in_chunks
from pcmgraph._support.display import Block, Table, counted
from pcmgraph._support.progress import Report
from pcmgraph._support.results import TabularResult
from pcmgraph.errors import ConvergenceError, located
from pcmgraph.methods.fit import Fit, measure
from pcmgraph.methods.indices import DEFAULT_TABLE, Indices, RandomIndex, RandomIndexLike, indices
from pcmgraph.methods.priorities import METHODS, SharedWork, refusal, weigh_by
from pcmgraph.methods.stack import Stack
from pcmgraph.model.matrices import StackLike, labelled_stack, read_stack
from pcmgraph.model.pcm import PCM, connected
from pcmgraph.model.tables.columns import first_true

if TYPE_CHECKING:
    import pandas


def compare_many(
    stack: StackLike,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool | Report = True,
    *,
    methods: str | Iterable[str] | None = None,
    random_index: RandomIndexLike = DEFAULT_TABLE,
) -> "ComparisonBatch":
    """Find what `compare` and `consistency` find, for each of many matrices of one size.

    Args:
        stack: Numbers of shape (N, n, n), with NaN for missing cells; or a list or dict of PCMs
            on the same items, whose weights then come in the item order of the first.
        workers: How many chunks to work on at once. By default, one for each core of this machine.
        executor: Any ``concurrent.futures.Executor``, to run the chunks in place of threads.
        progress: True shows a bar if the work is slow and standard error is a terminal. A
            function is called with the matrices done so far and their total.
        methods: One or several methods of `priorities`, each of which must take every matrix. By
            default all are run, each on the matrices that it can take. With an empty list,
            only the indices are found.
        random_index: A table, ``"simulated"`` or a number, as in `consistency`.

    Returns:
        Arrays with a row or entry for each matrix, in the order of `stack`.

    Raises:
        InputError: If a matrix is not valid, or lacks a pair that one of `methods` needs. Each of
            these errors says which matrix is at fault.
        DisconnectedError: If the comparisons of a matrix do not link all the items.
        LimitError: If a matrix is past the limit of one of `methods`.

    Example:
        >>> stack = pg.random.saaty(4, size=1000, seed=1)
        >>> batch = pg.compare_many(stack, methods=["lwae", "eigenvector"])
        >>> batch.weights["lwae"].shape, batch.cr.shape
        ((1000, 4), (1000,))
        >>> [float(share.mean().round(1)) for share in batch.efficient.values()]
        [1.0, 0.9]
    """
    matrices, labels, matrix_names, *_ = labelled_stack(stack)
    names = _read_methods(methods)
    chosen = RandomIndex.choose(random_index, matrices.shape[1])
    work = partial(_compare_chunk, names, methods is not None, chosen, labels, matrix_names)
    # The arrays come as one flat list: the fields of each method's Fit, then those of Indices.
    arrays = iter(in_chunks(work, [matrices], workers, executor, progress))
    fits = {method: Fit._make(next(arrays) for _ in Fit._fields) for method in names}
    figures = Indices._make(arrays)

    reason = None
    if (index := first_true(np.isnan(figures.cr))) is not None:
        why = chosen.why_no_ratio(connected(matrices[index]))
        reason = f"{_in_matrix(index, matrix_names)}: " + why
    skipped = {}
    for method in names:
        is_refused = np.isnan(fits[method].z)
        if (index := first_true(is_refused)) is not None:
            error = refusal(connected(matrices[index]), method)
            skipped[method] = f"{_in_matrix(index, matrix_names)}: " + error._message
            if is_refused.all():
                del fits[method]
    by_method: dict[str, Any] = {
        field: {method: getattr(fit, field) for method, fit in fits.items()}
        for field in Fit._fields
    }
    return ComparisonBatch(
        **by_method,
        **figures._asdict(),
        table=chosen.table,
        reason=reason,
        skipped=skipped,
        _labels=labels,
        _names=matrix_names,
    )


@dataclass(frozen=True, eq=False, repr=False)
class ComparisonBatch(TabularResult):
    """The figures of `Comparison` and `Consistency`, with one row or entry for each matrix.

    The first five fields are dicts, keyed by method. Where a method cannot take a matrix, its
    figures are NaN and `efficient` is False. A method that can take no matrix is left out. An index
    is NaN where `Consistency` has None.

    Attributes:
        weights: Each method's weights, of shape (N, n). Each row sums to 1.
        g1: Each method's mean absolute errors.
        g2: Each method's root mean square errors.
        z: Each method's worst errors.
        efficient: Whether each method's weights are Pareto-efficient.
        lambda_max: The principal eigenvalues; with missing pairs, those of the best completions.
        ci: Saaty's consistency indices.
        cr: Saaty's consistency ratios.
        random_index: What each `ci` was divided by.
        gci: The geometric consistency indices.
        koczkodaj: Koczkodaj's indices.
        worst_triad: The positions of the three items that give each `koczkodaj`, or -1 if there are
            none; of shape (N, 3).
        table: The name of the table of random indices, or ``"simulated"``, or ``"given"``.
        reason: Why the first matrix without a `cr` has none, or None if every matrix has one.
        skipped: The methods that cannot take some matrix, each with the reason for the first one.
    """

    weights: dict[str, Floats]
    g1: dict[str, Floats]
    g2: dict[str, Floats]
    z: dict[str, Floats]
    efficient: dict[str, Bools]
    lambda_max: Floats
    ci: Floats
    cr: Floats
    random_index: Floats
    gci: Floats
    koczkodaj: Floats
    worst_triad: Ints
    table: str
    reason: str | None
    skipped: dict[str, str]
    _labels: tuple[str, ...] | None = None
    """The items' names, if the matrices had any."""
    _names: tuple[str, ...] | None = None
    """The matrices' names, if they came in a dict."""

    def __len__(self) -> int:
        return len(self.cr)

    def to_pandas(self) -> "pandas.DataFrame":
        """A tidy DataFrame, with a row for each matrix and each method that can take it.

        The columns are ``matrix`` (its index, or its key in a dict), ``method``, the method's
        figures, the matrix's indices, and ``weight_1`` to ``weight_n``. If the matrices had labels,
        those take the place of 1 to n. With no methods, each matrix has one row.
        """
        pandas = self._pandas()
        matrix = {"matrix": np.arange(len(self)) if self._names is None else list(self._names)}
        figures = self._attributes("lambda_max", "ci", "cr", "random_index", "gci", "koczkodaj")
        frames = []
        for method, weights in self.weights.items():
            fit = {name: getattr(self, name)[method] for name in ("z", "g1", "g2", "efficient")}
            items = self._labels or range(1, weights.shape[1] + 1)
            columns = {f"weight_{item}": weights[:, k] for k, item in enumerate(items)}
            frame = pandas.DataFrame(matrix | {"method": method} | fit | figures | columns)
            frames.append(frame.dropna(subset="z"))
        if not frames:
            return pandas.DataFrame(matrix | figures)
        return pandas.concat(frames).sort_index(kind="stable", ignore_index=True)

    def _blocks(self) -> Iterator[Block]:
        matrices = "1 matrix" if len(self) == 1 else f"{len(self):,} matrices"
        yield f"{counted(len(self.weights), 'method')} on {matrices}"
        if len(self) > 0 and self.weights:
            header = "method", "matrices", "mean z", "mean G1", "mean G2", "efficient"
            yield Table(header, list(map(self._summary, self.weights)), digits=4)
        known = self.cr[~np.isnan(self.cr)]
        if len(known) > 0:
            yield f"Mean CR = {known.mean():.4g} ({self.table})"
        if self.reason:
            yield f"No consistency ratio for {len(self) - len(known):,}. " + self.reason
        for method, reason in self.skipped.items():
            yield f"Skipped {method}. " + reason

    def _summary(self, method: str) -> list[str | float]:
        """One method's row of the printed table: its means over the matrices that it took."""
        is_taken = ~np.isnan(self.z[method])
        errors = [field[method][is_taken].mean() for field in (self.z, self.g1, self.g2)]
        efficient_share = self.efficient[method][is_taken].mean()
        return [method, int(is_taken.sum()), *errors, f"{efficient_share:.1%}"]


def _read_methods(methods: str | Iterable[str] | None) -> tuple[str, ...]:
    """Check the argument ``methods``, and drop any repeats."""
    if methods is None:
        return tuple(METHODS)
    if isinstance(methods, str) or not isinstance(methods, Iterable):
        methods = [methods]
    names = list(methods)
    for name in names:
        check_choice("method", name, METHODS)
    return tuple(dict.fromkeys(names))


def _compare_chunk(
    methods: tuple[str, ...],
    must_take_all: bool,
    chosen: RandomIndex,
    labels: tuple[str, ...] | None,
    matrix_names: tuple[str, ...] | None,
    start: int,
    matrices: Array,
) -> list[Array]:
    """Each method's `Fit` and then the `Indices`, for the matrices that begin at index `start`.

    If `must_take_all`, a matrix that a method cannot take is an error, and otherwise it gets NaN.
    The `labels` and `matrix_names` serve only to word errors.
    """
    stack = Stack.of_pairs(matrices.shape[1], *read_stack(matrices, start))

    def retry_alone(index: int, methods: Iterable[str] = ()) -> None:
        """Weigh one matrix alone. If it is at fault, that raises the error which explains why."""
        with located(_in_matrix(start + index, matrix_names)):
            data = connected(PCM(matrices[index], labels))
            for method in methods:
                weigh_by(data, method)

    if (index := first_true(~stack.is_strongly_connected(stack.is_given))) is not None:
        retry_alone(index)
    work = SharedWork(stack)
    try:
        log_weights = {method: METHODS[method](work) for method in methods}
        figures = indices(work, chosen)
    except ConvergenceError:
        for index in range(len(stack)):
            retry_alone(index, ["lwae", "eigenvector"])
        raise
    if must_take_all:
        for method, w in log_weights.items():
            if (index := first_true(np.isnan(w[:, 0]))) is not None:
                retry_alone(index, [method])
    return [*(field for w in log_weights.values() for field in measure(stack, w)), *figures]


def _in_matrix(index: int, names: tuple[str, ...] | None) -> str:
    """The start of a message on one matrix, which is named by its key if it came in a dict."""
    return f"In the matrix at index {index}" if names is None else f"In the matrix {names[index]!r}"
