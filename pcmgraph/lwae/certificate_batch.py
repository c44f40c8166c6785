"""`certify_many`: the certificate for many matrices at once. It shares no code with the solvers.

The tests are those of `certificate.py`, in a form that numpy can run on a whole stack. The *width*
of a path is the least error on it. An arc (i, j) lies on a cycle of arcs that are at least as bad
exactly when some path from j back to i is at least as wide as the arc's error. The Floyd-Warshall
algorithm finds the widest paths between all pairs of items.

The few matrices that this cannot settle get the tests of `certify`, one at a time.
"""

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from pcmgraph._support.arrays import Bools, Floats, is_frame
from pcmgraph._support.chunks import Array, in_chunks
from pcmgraph._support.display import Block, counted
from pcmgraph._support.progress import Report
from pcmgraph._support.results import TabularResult
from pcmgraph.errors import InputError
from pcmgraph.lwae.certificate import error_range, errors, judge, rounding_of
from pcmgraph.model.labels import in_label_order, is_default_index, read_labels
from pcmgraph.model.matrices import LabelledStack, StackLike, at_index, labelled_stack, read_stack
from pcmgraph.model.pcm import connected
from pcmgraph.model.weights import (
    WEIGHT_TOLERANCE,
    WeightsLike,
    log_weights,
    read_tolerance,
    unlogged,
)

if TYPE_CHECKING:
    import pandas

WeightRows: TypeAlias = Any
"""A weight vector for each matrix: a `Batch`, an array or DataFrame of shape (N, n), or a list or
dict of the weights that `certify` takes."""

_PLAIN_ROW = (list, tuple, np.ndarray)
_MOST_ITEMS = 100  # Floyd-Warshall takes n^3 steps, and past this `certify` is quicker
_CELLS_AT_ONCE = 2**15  # so many fit in the processor's cache
_LEAST_AT_ONCE = 16  # matrices; with fewer, numpy's inner loops would be too short
_WIDEST_WEIGHT = 1e100  # no two weights within this factor of 1 have a ratio that overflows


@dataclass(frozen=True, eq=False, repr=False)
class CertificateBatch(TabularResult):
    """The results of `certify_many`. It is true if every weight vector is optimal.

    Attributes:
        z: For each matrix, the worst error of its weights.
        optimal: For each matrix, whether no weights have a smaller worst error.
        lexicographic: For each matrix, whether the weights are the result of Algorithm 4.
    """

    z: Floats
    optimal: Bools
    lexicographic: Bools
    _names: tuple[str, ...] | None = None
    """The keys, if the matrices came in a dict."""

    def __len__(self) -> int:
        return len(self.z)

    def __bool__(self) -> bool:
        return bool(self.optimal.all())

    def to_pandas(self) -> "pandas.DataFrame":
        """A row for each matrix, with z, optimal and lexicographic.

        The index holds the keys if the matrices came in a dict, and otherwise their positions.
        """
        columns = self._attributes("z", "optimal", "lexicographic")
        return self._pandas().DataFrame(columns, index=self._names).rename_axis("matrix")

    def _contents(self) -> dict[str, Any]:
        return {"names": self._names, **super()._contents()}

    def _blocks(self) -> Iterator[Block]:
        yield (
            f"Of {counted(len(self), 'weight vector')}, {self.optimal.sum():,} optimal and "
            f"{self.lexicographic.sum():,} lexicographic"
        )


def certify_many(
    stack: StackLike,
    weights: WeightRows,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool | Report = True,
    *,
    tolerance: float = WEIGHT_TOLERANCE,
) -> CertificateBatch:
    """Do what `certify` does for each of many matrices. For a witness, call `certify`.

    Args:
        stack: An array of shape (N, n, n), or a list or dict of PCMs, as in `solve_many`.
        weights: A `Batch`; an array or DataFrame of shape (N, n), with its columns as in a
            `Batch`; or a list or dict that holds, for each PCM, the weights that `certify` would
            take for it. Where both the weights and the PCMs have labels or keys, they are matched
            by those. Each row may be at any scale.
        workers: As in `solve_many`.
        executor: As in `solve_many`.
        progress: As in `solve_many`.
        tolerance: The relative error allowed in each ratio v_i / v_j.

    Returns:
        Arrays of the worst errors and the two verdicts. It is true if all the weights are optimal.

    Raises:
        InputError: If a matrix or its weights are not valid. The message gives the index.
        DisconnectedError: If a matrix's comparisons do not link all its items.

    Example:
        >>> stack = pg.random.saaty(5, size=100, seed=1)
        >>> pg.certify_many(stack, pg.solve_many(stack))
        Of 100 weight vectors, 100 optimal and 100 lexicographic

    References:
        Lemmas 4.2 and 4.3 and Corollary 4.4 of Anholcer and Fülöp, arXiv:1510.04315.
    """
    given = labelled_stack(stack)
    rows, are_logs = _weight_rows(weights, given)
    work = partial(_certify_chunk, read_tolerance(tolerance), are_logs)
    z, optimal, lexicographic = in_chunks(work, [given.matrices, rows], workers, executor, progress)
    return CertificateBatch(z, optimal, lexicographic, given.names)


def _weight_rows(weights: WeightRows, stack: LabelledStack) -> tuple[Array, bool]:
    """The weights in the order of the stack's rows and columns, and whether they are logarithms.

    A list or a dict is read row by row as `certify` would, which gives logarithms. An array is not
    copied, since it may be a file that is larger than memory.
    """
    if is_frame(weights):
        return _rows_of_frame(weights, stack), False
    if hasattr(weights, "weights"):  # a Batch, whose module is not imported since it has a solver
        names, labels = getattr(weights, "_names", None), getattr(weights, "_column_labels", None)
        return _lined_up(_as_array(weights.weights, stack), names, labels, stack), False
    if hasattr(weights, "items"):
        is_numbered = hasattr(weights, "iloc") and is_default_index(weights.index)
        if stack.names is not None:
            weights = in_label_order(weights, stack.names, value="weight vector", owner="PCM")
        elif not is_numbered:
            raise InputError("The weights have keys, but the matrices have none. Give two dicts.")
        return _log_rows(list(weights), stack), True
    if not isinstance(weights, Iterable) or hasattr(weights, "__array__"):
        return _as_array(weights, stack), False
    listed = list(weights)
    is_plain = stack.own_labels is None and all(isinstance(row, _PLAIN_ROW) for row in listed)
    if is_plain and (numbers := _as_numbers(listed)) is not None:  # far faster than row by row
        return _as_array(numbers, stack), False
    return _log_rows(listed, stack), True


def _log_rows(rows: list[WeightsLike], stack: LabelledStack) -> Floats:
    """The log-weights for each matrix. A row with no labels is in its own PCM's item order."""
    count, n, _ = stack.matrices.shape
    if len(rows) != count:
        raise InputError(
            f"The weights have {counted(len(rows), 'row')}, and the stack has {count:,}. "
            f"Give a row for each matrix, of shape {(count, n)}."
        )
    numbered = (read_labels(None, n),) * count
    own, columns = stack.own_labels or numbered, stack.column_labels or numbered
    logs = np.empty((count, n))
    for index, row in enumerate(rows):
        with at_index(index):
            logs[index] = log_weights(own[index], row)
        logs[index] = logs[index, _positions(own[index], columns[index])]
    return logs


def _rows_of_frame(frame: Any, stack: LabelledStack) -> Array:
    """The rows of a DataFrame. An axis that is just 0, 1, 2, ... goes by position."""
    rows = _as_array(frame, stack)
    names = None if is_default_index(frame.index) else frame.index
    labels = None if is_default_index(frame.columns) else (tuple(frame.columns),) * len(rows)

    # Matrices without keys are numbered from 0, and items without labels from 1. A frame that has
    # just those numbers in another order, as after sorting, must not go by position.
    numbers = tuple(map(str, range(len(rows))))
    if stack.names is None and set(map(str, frame.index)) == set(numbers):
        stack = stack._replace(names=numbers)
    items = read_labels(None, rows.shape[1])
    if stack.column_labels is None and set(map(str, frame.columns)) == set(items):
        stack = stack._replace(column_labels=(items,) * len(rows))
    return _lined_up(rows, names, labels, stack)


def _lined_up(
    rows: Array, names: Any, labels: Sequence[tuple[Any, ...]] | None, stack: LabelledStack
) -> Array:
    """Put rows that have these names, and each these labels, into the order of the stack."""
    order = list(range(len(rows)))
    if names is not None and stack.names is not None:
        row_of = {name: k for k, name in enumerate(names)}
        order = in_label_order(row_of, stack.names, value="weight vector", owner="PCM")
        rows = rows[order]
    if labels is None or stack.column_labels is None:
        return rows
    columns = [_positions(labels[k], to) for k, to in zip(order, stack.column_labels, strict=True)]
    return np.take_along_axis(rows, np.array(columns, np.int64).reshape(rows.shape), axis=1)


def _positions(labels: tuple[Any, ...], wanted: tuple[str, ...]) -> list[int]:
    """Where each of the `wanted` labels is among `labels`, which must be the same items."""
    return in_label_order({label: k for k, label in enumerate(labels)}, wanted)


def _as_array(weights: Any, stack: LabelledStack) -> Array:
    shape = stack.matrices.shape[:2]
    advice = f"Give a row for each matrix, of shape {shape}."
    rows = _as_numbers(weights)
    if rows is None:
        raise InputError(f"The weights are not numbers. {advice}")
    if rows.shape != shape:
        raise InputError(f"The weights have the shape {rows.shape}. {advice}")
    return rows


def _as_numbers(weights: Any) -> Array | None:
    """The weights as an array, or None if numpy cannot read them as numbers."""
    try:
        rows = weights if isinstance(weights, np.ndarray) else np.array(weights, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        return None
    return rows if rows.dtype.kind in "iuf" else None


def _certify_chunk(
    tolerance: float, are_logs: bool, start: int, matrices: Array, weights: Array
) -> tuple[Floats, Bools, Bools]:
    """The arrays of `CertificateBatch` for the matrices that begin at index `start`."""
    count, n, _ = matrices.shape
    z = np.zeros(count)
    optimal, lexicographic, is_settled = np.zeros((3, count), np.bool_)
    v = unlogged(weights) if are_logs else np.asarray(weights, np.float64)
    if n <= _MOST_ITEMS:
        first, second, forward, backward = read_stack(matrices, start)
        is_in_range = (v < _WIDEST_WEIGHT) & (v > 1 / _WIDEST_WEIGHT)
        safe_v, size = np.where(is_in_range, v, 1.0), _CELLS_AT_ONCE // (n * n) + _LEAST_AT_ONCE
        for part in (slice(k, k + size) for k in range(0, count, size)):
            a = np.full((n, n, len(z[part])), np.nan)
            a[first, second], a[second, first] = forward[part].T, backward[part].T
            verdicts = _judge_all(a, safe_v[part].T.copy(), tolerance)
            z[part], optimal[part], lexicographic[part], is_settled[part] = verdicts
        is_settled &= is_in_range.all(axis=1)
    for index in np.flatnonzero(~is_settled).tolist():  # this loop also reports any bad input
        with at_index(start + index):
            data = connected(matrices[index])
            w = weights[index] if are_logs else log_weights(data.labels, v[index])
        one = judge(data.network, w, tolerance)
        z[index], optimal[index], lexicographic[index] = one.z, one.optimal, one.improvable is None
    return z, optimal, lexicographic


def _judge_all(a: Floats, v: Floats, tolerance: float) -> tuple[Floats, Bools, Bools, Bools]:
    """For each matrix: z, optimal, lexicographic, and whether those verdicts are settled.

    `a` has the shape (n, n, N) and `v` the shape (n, N), so that numpy's inner loops are long.
    """
    b, ratio = a.swapaxes(0, 1), v[:, None] / v
    z = np.fmax.reduce(errors(a, b, ratio), axis=(0, 1), initial=0.0)
    least, most = error_range(a, b, ratio, float(z.max()), tolerance + rounding_of(np.log(v)))
    least = np.fmax(least, 0.0)  # this and the next line also replace the NaN of a missing arc
    widest = np.fmax(most, -np.inf)
    for k in range(len(a)):  # Floyd-Warshall: widest[i, j] becomes the width of the widest path
        np.maximum(widest, np.minimum(widest[:, k, None], widest[k]), out=widest)

    is_improvable = (widest.swapaxes(0, 1) < least) & (least.real > 0)
    lexicographic = ~is_improvable.any(axis=(0, 1))
    is_connected = (widest[0, 1:].real > -np.inf).all(axis=0)
    if lexicographic.all():
        return z, lexicographic, lexicographic, is_connected

    worst = least.max(axis=(0, 1))
    optimal = ~(is_improvable & (least == worst)).any(axis=(0, 1))
    # A cycle that ties with the worst arc but misses it may still prove the weights optimal.
    has_tied_cycle = widest.diagonal().max(axis=1) >= worst
    return z, optimal, lexicographic, is_connected & (optimal | ~has_tied_cycle)
