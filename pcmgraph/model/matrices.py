"""Judgements from a square matrix: nested lists, an array, a DataFrame or a sympy Matrix."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from typing import Any

import numpy as np

from pcmgraph._arrays import Floats
from pcmgraph._display import counted, listing
from pcmgraph.errors import InputError
from pcmgraph.model.assembly import Place, assemble, check_self_comparison
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.labels import read_labels
from pcmgraph.model.reciprocity import Rule


def _row_and_column(i: int, j: int) -> str:
    return f"row {i + 1}, column {j + 1}"


def from_matrix(
    matrix: Any,
    labels: Iterable[Any] | None = None,
    rule: Rule = "check",
    place: Place = _row_and_column,
) -> Judgements:
    """Check a matrix and take one judgement from each pair of its cells."""
    _refuse_other_kinds(matrix)
    if hasattr(matrix, "columns") and hasattr(matrix, "iloc"):
        matrix, own_labels = _from_frame(matrix)
        labels = own_labels if labels is None else labels
    cells = _square(matrix)
    names = read_labels(labels, len(cells))
    for item, name in enumerate(names):
        if not (isinstance(cells, np.ndarray) and cells[item, item] == 1):
            check_self_comparison(name, cells[item][item], place(item, item))

    first, second = np.triu_indices(len(names), 1)
    if isinstance(cells, np.ndarray):
        return assemble(
            names, first, second, cells[first, second], cells[second, first], rule, place
        )
    upper = [cell for i, row in enumerate(cells) for cell in row[i + 1 :]]
    lower = [row[i] for i in range(len(cells)) for row in cells[i + 1 :]]
    data = assemble(names, first, second, upper, lower, rule, place)
    if any(getattr(cell, "is_irrational", False) for cell in upper + lower):
        return replace(data, notes=(*data.notes, "Irrational entries were rounded to floats."))
    return data


def as_floats(array: np.ndarray[Any, Any]) -> Floats:
    """A matrix or a stack of them in double precision, with NaN where it is masked.

    A shorter float is reciprocal only to its own precision. Its smaller cell is then dropped, and
    the larger keeps the digits that it prints with.
    """
    floats: Floats = np.asarray(np.ma.filled(array.astype(np.float64, copy=False), np.nan))
    if array.dtype.kind == "f" and array.dtype.itemsize < floats.dtype.itemsize:
        floats = floats.astype(array.dtype).astype(str).astype(np.float64)
        mirror = floats.swapaxes(-1, -2)
        with np.errstate(all="ignore"):
            is_mirror = np.abs(floats * mirror - 1) <= 4 * float(np.finfo(array.dtype).eps)
        floats[is_mirror & (floats < mirror)] = np.nan
    return floats


def _refuse_other_kinds(matrix: Any) -> None:
    if isinstance(matrix, str | bytes | PathLike):
        raise InputError("A matrix was expected, not text. To open a file, use pcmgraph.read.")
    if isinstance(matrix, Mapping):
        raise InputError("A matrix was expected, not a mapping. Use PCM.from_pairs for pairs.")
    if hasattr(matrix, "is_directed"):
        raise InputError(
            "A matrix was expected, not a graph. Use PCM.from_igraph or PCM.from_networkx."
        )


def _from_frame(frame: Any) -> tuple[Any, list[str] | None]:
    """A DataFrame's values, with its columns in the order of its rows, and its labels."""
    rows, columns = (
        None if list(axis) == list(range(len(axis))) else [str(label) for label in axis]
        for axis in (frame.index, frame.columns)
    )
    if (rows or columns) and frame.shape[0] == frame.shape[1]:
        numbers = [str(item) for item in range(len(frame))]
        down, across = read_labels(rows or numbers), read_labels(columns or numbers)
        if set(down) == set(across):
            position = {label: column for column, label in enumerate(across)}
            return frame.iloc[:, [position[label] for label in down]].to_numpy(), list(down)
        if rows and columns:
            raise InputError(
                "The DataFrame's index and columns name different items: "
                f"{listing(sorted(map(repr, set(down) ^ set(across))))}. Use the same on both."
            )
    return frame.to_numpy(), rows or columns


def _square(matrix: Any) -> Floats | list[list[Any]]:
    """The matrix as a float array if it holds only machine numbers, or else as lists."""
    if isinstance(matrix, np.ndarray) and matrix.ndim == 2 and matrix.dtype.kind in "iuf":
        check_shape(len(matrix), [matrix.shape[1]])
        return as_floats(matrix)
    rows = matrix.tolist() if hasattr(matrix, "tolist") else matrix
    if not isinstance(rows, Iterable):
        raise InputError(f"A square matrix was expected, not {matrix!r:.40}. Give a list of rows.")
    rows = list(rows)
    for number, row in enumerate(rows, start=1):
        is_vector = isinstance(row, Sequence) or getattr(row, "ndim", 0) == 1
        if isinstance(row, str | bytes) or not is_vector:
            raise InputError(f"Row {number} is {row!r:.40}. Give each row as a list of numbers.")
    check_shape(len(rows), [len(row) for row in rows])
    cells = [list(row) for row in rows]
    if all(_is_machine_number(cell) for row in cells for cell in row):
        return np.array(cells, dtype=np.float64)
    return cells


def _is_machine_number(cell: Any) -> bool:
    return cell is None or isinstance(cell, float) or (type(cell) is int and abs(cell) < 2**53)


def check_shape(height: int, widths: list[int]) -> None:
    """Refuse rows of these widths unless they make a square."""
    if height == 0:
        raise InputError("The matrix is empty. Give at least one item.")
    for number, width in enumerate(widths, start=1):
        if width != height:
            raise InputError(
                f"The matrix is not square: it has {counted(height, 'row')}, but row {number} has "
                f"{counted(width, 'cell')}. Give each item one row and one column, with None for "
                "a pair that was not compared."
            )
