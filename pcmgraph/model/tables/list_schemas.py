"""The schemas that a list of comparisons can have, and what each one means.

A schema is a set of roles, such as (winner, loser) or (a, b, score_a, score_b). `SCHEMAS`, at the
end, lists them all, each with the function that turns its columns into judgements. Files,
DataFrames, rows and graphs all get their meaning here.
"""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pcmgraph._support.arrays import Bools, Ints
from pcmgraph._support.display import counted
from pcmgraph.errors import InputError
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.labels import Labels, label_of
from pcmgraph.model.numbers import is_missing, read_judgement
from pcmgraph.model.reciprocity import Rule
from pcmgraph.model.tables.columns import Column, constant, first_true, number_items
from pcmgraph.model.tables.outcomes import LOST, TIED, UNPLAYED, WON, by_scores, flags_in, outcomes
from pcmgraph.model.tables.ratios import (
    counts_in,
    from_rates,
    from_ratios,
    from_results,
    with_rounding_of,
)
from pcmgraph.model.tables.vocabulary import is_only_a_tie

Columns = Mapping[str, Column]
"""The columns of a list, by role. The first two hold the items."""

NUMERIC_ROLES = ("ratio", "rate", "wins_a", "wins_b", "ties", "score_a", "score_b", "count")


class Settings(NamedTuple):
    """What a user can settle about the meaning of any list."""

    labels: Labels | None = None
    rule: Rule = "check"
    smoothing: float | Fraction = 1


class Schema(NamedTuple):
    """A set of roles that together make comparisons."""

    layout: str
    """The value of ``layout=`` that allows this schema."""
    roles: tuple[str, ...]
    """The roles that it needs. The first two hold the items."""
    optional: tuple[str, ...]
    read: Callable[[Columns, Settings], Judgements]


def _read_ratios(columns: Columns, settings: Settings) -> Judgements:
    a, b, *_ = columns.values()
    items = number_items(a, b, settings.labels)
    if "preferred" in columns:
        is_reversed = _favoured_side(a, b, columns["preferred"], columns["ratio"]) == LOST
        ends = np.where(is_reversed, [items.b, items.a], [items.a, items.b])
        items = items._replace(a=ends[0], b=ends[1])
    return from_ratios(items, columns["ratio"], settings.rule)


def _favoured_side(a: Column, b: Column, preferred: Column, ratios: Column) -> Ints:
    """The side that each row's ratio is in favour of. LOST means that b is so many times a.

    The row "tea, milk, milk, 3" says that milk is 3 times tea. But where the preferred item is a
    for each ratio above 1 and b for each ratio below 1, the column only repeats what the ratios
    say, and "tea, milk, milk, 1/3" says that tea is a third of milk.
    """
    sides, numbers = outcomes(a, b, preferred), ratios.map(read_judgement)
    sizes = numbers.map(lambda one: None if one is None else float(one.value)).array(np.float64)
    if (sides[sizes < 1] == LOST).all() and (sides[sizes > 1] == WON).all():
        return np.full(len(sides), WON)
    lacks_side = (sizes > 1) & ~np.isin(sides, (WON, LOST))
    if (row := first_true((sizes < 1) | lacks_side)) is not None:
        raise ratios.fault(
            row,
            f"is {numbers[row].text}, but the preferred side is {preferred[row] or 'blank'!s:.40}. "
            "Name the side and say by how much, from 1 up; or write 1 for a tie",
        )
    return sides


def _read_rates(columns: Columns, settings: Settings) -> Judgements:
    items = number_items(columns["a"], columns["b"], settings.labels)
    return from_rates(items, columns["rate"], settings.rule)


def _read_counts(columns: Columns, settings: Settings) -> Judgements:
    a, b, *counts = columns.values()
    items, place = number_items(a, b, settings.labels), a.place
    if (row := first_true(items.a == items.b)) is not None:
        raise InputError(f"{items.ends(row)[0]!r} meets itself at {place(row)}. Remove that row.")
    ties = counts_in(columns.get("ties", constant(0, len(a))), missing=0)
    results = np.column_stack([counts_in(columns["wins_a"]), counts_in(columns["wins_b"]), ties])
    data = from_results(items, results, settings.smoothing, place)
    for column in counts:
        data = with_rounding_of(column, items, data)
    if repeats := int((np.diff(np.sort(items.pair_keys())) == 0).sum()):
        return data.noting(
            [f"Added {counted(repeats, 'row')} to earlier ones about the same pair."]
        )
    return data


def _read_matches(columns: Columns, settings: Settings) -> Judgements:
    """Add up the matches, except those that are unplayed or of an item against itself.

    An item that appears only in such rows is left out too. With a count, a row stands for that
    many matches.
    """
    a, b, *_ = columns.values()
    points = _points(a, b, columns)
    if "draw" in columns:
        points = np.where(flags_in(columns["draw"]), TIED, points)
    counts = columns.get("count", constant(1, len(a)))
    results = (points[:, None] == [WON, LOST, TIED]) * counts_in(counts)[:, None]
    rows, notes = _rows_to_count(a, b, points != UNPLAYED)
    items = number_items(a.take(rows), b.take(rows), settings.labels)
    data = from_results(items, results[rows], settings.smoothing, a.take(rows).place)
    return with_rounding_of(counts.take(rows), items, data).noting(notes)


def _rows_to_count(a: Column, b: Column, is_played: Bools) -> tuple[Ints, list[str]]:
    """The rows in which two different items played, and notes on the other rows."""
    names_a, names_b = (side.map(label_of).array(object) for side in (a, b))
    is_loop = (names_a == names_b) & np.not_equal(names_a, np.array(None)) & is_played
    notes = []
    for is_skipped, why in (
        (~is_played, "with no result"),
        (is_loop, "in which an item meets itself"),
    ):
        if (row := first_true(is_skipped)) is not None:
            count = counted(int(is_skipped.sum()), "row")
            notes.append(f"Skipped {count} {why}, from {a.place(row)}.")
    rows = np.flatnonzero(is_played & ~is_loop)
    if notes and not len(rows):
        raise InputError(f"No match between two items has a result. {' '.join(notes)}")
    return rows, notes


def _points(a: Column, b: Column, columns: Columns) -> Ints:
    """The outcome of each match, from the roles that give it in the list's schema."""
    if "loser" in columns:
        return _first_item_won(a, b)
    if "score_a" in columns:
        return by_scores(columns["score_a"], columns["score_b"])
    if "won_a" in columns:
        won, lost = flags_in(columns["won_a"]), flags_in(columns["won_b"])
        return np.select([won & lost, won, lost], [TIED, WON, LOST], UNPLAYED)
    if "result" in columns:
        return outcomes(a, b, columns["result"], may_be_results=True)
    return outcomes(a, b, columns["winner" if "winner" in columns else "preferred"])


def _first_item_won(winner: Column, loser: Column) -> Ints:
    # The row "draw, Ayr" lacks one of its items, unless an item really is called "draw".
    row = first_true(winner.map(lambda cell: is_only_a_tie(str(cell))).array(np.bool_))
    if row is not None and label_of(winner[row]) not in loser.map(label_of).values:
        raise winner.fault(
            row,
            f"is {winner[row]!r}, so it does not say who drew with {loser[row]!r:.40}. Name "
            "both items, and mark the row as TRUE in a column headed draw",
        )
    is_blank = winner.map(is_missing).array(np.bool_) & loser.map(is_missing).array(np.bool_)
    return np.where(is_blank, UNPLAYED, WON)


SCHEMAS = (
    Schema("pairs", ("a", "b", "ratio"), ("preferred",), _read_ratios),
    Schema("pairs", ("winner", "loser", "ratio"), (), _read_ratios),
    Schema("counts", ("a", "b", "wins_a", "wins_b"), ("ties",), _read_counts),
    Schema("counts", ("winner", "loser", "wins_a", "wins_b"), ("ties",), _read_counts),
    Schema("matches", ("winner", "loser"), ("count", "draw"), _read_matches),
    Schema("matches", ("a", "b", "winner"), ("count", "draw"), _read_matches),
    Schema("matches", ("a", "b", "won_a", "won_b"), ("count", "draw"), _read_matches),
    Schema("matches", ("a", "b", "score_a", "score_b"), ("count",), _read_matches),
    Schema("matches", ("a", "b", "result"), ("count", "draw"), _read_matches),
    Schema("matches", ("a", "b", "preferred"), ("count", "draw"), _read_matches),
    Schema("rates", ("a", "b", "rate"), (), _read_rates),
)
"""Where a header fits several schemas, the first is taken."""
