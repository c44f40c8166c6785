"""The schemas that a list of comparisons can have, and what each one means.

A schema is a set of roles, such as (winner, loser) or (a, b, score_a, score_b). `SCHEMAS`, at the
end, lists them all, each with the function that turns its columns into judgements. Files,
DataFrames, rows and graphs all get their meaning here.
"""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pcmgraph._arrays import Ints
from pcmgraph._display import counted
from pcmgraph.errors import InputError
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.labels import Labels, label_of
from pcmgraph.model.numbers import is_missing, read_judgement
from pcmgraph.model.reciprocity import Rule
from pcmgraph.model.tables.columns import Column, constant, first_true, number_items
from pcmgraph.model.tables.outcomes import LOST, TIED, UNPLAYED, WON, by_scores, flags_in, outcomes
from pcmgraph.model.tables.ratios import from_rates, from_ratios, with_rounding_of
from pcmgraph.model.tables.vocabulary import is_only_a_tie
from pcmgraph.model.tables.wins import Matches, counts_in, from_matches, from_results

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
    a, b, *_ = columns.values()
    items, place = number_items(a, b, settings.labels), a.place
    if (row := first_true(items.a == items.b)) is not None:
        raise InputError(f"{items.ends(row)[0]!r} meets itself at {place(row)}. Remove that row.")
    ties = counts_in(columns.get("ties", constant(0, len(a))), missing=0)
    results = np.column_stack([counts_in(columns["wins_a"]), counts_in(columns["wins_b"]), ties])
    data = from_results(items, results, settings.smoothing, place)
    for role in "wins_a", "wins_b", "ties":
        if role in columns:
            data = with_rounding_of(columns[role], items, data)
    if repeats := int((np.diff(np.sort(items.pair_keys())) == 0).sum()):
        return data.noting(
            [f"Added {counted(repeats, 'row')} to earlier ones about the same pair."]
        )
    return data


def _match_reader(outcome: Callable[[Columns], Ints]) -> Callable[[Columns, Settings], Judgements]:
    """The reader of a list whose rows are matches. With a count, a row stands for that many."""

    def read(columns: Columns, settings: Settings) -> Judgements:
        a, b, *_ = columns.values()
        points = outcome(columns)
        if "draw" in columns:
            points = np.where(flags_in(columns["draw"]), TIED, points)
        counts = columns.get("count")
        times = 1 if counts is None else counts_in(counts)[:, None]
        results = (points[:, None] == [WON, LOST, TIED]) * times
        matches = Matches(a, b, results, points != UNPLAYED, counts)
        return from_matches(matches, settings.labels, settings.smoothing)

    return read


# The outcome of each match, under each schema.


def _first_item_won(columns: Columns) -> Ints:
    winner, loser, *_ = columns.values()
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


def _by_winner(columns: Columns) -> Ints:
    winner = columns["winner" if "winner" in columns else "preferred"]
    return outcomes(columns["a"], columns["b"], winner)


def _by_result(columns: Columns) -> Ints:
    return outcomes(columns["a"], columns["b"], columns["result"], may_be_results=True)


def _by_scores(columns: Columns) -> Ints:
    return by_scores(columns["score_a"], columns["score_b"])


def _by_flags(columns: Columns) -> Ints:
    won, lost = flags_in(columns["won_a"]), flags_in(columns["won_b"])
    return np.select([won & lost, won, lost], [TIED, WON, LOST], UNPLAYED)


_COUNT_AND_DRAW = "count", "draw"

SCHEMAS = (
    Schema("pairs", ("a", "b", "ratio"), ("preferred",), _read_ratios),
    Schema("pairs", ("winner", "loser", "ratio"), (), _read_ratios),
    Schema("counts", ("a", "b", "wins_a", "wins_b"), ("ties",), _read_counts),
    Schema("counts", ("winner", "loser", "wins_a", "wins_b"), ("ties",), _read_counts),
    Schema("matches", ("winner", "loser"), _COUNT_AND_DRAW, _match_reader(_first_item_won)),
    Schema("matches", ("a", "b", "winner"), _COUNT_AND_DRAW, _match_reader(_by_winner)),
    Schema("matches", ("a", "b", "won_a", "won_b"), _COUNT_AND_DRAW, _match_reader(_by_flags)),
    Schema("matches", ("a", "b", "score_a", "score_b"), ("count",), _match_reader(_by_scores)),
    Schema("matches", ("a", "b", "result"), _COUNT_AND_DRAW, _match_reader(_by_result)),
    Schema("matches", ("a", "b", "preferred"), _COUNT_AND_DRAW, _match_reader(_by_winner)),
    Schema("rates", ("a", "b", "rate"), (), _read_rates),
)
"""Where a header fits several schemas, the first is taken."""
