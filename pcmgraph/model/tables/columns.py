"""A column of cells, and the items that two such columns name.

A list of a million comparisons may hold only a few distinct judgements and a few thousand labels.
So a `Column` is dictionary-encoded: it keeps its distinct values once, with a code for each row,
and `Column.map` reads each distinct value once. It also knows where each cell came from, so that an
error can say "row 7, column 3" however the rows have been selected since.
"""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, count
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from pcmgraph._support.arrays import Floats, Ints
from pcmgraph._support.display import listing
from pcmgraph.errors import InputError
from pcmgraph.model.labels import Labels, key_of, label_of, read_labels
from pcmgraph.model.numbers import as_doubles, fits_doubles, narrow_precision

Chosen = Mapping[str, str | int | None]
"""A user's `columns=`: for a role, its column's heading or number from 1, or None for no column."""

RowPlace = Callable[[int], str]
"""Names the cell at a position in a column, for a message: "pair 7"."""

_SMALL_TABLE = 4096  # filling a table of this size is quicker than sorting a few keys


def numbered(row: int) -> str:
    """The place of a row in a list of pairs."""
    return f"pair {row + 1}"


@dataclass(slots=True)  # never changed, but not frozen, because a frozen one is slow to build
class Column:
    """The cell in row k is `values[codes[k]]`. None and NaN are missing cells."""

    values: Sequence[Any] | Floats
    codes: Ints
    place: RowPlace = numbered
    heading: str = ""
    precision: float = 0.0
    """The machine epsilon of the cells if they came as float32 or float16, and otherwise 0."""
    is_rounded: bool = False
    """Whether the cells are floats that were made from decimals with more digits than they hold."""

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: int) -> Any:
        code = self.codes.item(row)
        return self.values.item(code) if isinstance(self.values, np.ndarray) else self.values[code]

    def map(self, read: Callable[[Any], Any]) -> "Column":
        """The column of what `read` makes of each cell. It is called once for each distinct cell.

        If `read` raises an `InputError`, the message must be the rest of a sentence, as in `fault`.
        """
        column, results = self.distinct(), []
        for code, cell in enumerate(column.values):
            try:
                results.append(read(cell))
            except InputError as error:
                raise self.fault(int(np.argmax(column.codes == code)), error._message) from None
        return replace(column, values=results)

    def fault(self, row: int, what: str) -> InputError:
        """An error about one cell. `what` is the rest of the sentence: "is blank. Fill it in"."""
        return InputError(f"The entry at {self.place(row)} " + what + ".")

    def take(self, rows: Ints) -> "Column":
        """These rows, which keep their places in messages. The row -1 gives a missing cell."""
        values, codes = self.values, self.codes[rows]
        if (is_gap := rows < 0).any():
            if isinstance(values, np.ndarray):
                values = np.append(values, np.nan)
            elif not isinstance(values, MostlyFloats):  # which ends in a missing cell already
                values = [*values, None]
            codes[is_gap] = len(values) - 1
        place = self.place  # the lambda must not hold `self`, whose arrays can then be freed
        return replace(self, values=values, codes=codes, place=lambda row: place(rows.item(row)))

    def keys(self) -> Ints:
        """A small whole number for each row, which is the same for equal cells."""
        if isinstance(self.values, np.ndarray):
            return np.unique(self.values[self.codes], return_inverse=True)[1].astype(np.int64)
        return self.codes

    def distinct(self) -> "Column":
        """The same cells, whose `values` are just those in use, in order of first appearance."""
        first_rows, codes = group(self.keys())
        used = self.codes[first_rows]
        if isinstance(self.values, np.ndarray):
            return replace(self, values=self.values[used].tolist(), codes=codes)
        return replace(self, values=[self.values[code] for code in used.tolist()], codes=codes)

    def array(self, dtype: DTypeLike) -> NDArray[Any]:
        """The cells as an array."""
        return np.array(self.values, dtype=dtype)[self.codes]

    def floats(self) -> Floats:
        """The cells as floats. NaN is a missing cell, and infinity one that no float can hold."""
        if isinstance(self.values, np.ndarray):
            return self.values[self.codes]
        if isinstance(self.values, MostlyFloats):
            return self.values.floats[self.codes]
        return _machine_floats(self.values)[self.codes]


class MostlyFloats(Sequence[Any]):
    """The `values` of a column: many floats, then a few other cells, then one missing cell.

    It takes a quarter of the memory of a list.
    """

    def __init__(self, floats: Floats, others: Sequence[Any]) -> None:
        self._others, self._start = [*others, None], len(floats)
        self.floats: Floats = np.append(floats, _machine_floats(self._others))

    def __len__(self) -> int:
        return len(self.floats)

    def __getitem__(self, code: int) -> Any:  # type: ignore[override]
        return self.floats.item(code) if code < self._start else self._others[code - self._start]


class Square(NamedTuple):
    """The n * n cells of a matrix, row after row, and the labels of its n items."""

    labels: tuple[str, ...]
    cells: Column

    def diagonal(self) -> Column:
        """The cells that compare an item with itself."""
        return self.cells.take(np.arange(0, len(self.cells), len(self.labels) + 1))

    def as_rows(self, cells: Ints) -> "Items":
        """The two items of each of these cells, as if it were a row of a list."""
        return Items(self.labels, *np.divmod(cells, len(self.labels)))


def column_of(cells: Any, place: RowPlace = numbered, heading: str = "") -> Column:
    """A column from a sequence, an array or a pandas Series."""
    if hasattr(cells, "iloc") and cells.dtype.kind == "f":
        # Nullable and sparse dtypes each wrap a numpy dtype, whose precision must be kept.
        dtype = getattr(cells.dtype, "numpy_dtype", getattr(cells.dtype, "subtype", None))
        cells = cells.to_numpy(dtype, na_value=np.nan)
    if not (isinstance(cells, np.ndarray) and fits_doubles(cells)):
        cells = cells.tolist() if hasattr(cells, "tolist") else cells
        types = set(map(type, cells)) - {type(None)}
        if types <= {float, np.float64}:
            cells = np.array(cells, dtype=np.float64)
        elif types in ({np.float32}, {np.float16}):
            cells = np.array(cells, dtype=types.pop())
        else:
            return Column(*_encoded(cells, is_mixed=len(types) > 1), place, heading)
    codes = np.arange(len(cells))
    return Column(as_doubles(cells), codes, place, heading, narrow_precision(cells))


def constant(cell: Any, rows: int) -> Column:
    """A column with the same cell in every row."""
    return Column([cell], np.zeros(rows, dtype=np.int64))


def side_by_side(left: Column, right: Column) -> Column:
    """The column whose cell in each row is the tuple of the two cells there."""
    left, right = left.distinct(), right.distinct()
    first_rows, codes = group(left.codes * len(right.values) + right.codes)
    pairs = [(left[row], right[row]) for row in first_rows.tolist()]
    return Column(pairs, codes, left.place)


def group(keys: Ints) -> tuple[Ints, Ints]:
    """Number the distinct keys in the order of their first appearance.

    Returns the first row of each distinct key, and the number of each row's key. For the keys
    [7, 7, 2, 7], those are [0, 2] and [0, 0, 1, 0].
    """
    size = keys.max(initial=-1) + 1
    if size > 4 * len(keys) + _SMALL_TABLE:
        keys, size = np.unique(keys, return_inverse=True)[1].astype(np.int64), len(keys)
    table = np.full(size, len(keys))  # by key: at first its first row, and then its number
    np.minimum.at(table, keys, np.arange(len(keys)))
    first_rows = table[table < len(keys)]
    first_rows.sort()
    table[keys[first_rows]] = np.arange(len(first_rows))
    return first_rows, table[keys]


def first_true(mask: NDArray[Any]) -> int | None:
    """The first row in which a mask is true, or None if there is none."""
    return int(mask.argmax()) if mask.any() else None


def is_machine_number(cell: Any) -> bool:
    """Whether a float array can hold a cell with no loss. It holds None as NaN."""
    return cell is None or isinstance(cell, float) or (type(cell) is int and abs(cell) < 2**53)


class Codebook(defaultdict[Any, int]):
    """Gives each new key the next number, from 0."""

    def __init__(self) -> None:
        super().__init__(count().__next__)

    def encode(self, keys: Iterable[Hashable]) -> Ints:
        """The number of each key."""
        return np.fromiter(map(self.__getitem__, keys), dtype=np.int64)


def _machine_floats(cells: Iterable[Any]) -> Floats:
    return np.array([cell if is_machine_number(cell) else math.inf for cell in cells], np.float64)


def _encoded(cells: Sequence[Any], is_mixed: bool) -> tuple[list[Any], Ints]:
    """The `values` and `codes` of a column. `is_mixed` says that the cells differ in type."""
    book = Codebook()
    try:  # True, 1 and 1.0 are equal but are not read alike, so the type is part of the key
        codes = book.encode(zip(map(type, cells), cells, strict=True) if is_mixed else cells)
    except TypeError:  # a cell that cannot be hashed, such as a list
        return list(cells), np.arange(len(cells))
    return [cell for _, cell in book] if is_mixed else list(book), codes


# The items of a list.


class Items(NamedTuple):
    """Row k of a list is about the items `a[k]` and `b[k]`, which are positions in `labels`."""

    labels: tuple[str, ...]
    a: Ints
    b: Ints

    def pair_keys(self) -> Ints:
        """For each row, first * n + second, where first < second are its two items."""
        keys: Ints = np.minimum(self.a, self.b) * len(self.labels) + np.maximum(self.a, self.b)
        return keys

    def ends(self, row: int) -> tuple[str, str]:
        """The two labels in a row."""
        return self.labels[self.a[row]], self.labels[self.b[row]]


def number_items(a: Column, b: Column, labels: Labels | None) -> Items:
    """Number the items of two columns: in the order of `labels`, or else as they first appear."""
    if labels is None:
        items = _as_they_appear(a.distinct(), b.distinct())
    elif a.values is labels and b.values is labels:  # a graph's edges are numbered already
        items = Items(tuple(a.values), a.codes, b.codes)
    else:
        items = _as_listed(a, b, labels)
    if not items.labels:
        raise InputError("The list of pairs is empty. Give at least one comparison.")
    return items


def _as_they_appear(a: Column, b: Column) -> Items:
    """Number the items row by row, and within a row a before b."""
    # The float 2.0 is the item 2, but where all the labels are floats they stay as they print.
    are_floats = not any(isinstance(cell, str | Integral) for cell in chain(a.values, b.values))
    book, ends = Codebook(), np.empty((len(a), 2), dtype=np.int64)
    for k, side in enumerate((a, b)):
        names = list(map(label_of, side.values))
        if None in names:
            raise _blank_label(side, int(np.argmax(side.codes == names.index(None))))
        ends[:, k] = book.encode(map(str, side.values) if are_floats else names)[side.codes]
    first_places, items = group(ends.ravel())
    names = list(book)
    labels = tuple(str(names[code]) for code in ends.ravel()[first_places].tolist())
    return Items(labels, items[::2], items[1::2])


def _as_listed(a: Column, b: Column, labels: Labels) -> Items:
    """Number the items by their place in `labels`. The cell 2 finds the label "2" or "2.0"."""
    names = read_labels(labels)
    index: dict[str | None, int] = {name.removesuffix(".0"): k for k, name in enumerate(names)}
    index |= {name: k for k, name in enumerate(names)}

    def find(side: Column) -> Ints:
        found = side.map(lambda cell: index.get(str(cell), index.get(label_of(cell), -1)))
        items = found.array(np.int64)
        if (row := first_true(items < 0)) is None:
            return items
        if label_of(side[row]) is None:
            raise _blank_label(side, row)
        raise InputError(
            f"{str(side[row])!r} at {side.place(row)} is not among the labels. Add it to them."
        )

    return Items(names, find(a), find(b))


def _blank_label(side: Column, row: int) -> InputError:
    return InputError(
        f"The label at {side.place(row)} is blank, so an item has no label. Give it one."
    )


# Labels that are spelt in more than one way.

_WHOLE_FLOAT = re.compile(r"^([0-9]+)\.0$")
_PUNCTUATION = re.compile(r"(?<!\d)[.,;:_-]|\.$")  # "GPT-4.1" keeps its point: it is no "GPT-41"


def one_spelling_each(a: Column, b: Column) -> tuple[Column, Column, list[str]]:
    """Merge the spellings of an item, such as "Ayr" and "ayr", or "2" and "2.0".

    Returns the two columns of items, and notes on what was merged or looks alike.
    The first spelling is kept. If the list compares two such spellings with each other, it treats
    them as different items, and then nothing is merged.
    """
    labels, ours, theirs = number_items(a, b, None)
    keys = _spelling_keys(labels)
    first_spelling = _first_with_same_key(keys)
    notes = []
    merged = np.flatnonzero(first_spelling != np.arange(len(labels))).tolist()
    if merged and not ((ours != theirs) & (first_spelling[ours] == first_spelling[theirs])).any():
        ours, theirs = first_spelling[ours], first_spelling[theirs]
        shown = listing([f"{labels[k]!r} as {labels[first_spelling[k]]!r}" for k in merged])
        notes.append(f"Read {shown}, since they differ only in case, spacing or a final .0.")

    kept = [k for k in np.unique(first_spelling).tolist() if labels[k]]
    if alike := labels_alike([labels[k] for k in kept]):
        notes.append(f"These differ only in punctuation, but were kept apart: {alike}.")
    ends = np.array([ours, theirs], dtype=np.int32)
    return replace(a, values=labels, codes=ends[0]), replace(b, values=labels, codes=ends[1]), notes


def labels_alike(labels: Sequence[str]) -> str:
    """Those that differ only in case, spacing or punctuation, in words; empty if none do."""
    return _alike(labels, [_PUNCTUATION.sub("", key) for key in _spelling_keys(labels)])


def notes_on_similar_labels(labels: Sequence[str]) -> list[str]:
    """A note if some labels that were kept apart are ones that `one_spelling_each` would merge."""
    alike = _alike(labels, _spelling_keys(labels))
    if not alike:
        return []
    return [
        f"These differ only in case, spacing or a final .0, but were kept apart: {alike}. If they "
        "are one item, spell them alike, or pass a DataFrame to pcmgraph.read, which merges them."
    ]


def _spelling_keys(labels: Sequence[str]) -> list[str]:
    """Each label without its case, its spaces and a final ".0"."""
    keys = map(key_of, labels)
    return [_WHOLE_FLOAT.sub(r"\1", key) if key.endswith(".0") else key for key in keys]


def _first_with_same_key(keys: list[str]) -> Ints:
    first_rows, codes = group(Codebook().encode(keys))
    return first_rows[codes]


def _alike(labels: Sequence[str], keys: list[str]) -> str:
    """The labels that share their key with an earlier one, as "'Ayr' and 'ayr', ..."; or ""."""
    first = _first_with_same_key(keys)
    later = np.flatnonzero(first != np.arange(len(keys))).tolist()
    return listing([f"{labels[first[k]]!r} and {labels[k]!r}" for k in later])
