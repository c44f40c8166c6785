"""Judgements from wins: the ratio of a pair is (wins + smoothing) / (losses + smoothing).

The smoothing gives a finite ratio to a pair in which one item never won. A tie is half a win for
each item. The judgements also keep the counts themselves, which `dominance` needs.
"""

from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pcmgraph._arrays import Bools, Ints
from pcmgraph._display import counted
from pcmgraph.errors import InputError
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.labels import Labels, label_of
from pcmgraph.model.numbers import is_rounded_cell, read_number
from pcmgraph.model.reciprocity import Rule, assemble
from pcmgraph.model.tables.columns import (
    Column,
    Items,
    RowPlace,
    Square,
    column_of,
    constant,
    first_true,
    number_items,
    side_by_side,
)
from pcmgraph.model.tables.ratios import from_rates, with_rounding_of

Counts = NDArray[Any]
"""Machine integers if all are whole and small, and otherwise Python integers and Fractions."""

_LARGEST_MACHINE_COUNT = 2**31  # sums of these cannot overflow


class Matches(NamedTuple):
    """A list of matches between the items `a` and `b`, with their results."""

    a: Column
    b: Column
    results: Counts
    """For each row of the list, a's wins, losses and ties."""
    is_played: Bools
    counts: Column | None = None
    """How many matches each row stands for, if the list says so. The results allow for it."""


def from_matches(matches: Matches, labels: Labels | None, smoothing: Any) -> Judgements:
    """Add up the matches, except those that are unplayed or of an item against itself.

    An item that appears only in such rows is left out too.
    """
    a, b = matches.a, matches.b
    names_a, names_b = (side.map(label_of).array(object) for side in (a, b))
    is_loop = (names_a == names_b) & np.not_equal(names_a, np.array(None)) & matches.is_played
    notes = []
    for is_skipped, why in (
        (~matches.is_played, "with no result"),
        (is_loop, "in which an item meets itself"),
    ):
        if (row := first_true(is_skipped)) is not None:
            count = counted(int(is_skipped.sum()), "row")
            notes.append(f"Skipped {count} {why}, from {a.place(row)}.")
    rows = np.flatnonzero(matches.is_played & ~is_loop)
    if notes and not len(rows):
        raise InputError(f"No match between two items has a result. {' '.join(notes)}")
    a, b = a.take(rows), b.take(rows)
    items = number_items(a, b, labels)
    data = from_results(items, matches.results[rows], smoothing, a.place)
    if matches.counts is not None:
        data = with_rounding_of(matches.counts.take(rows), items, data)
    return data.noting(notes)


def from_results(items: Items, results: Counts, smoothing: Any, place: RowPlace) -> Judgements:
    """Add up rows of a's wins, losses and ties by pair. A pair with none stays missing."""
    extra_points = 2 * _read_smoothing(smoothing)
    pairs, pair = np.unique(items.pair_keys(), return_inverse=True)
    first, second = np.divmod(pairs, len(items.labels))
    counts = np.zeros((len(pairs), 3), dtype=results.dtype)
    # In a row that names the pair's second item first, wins and losses change places.
    columns = items.a > items.b, items.a < items.b, np.full(len(pair), 2)
    for column, result in zip(columns, results.T, strict=True):
        np.add.at(counts.reshape(-1), 3 * pair + column, result)
    # To keep whole numbers whole, these are in points: two for a win and one for a tie.
    won, lost = 2 * counts[:, :2].T + counts[:, 2]

    def first_row(k: int) -> str:
        return place(int(np.argmax(pair == k)))

    if extra_points == 0 and (k := first_true((won == 0) != (lost == 0))) is not None:
        raise InputError(
            f"Of {items.labels[first[k]]!r} and {items.labels[second[k]]!r} at {first_row(k)}, "
            "one never won, so their ratio is not finite. Use a smoothing above 0."
        )
    ratios = side_by_side(column_of(won, first_row), column_of(lost)).map(
        lambda both: Fraction(both[0] + extra_points, both[1] + extra_points) if any(both) else None
    )
    data = assemble(items.labels, first, second, ratios, constant(None, len(ratios)), "check")
    notes = []
    if unplayed := len(pairs) - data.pair_count:
        notes.append(f"Left out {counted(unplayed, 'pair')} with no wins and no ties.")
    data = replace(data, notes=tuple(notes), is_from_wins=True, counts=counts[won + lost > 0])
    if is_rounded_cell(smoothing):
        in_each_row = replace(constant(smoothing, len(pair)), place=place)
        return with_rounding_of(in_each_row, items, data, verb="has the smoothing")
    return data


def wins_in(square: Square, smoothing: Any) -> Judgements:
    """Read a square that counts how often the row's item beat the column's."""
    wins = counts_in(square.cells, missing=0)
    diagonal = wins[:: len(square.labels) + 1]
    notes = []
    if len(loops := np.flatnonzero(diagonal)):
        notes.append(
            f"Skipped the wins of {counted(len(loops), 'item')} over itself, from "
            f"{square.diagonal().place(loops.item(0))}."
        )
    diagonal[:] = 0
    cells = np.flatnonzero(wins)
    items, counts = _as_rows(square, cells), square.cells.take(cells)
    data = from_results(items, np.outer(wins[cells], [1, 0, 0]), smoothing, counts.place)
    return with_rounding_of(counts, items, data).noting(notes)


def rates_in(square: Square, rule: Rule = "check") -> Judgements:
    """Read a square that gives the share of their contests that the row's item won."""
    return from_rates(_as_rows(square, np.arange(len(square.cells))), square.cells, rule)


def counts_in(column: Column, missing: int | None = None) -> Counts:
    """A column of counts. A missing cell is an error, unless `missing` gives a count for it."""

    def read(cell: Any) -> int | Fraction:
        count = _read_count(cell)
        if count is not None:
            return count
        if missing is None:
            raise InputError("is missing. Write 0 for no wins")
        return missing

    counts = column.map(read)
    are_small = all(type(k) is int and k < _LARGEST_MACHINE_COUNT for k in counts.values)
    return counts.array(np.int64 if are_small else object)


def _read_count(cell: Any) -> int | Fraction | None:
    number = read_number(cell)
    if number is None:
        return None
    if number.value < 0:
        raise InputError(f"is {number.text}. Give a count of 0 or more")
    return number.value.numerator if number.value.denominator == 1 else number.value


def _read_smoothing(smoothing: Any) -> int | Fraction:
    try:
        count = _read_count(smoothing)
    except InputError:
        count = None
    if count is None:
        raise InputError(f"The smoothing is {smoothing!s:.40}. Give a number of 0 or more.")
    return count


def _as_rows(square: Square, cells: Ints) -> Items:
    """The row's item and the column's item of some cells, as if each cell were a row of a list."""
    return Items(square.labels, *np.divmod(cells, len(square.labels)))
