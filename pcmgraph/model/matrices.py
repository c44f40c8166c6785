"""Judgements from whatever a user gives in place of one PCM, or of a stack of many.

A matrix may be nested lists, an array, a DataFrame or a sympy Matrix. A stack is an array of shape
(N, n, n), and is read with array operations alone, so that no object is made for each matrix.
"""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import lru_cache
from io import IOBase
from itertools import chain
from os import PathLike
from typing import Any, NamedTuple, TypeAlias

import igraph as ig
import numpy as np
from numpy.typing import NDArray

from pcmgraph._support.arrays import Floats, Ints, frozen, is_frame
from pcmgraph._support.display import Displayed, counted, listing
from pcmgraph.errors import InputError, located
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.labels import Labels, is_default_index, read_labels
from pcmgraph.model.numbers import (
    as_doubles,
    fits_doubles,
    narrow_precision,
    without_narrow_reciprocals,
)
from pcmgraph.model.reciprocity import Rule, assemble, check_self_comparisons, screen
from pcmgraph.model.tables.columns import Column, Square, column_of, is_machine_number
from pcmgraph.model.tables.graph_edges import PARTIAL_KINDS, from_ratio_graph, is_graph
from pcmgraph.model.tables.headers import named_roles

MatrixLike: TypeAlias = Any
"""A square of cells: nested lists, an array, a DataFrame or a sympy Matrix."""

StackLike: TypeAlias = Any
"""An array of shape (N, n, n), or a list or a dict of PCMs that all have n items."""

_MOST_CACHED_ITEMS = 100


def judgements_in(source: Any, labels: Labels | None = None, rule: Rule = "check") -> Judgements:
    """The judgements of a PCM, of a matrix, or of a digraph with ratios on its edges."""
    if is_graph(source):
        _refuse_part_of_a_pcm(source)
        return from_ratio_graph(source, "ratio", labels, rule)
    data = source._data if _is_pcm(source) else source
    if not isinstance(data, Judgements):
        return from_matrix(source, labels, rule)
    return data if labels is None else replace(data, labels=read_labels(labels, data.n))


def from_matrix(
    matrix: MatrixLike, labels: Labels | None = None, rule: Rule = "check"
) -> Judgements:
    """Check a matrix, and take one judgement from each pair of its cells."""
    if type(matrix) is np.ndarray and rule == "check":
        data = _from_plain_array(matrix, labels)
        if data is not None:
            return data
    try:
        square = square_of(matrix, labels)
        if square.diagonal().floats().any():
            return ratios_in(square, rule)
    except InputError as error:
        raise InputError(error._message + _what_else_it_may_be(matrix)) from None
    raise square.cells.fault(  # the whole diagonal is 0
        0, "is 0. For ratios, write 1 on the diagonal. If the cells count wins, use PCM.from_wins"
    )


def ratios_in(square: Square, rule: Rule) -> Judgements:
    """Read a square in which the row's item is so many times the column's."""
    labels, cells = square
    check_self_comparisons(square.diagonal(), labels.__getitem__)
    first, second, upper, lower = _all_pairs(len(labels))
    return assemble(labels, first, second, cells.take(upper), cells.take(lower), rule)


def square_of(matrix: MatrixLike, labels: Labels | None) -> Square:
    """The cells of a matrix, unchecked. Without `labels`, a DataFrame gives its own."""
    _refuse_other_kinds(matrix)
    if is_frame(matrix):
        frame, own_labels = _aligned(matrix)
        n, cells = len(frame), _frame_cells(frame)
        labels = own_labels if labels is None else labels
    else:
        n, cells = _cells(matrix)
    cells = replace(cells, place=lambda k: f"row {k // n + 1}, column {k % n + 1}")
    return Square(read_labels(labels, n), cells)


def check_shape(height: int, widths: list[int]) -> None:
    """Refuse `height` rows of these widths unless they make a square."""
    if height == 0:
        raise InputError("The matrix is empty. Give at least one item.")
    for number, width in enumerate(widths, start=1):
        if width != height:
            raise InputError(
                f"The matrix is not square: it has {counted(height, 'row')}, but row {number} has "
                f"{counted(width, 'cell')}. Give each item one row and one column, with None for "
                "a pair that was not compared."
            )


def _is_pcm(source: Any) -> bool:
    """Whether this is a `PCM`. It cannot be imported, because its module imports this one."""
    return isinstance(source, Displayed) and hasattr(source, "from_pairs")


def _refuse_other_kinds(source: Any) -> None:
    """Say what to pass in place of something that is easily mistaken for a matrix."""
    if isinstance(source, InputError):  # as `read_all` keeps it in place of a PCM
        raise InputError(source._message)
    members = list(source.values()) if isinstance(source, Mapping) else source
    if isinstance(members, list | tuple) and any(_is_pcm(m) or is_graph(m) for m in members):
        key = next(iter(source)) if isinstance(source, Mapping) else 0
        what = f"a {'dict' if isinstance(source, Mapping) else 'list'} of PCMs"
        advice = (
            f"Choose one, as in pcms[{key!r}]; combine them with pcmgraph.aggregate; or pass them "
            "all to pcmgraph.panel, pcmgraph.hierarchy or pcmgraph.solve_many"
        )
    elif _is_pcm(source) or is_graph(source):  # only `PCM.from_wins` gets here with these
        what, advice = (
            "a PCM or a graph",
            "Give the numbers of wins, or a graph to PCM.from_matches",
        )
    elif isinstance(source, Displayed):
        fields = [name for name, value in vars(source).items() if _is_pcm(value) and name[0] != "_"]
        what = f"a result ({type(source).__name__})"
        advice = f"Pass its .{fields[0]}" if fields else "Pass the PCM that it was computed from"
    elif isinstance(source, str | bytes | PathLike | IOBase):
        what, advice = "text or a file", "To open a file, use pcmgraph.read"
    elif isinstance(source, Mapping):
        what, advice = "a mapping", "Use PCM.from_pairs for pairs"
    elif hasattr(type(source), "tocoo"):
        what = "a sparse matrix"
        advice = (
            "With m = matrix.tocoo(), use PCM.from_pairs(zip(m.row, m.col, m.data)) for ratios, "
            "or PCM.from_matches with the same rows for wins"
        )
    else:
        return
    raise InputError(f"A matrix was expected, not {what}. {advice}.")


def _what_else_it_may_be(source: Any) -> str:
    """A sentence to end the error for a bad matrix, if it looks like a stack, a list or wins."""
    if isinstance(source, np.ndarray) and source.ndim == 3:
        return " For a stack of matrices, use pcmgraph.solve_many."
    if is_frame(source) and is_default_index(source.index):
        roles = named_roles([str(heading) for heading in source.columns])
        if roles.keys() - {"a", "b"}:
            return " If the DataFrame is a list with a row for each pair, use pcmgraph.read."
    if is_frame(source) and source.columns.name is not None:  # as in a crosstab
        return " If the cells count wins, use PCM.from_wins."
    return ""


def _refuse_part_of_a_pcm(graph: Any) -> None:
    """Refuse a graph such as `tight_graph` gives, which has ratios but only some of the arcs."""
    if isinstance(graph, ig.Graph):
        kind = graph["kind"] if "kind" in graph.attributes() else None
    else:
        kind = graph.graph.get("kind")
    if isinstance(kind, str) and kind in PARTIAL_KINDS:
        raise InputError(
            f"This is the {kind} graph of a PCM, which holds only some of its judgements. Pass the "
            "PCM itself; or to take just these judgements, use PCM.from_igraph or from_networkx."
        )


def _from_plain_array(matrix: NDArray[Any], labels: Labels | None) -> Judgements | None:
    """The judgements of a complete float array that `screen` accepts whole, and otherwise None.

    This is `ratios_in` without the columns that name each cell for an error. For a 7 x 7 array,
    building those would take longer than solving it.
    """
    n = len(matrix) if matrix.ndim else 0
    if n == 0 or matrix.shape != (n, n) or matrix.dtype != np.float64:
        return None
    first, second, upper, lower = _all_pairs(n)
    cells = matrix.ravel()
    if cells[:: n + 1].tolist() != [1.0] * n or np.count_nonzero(np.isnan(cells)):
        return None
    forward, backward, is_forward, is_plain = screen(cells[upper], cells[lower])
    if np.count_nonzero(is_plain) < len(is_plain):
        return None
    return Judgements(read_labels(labels, n), first, second, forward, backward, is_forward, {})


def _all_pairs(n: int) -> tuple[Ints, Ints, Ints, Ints]:
    """The items i < j of each pair, and the positions of a_ij and a_ji in the flattened matrix."""
    return _cached_pairs(n) if n <= _MOST_CACHED_ITEMS else _computed_pairs(n)


def _computed_pairs(n: int) -> tuple[Ints, Ints, Ints, Ints]:
    first, second = map(np.ascontiguousarray, np.triu_indices(n, 1))
    return frozen(first), frozen(second), frozen(first * n + second), frozen(second * n + first)


_cached_pairs = lru_cache(16)(_computed_pairs)


def _aligned(frame: Any) -> tuple[Any, list[str] | None]:
    """A DataFrame with its columns put in the order of its rows, and its labels if it has any.

    An axis that is just 0, 1, 2, ... names nothing, unless the other axis has the same numbers in
    another order.
    """
    rows, columns = (
        None if is_default_index(axis) else [str(label) for label in axis]
        for axis in (frame.index, frame.columns)
    )
    if (rows or columns) and frame.shape[0] == frame.shape[1]:
        numbers = [str(item) for item in range(len(frame))]
        down, across = read_labels(rows or numbers), read_labels(columns or numbers)
        if set(down) == set(across):
            position = {label: column for column, label in enumerate(across)}
            return frame.iloc[:, [position[label] for label in down]], list(down)
        if rows and columns:
            raise InputError(
                "The DataFrame's index and columns name different items: "
                f"{listing(sorted(map(repr, set(down) ^ set(across))))}. Use the same on both."
            )
    return frame, rows or columns


def _frame_cells(frame: Any) -> Column:
    """The cells of a square DataFrame.

    Where only some columns are float32, `to_numpy` would turn 1.1 into 1.10000002. So a frame
    with such columns is converted column by column.
    """
    n, cells = _cells(frame.to_numpy())
    if all(dtype.kind != "f" or dtype == np.float64 for dtype in frame.dtypes):
        return cells
    columns = [column_of(frame.iloc[:, k]) for k in range(n)]
    rows = np.transpose([column.array(object) for column in columns])
    return replace(_cells(rows)[1], precision=max(column.precision for column in columns))


def _cells(matrix: MatrixLike) -> tuple[int, Column]:
    """The number of items, and the cells row after row: as floats, if floats can hold them all."""
    is_table = isinstance(matrix, np.ndarray) and matrix.ndim == 2
    if is_table and (fits_doubles(matrix) or matrix.dtype.kind in "iu"):
        check_shape(len(matrix), [matrix.shape[1]])
        floats, precision = as_doubles(matrix).ravel(), narrow_precision(matrix)
        return len(matrix), Column(floats, np.arange(floats.size), precision=precision)
    rows = matrix.tolist() if hasattr(matrix, "tolist") else matrix
    if not isinstance(rows, Iterable):
        raise InputError(f"A square matrix was expected, not {matrix!r:.40}. Give a list of rows.")
    rows = list(rows)
    for number, row in enumerate(rows, start=1):
        is_vector = isinstance(row, Sequence) or getattr(row, "ndim", 0) == 1
        if isinstance(row, str | bytes) or not is_vector:
            raise InputError(f"Row {number} is {row!r:.40}. Give each row as a list of numbers.")
    check_shape(len(rows), [len(row) for row in rows])
    _check_series_order(rows)
    cells = list(chain.from_iterable(rows))
    are_floats = all(map(is_machine_number, cells))
    return len(rows), column_of(np.array(cells, dtype=np.float64) if are_floats else cells)


def _check_series_order(rows: list[Any]) -> None:
    """Refuse rows that are pandas Series, if their indexes or names put the items in two orders."""
    series = [row for row in rows if hasattr(row, "iloc")]
    orders = [tuple(map(str, row.index)) for row in series]
    orders.append(tuple(str(row.name) for row in series))
    if any(order != orders[0] and set(order) == set(orders[0]) for order in orders):
        raise InputError(
            "The rows are Series that list the items in different orders. Give a DataFrame with "
            "the items on both axes, as pandas.DataFrame(rows, index=items) makes it."
        )


# Stacks.


class LabelledStack(NamedTuple):
    """The input of a `*_many` function, as an array with the names that came with it."""

    matrices: NDArray[Any]
    """Unchecked numbers of shape (N, n, n)."""
    labels: tuple[str, ...] | None = None
    """The items in each column, if the matrices had labels and all had the same ones."""
    names: tuple[str, ...] | None = None
    """The key of each matrix, if they came in a dict."""
    own_labels: tuple[tuple[str, ...], ...] | None = None
    """If the matrices had labels: the items of each matrix, in the order that it gave them."""
    column_labels: tuple[tuple[str, ...], ...] | None = None
    """The same items, in the order of the matrix's columns in `matrices`."""


def labelled_stack(stack: StackLike) -> LabelledStack:
    """An array of shape (N, n, n), which is not copied; or the same from a list or dict of PCMs.

    An item keeps one column throughout. A PCM that has the items of an earlier one is put in that
    one's order, and PCMs that cannot be lined up in this way are refused.
    """
    if isinstance(stack, Displayed) or is_frame(stack) or is_graph(stack):
        raise InputError(
            f"A stack was expected, not one {type(stack).__name__}. Give a list or a dict of PCMs."
        )
    names = None
    if hasattr(stack, "items"):
        names = tuple(str(name) for name, _ in stack.items())
        stack = [matrix for _, matrix in stack.items()]
    elif isinstance(stack, Iterable) and not isinstance(stack, str | set | np.ndarray):
        stack = np.asarray(stack) if hasattr(stack, "__array__") else list(stack)
    if isinstance(stack, list) and any(map(_has_labels, stack)):
        return _stack_of_pcms(stack, names)
    return LabelledStack(_stack_of_numbers(stack), names=names)


def read_stack(stack: NDArray[Any], start: int) -> tuple[Ints, Ints, Floats, Floats]:
    """Check a part of a stack. In messages, its first matrix has the index `start`.

    Returns four arrays as in `Judgements`: `first` and `second` for all the pairs, and `forward`
    and `backward` with a row for each matrix and NaN for its missing pairs. A matrix that `screen`
    does not accept whole is read on its own by `from_matrix`.
    """
    count, n, _ = stack.shape
    first, second, upper_cells, lower_cells = _all_pairs(n)
    floats, precision = as_doubles(stack), narrow_precision(stack)
    floats = without_narrow_reciprocals(floats, floats.swapaxes(1, 2), precision)
    cells = floats.reshape(count, n * n)
    upper, lower = cells.take(upper_cells, axis=1), cells.take(lower_cells, axis=1)
    forward, backward, _, is_plain = screen(upper, lower)
    diagonal = cells[:, :: n + 1]
    is_one = (diagonal == 1) | np.isnan(diagonal)
    for index in np.flatnonzero(~(is_plain.all(axis=1) & is_one.all(axis=1))).tolist():
        with at_index(start + index):
            data = from_matrix(stack[index])
        is_given = ~np.isnan(np.fmax(upper[index], lower[index]))
        forward[index, is_given], backward[index, is_given] = data.forward, data.backward
    return first, second, forward, backward


def at_index(index: int) -> AbstractContextManager[None]:
    """Name a matrix of the stack in any error that is raised inside the block."""
    return located(f"In the matrix at index {index}")


def _has_labels(matrix: Any) -> bool:
    """Whether a member of a list is a PCM, a DataFrame, a graph, or an error in place of one."""
    return isinstance(matrix, Displayed | InputError) or is_frame(matrix) or is_graph(matrix)


def _stack_of_numbers(stack: Any) -> NDArray[Any]:
    try:
        array = stack if isinstance(stack, np.ndarray) else np.array(stack, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        array = None
    if array is None or array.dtype.kind not in "iuf":
        raise InputError(
            "The stack is not an array of numbers. Give matrices of one size, with NaN for missing "
            "cells; or give a list of PCMs."
        )
    if array.ndim != 3 or not 0 < array.shape[1] == array.shape[2]:
        raise InputError(
            f"The stack has the shape {array.shape}. Give one of shape (N, n, n), with n at "
            "least 1. For a single matrix, use pcmgraph.solve."
        )
    return array


def _stack_of_pcms(pcms: list[Any], names: tuple[str, ...] | None) -> LabelledStack:
    """The matrices of some PCMs, lined up as `labelled_stack` describes."""
    orders: dict[frozenset[str], tuple[str, ...]] = {}  # the first order of each set of items
    column_by_label: dict[str, int] = {}
    matrices: list[Floats] = []
    own_labels, column_labels = [], []
    for index, pcm in enumerate(pcms):
        with located(f"In the matrix {names[index]!r}") if names else at_index(index):
            data = judgements_in(pcm)
            if matrices and data.n != len(matrices[0]):
                raise InputError(
                    f"It has {counted(data.n, 'item')}, and the first has {len(matrices[0]):,}. "
                    "Give PCMs of one size, or take them one at a time."
                )
            order = orders.setdefault(frozenset(data.labels), data.labels)
            for column, label in enumerate(order):
                if column_by_label.setdefault(label, column) != column:
                    raise InputError(
                        f"It shares only some items with an earlier matrix, and has {label!r} in "
                        "another column. Give PCMs of the same items; or to go by position, give "
                        "each one's to_numpy()."
                    )
        matrix = data.matrix()
        if order != data.labels:
            items = [data.index[label] for label in order]
            matrix = matrix[np.ix_(items, items)]
        matrices.append(matrix)
        own_labels.append(data.labels)
        column_labels.append(order)
    labels = next(iter(orders.values())) if len(orders) == 1 else None
    return LabelledStack(np.array(matrices), labels, names, tuple(own_labels), tuple(column_labels))
