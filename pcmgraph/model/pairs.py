"""Judgements from a list of pairs, with ratios or with win counts."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np

from pcmgraph._display import counted
from pcmgraph.errors import InputError
from pcmgraph.model.assembly import assemble, check_self_comparison
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.labels import read_labels
from pcmgraph.model.numbers import Number, read_number
from pcmgraph.model.reciprocity import Rule

RowPlace = Callable[[int], str]
"""Names the row at a position in the list, for a message: "pair 7"."""


def _numbered(position: int) -> str:
    return f"pair {position + 1}"


def from_pairs(
    pairs: Any,
    labels: Iterable[Any] | None = None,
    rule: Rule = "check",
    place: RowPlace = _numbered,
) -> Judgements:
    """Check rows (a, b, ratio). A pair may come in both directions, or twice with one value."""
    items = _Items(labels, place)
    cells: dict[tuple[int, int], tuple[int, Any]] = {}
    for position, (a, b, ratio) in _rows(pairs, (3,), "(a, b, ratio)", place):
        i, j = items.find(a, position), items.find(b, position)
        if i == j:
            check_self_comparison(str(a), ratio, place(position))
            continue
        earlier, known = cells.setdefault((i, j), (position, ratio))
        if earlier != position:
            old, new = _number(known, place(earlier)), _number(ratio, place(position))
            if old is None:
                cells[i, j] = position, ratio
            elif new is not None and new.value != old.value:
                raise InputError(
                    f"{str(a)!r} against {str(b)!r} is {old.text} at {place(earlier)} and "
                    f"{new.text} at {place(position)}. Keep one of them, or combine several "
                    "people's judgements with pcmgraph.aggregate."
                )
    return _assemble(items.labels(), cells, rule, place)


def from_counts(
    counts: Any,
    labels: Iterable[Any] | None = None,
    smoothing: Any = 1,
    place: RowPlace = _numbered,
) -> Judgements:
    """Check rows (a, b, wins_a, wins_b[, ties]), adding up those about the same pair."""
    prior = _count(smoothing, "smoothing")
    items = _Items(labels, place)
    totals: dict[tuple[int, int], tuple[int, int | Fraction, int | Fraction]] = {}
    repeats = 0
    for position, (a, b, *cells) in _rows(counts, (4, 5), "(a, b, wins_a, wins_b[, ties])", place):
        i, j = items.find(a, position), items.find(b, position)
        if i == j:
            raise InputError(f"{str(a)!r} meets itself at {place(position)}. Remove that row.")
        wins, losses, *ties = (_count(cell, place(position)) for cell in cells)
        # Counting in halves keeps whole numbers whole, which is much faster than fractions.
        points = 2 * wins + sum(ties), 2 * losses + sum(ties)
        key, (won, lost) = ((i, j), points) if i < j else ((j, i), points[::-1])
        start, won_before, lost_before = totals.get(key, (position, 0, 0))
        totals[key] = start, won_before + won, lost_before + lost
        repeats += start != position

    names = items.labels()
    ratios = {}
    for (i, j), (position, won, lost) in totals.items():
        if won or lost:
            if not (prior or (won and lost)):
                raise InputError(
                    f"Of {names[i]!r} and {names[j]!r} at {place(position)}, one never won, so "
                    "their ratio is not finite. Use a smoothing above 0."
                )
            ratios[i, j] = position, _ratio(won + 2 * prior, lost + 2 * prior)
    notes = [f"Added {counted(repeats, 'row')} to earlier ones about the same pair."] * (
        repeats > 0
    )
    if unplayed := len(totals) - len(ratios):
        notes.append(f"Left out {counted(unplayed, 'pair')} with no wins and no ties.")
    return replace(_assemble(names, ratios, "check", place), notes=tuple(notes))


_ratio = lru_cache(maxsize=4096)(Fraction)


class _Items:
    """Numbers the items: as `labels` lists them, or else as they first appear."""

    def __init__(self, labels: Iterable[Any] | None, place: RowPlace) -> None:
        self._index = {label: item for item, label in enumerate(read_labels(labels))}
        self._is_closed = labels is not None
        self._place = place

    def find(self, label: Any, position: int) -> int:
        name = str(label)
        if name not in self._index:
            if self._is_closed:
                raise InputError(
                    f"{name!r} at {self._place(position)} is not among the labels. Add it to them."
                )
            if label is None or (isinstance(label, float) and np.isnan(label)):
                raise InputError(f"An item at {self._place(position)} has no label. Give it one.")
            self._index[name] = len(self._index)
        return self._index[name]

    def labels(self) -> tuple[str, ...]:
        if not self._index:
            raise InputError("The list of pairs is empty. Give at least one comparison.")
        return tuple(self._index)


def _rows(
    rows: Any, widths: tuple[int, ...], form: str, place: RowPlace
) -> Iterator[tuple[int, tuple[Any, ...]]]:
    """Number the rows of a list, a DataFrame or a mapping from pairs, and check their width."""
    if isinstance(rows, Mapping):
        rows = ((*_fields(key), *_fields(value)) for key, value in rows.items())
    elif hasattr(rows, "itertuples"):
        rows = rows.itertuples(index=False)
    elif isinstance(rows, str) or not isinstance(rows, Iterable):
        raise InputError(f"The pairs are {rows!r:.40}. Give a list of rows {form}.")
    for position, row in enumerate(rows):
        fields = _fields(row)
        if len(fields) not in widths:
            raise InputError(f"The row at {place(position)} is {row!r:.60}. Write it as {form}.")
        yield position, fields


def _fields(row: Any) -> tuple[Any, ...]:
    return tuple(row) if isinstance(row, tuple | list | np.ndarray) else (row,)


def _number(cell: Any, where: str) -> Number | None:
    try:
        return read_number(cell)
    except InputError as fault:
        raise InputError(f"The entry at {where} {fault}.") from None


def _count(cell: Any, where: str) -> int | Fraction:
    if type(cell) is int and cell >= 0:
        return cell
    if isinstance(cell, str) and len(cell) < 20 and cell.isascii() and cell.isdigit():
        return int(cell)
    number = _number(cell, where)
    if number is None or number.value < 0:
        raise InputError(f"The entry at {where} is {cell!s:.40}. Give a count of 0 or more.")
    return number.value


def _assemble(
    labels: tuple[str, ...],
    cells: Mapping[tuple[int, int], tuple[int, Any]],
    rule: Rule,
    place: RowPlace,
) -> Judgements:
    """Line up each cell, given with the position of its row, with its mirror."""
    pairs = sorted({(i, j) if i < j else (j, i) for i, j in cells})
    first, second = np.array(pairs, dtype=np.int64).reshape(-1, 2).T.copy()
    upper = [cells.get((i, j), (0, None))[1] for i, j in pairs]
    lower = [cells.get((j, i), (0, None))[1] for i, j in pairs]
    return assemble(labels, first, second, upper, lower, rule, lambda i, j: place(cells[i, j][0]))
