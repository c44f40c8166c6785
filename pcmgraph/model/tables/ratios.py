"""The ratio of each pair, from ratios, win rates, measured values or numbers of wins.

A list may give a pair in one direction, in both, or more than once. Ratios and rates are sorted
into the two cells that each pair would have in a matrix, and `assemble` then reads those.

Wins are added up, and the ratio is (wins + smoothing) / (losses + smoothing), which is finite even
if one item never won. A tie is half a win for each item.
"""

from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pcmgraph._support.arrays import Ints
from pcmgraph._support.display import counted
from pcmgraph._support.messages import Message, Option, Wording, hint
from pcmgraph.errors import InputError
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.labels import read_labels
from pcmgraph.model.numbers import (
    FLOAT_NOISE,
    Number,
    are_rounded_narrow_floats,
    exact_float,
    is_irrational,
    is_missing,
    is_rounded_cell,
    read_number,
)
from pcmgraph.model.reciprocity import CHOOSE_A_RULE, Rule, assemble, check_self_comparisons
from pcmgraph.model.tables.columns import (
    Column,
    Items,
    RowPlace,
    Square,
    column_of,
    constant,
    first_true,
    side_by_side,
)

_COARSEST_ROUNDING = Fraction(1, 100)  # two rounded rates may miss their sum by one point at most
_LARGEST_MACHINE_COUNT = 2**31  # sums of these cannot overflow

FOR_MEASUREMENTS = Message(
    "For measured differences, or ratios with repeats or bounds, use ",
    Wording("pcmgraph.graph.reconcile", "pcmgraph reconcile"),
    ".",
)


def from_ratios(items: Items, ratios: Column, rule: Rule) -> Judgements:
    """Each row says that its item a is so many times its item b."""
    if len(loops := np.flatnonzero(items.a == items.b)):
        check_self_comparisons(ratios.take(loops), lambda k: items.ends(loops.item(k))[0])
    return assemble(items.labels, *_cells_by_pair(items, ratios), rule)


def from_rates(items: Items, rates: Column, rule: Rule = "check") -> Judgements:
    """Each row gives the share p of their contests that a won, and the ratio is p / (1 - p).

    If any rate is above 1, all are percentages. `rule` settles two opposite rates that do not add
    up, as it does two ratios that are not reciprocal.
    """
    first, second, upper, lower = _cells_by_pair(items, rates)
    upper, lower = upper.map(_rate), lower.map(_rate)
    given = [rate for rate in (*upper.values, *lower.values) if rate]
    is_percent = any(rate.value > 1 for rate in given) and all("%" not in r.text for r in given)

    def place(pair: int) -> str:
        return (upper if upper[pair] else lower).place(pair)

    both = replace(side_by_side(upper, lower), place=place)
    odds = both.map(lambda cells: _odds(cells[0], cells[1], 100 if is_percent else 1, rule))
    above, below = odds.map(lambda one: one.upper), odds.map(lambda one: one.lower)
    data = assemble(items.labels, first, second, above, below, rule)

    notes = ["The rates were read as percentages."] if is_percent else []
    is_settled = odds.map(lambda one: one.is_settled).array(np.bool_)
    if (pair := first_true(is_settled)) is not None:
        count = counted(int(is_settled.sum()), "pair")
        said = f"The rates of {count} do not add up, from {place(pair)}. They were read by "
        notes.append(Message(said, Option("reciprocal", rule), "."))
    data = replace(data, notes=tuple(notes), is_from_wins=True)
    rows = np.flatnonzero(items.a != items.b)  # the other cells were not read, so may be no numbers
    return with_rounding_of(
        rates.take(rows), Items(items.labels, items.a[rows], items.b[rows]), data
    )


def rates_in(square: Square, rule: Rule = "check") -> Judgements:
    """Read a square that gives the share of their contests that the row's item won."""
    return from_rates(square.as_rows(np.arange(len(square.cells))), square.cells, rule)


def from_measures(labels: list[str], cells: Column, is_less_better: bool) -> Judgements:
    """The consistent judgements that one measured value for each item stands for.

    Every method then gives weights in proportion to the values, or to their reciprocals if less is
    better, as it is for a price.
    """
    values = cells.map(_positive).array(object)
    a, b = np.triu_indices(len(labels), 1)
    ratios = values[b] / values[a] if is_less_better else values[a] / values[b]
    column = Column(
        ratios.tolist(),
        np.arange(len(ratios)),
        lambda k: f"{cells.place(a.item(k))}, set against that at {cells.place(b.item(k))}",
    )
    items = Items(read_labels(labels), a, b)
    data = from_ratios(items, column, "check")
    return with_rounding_of(cells.take(a), items, with_rounding_of(cells.take(b), items, data))


def with_rounding_of(
    column: Column, items: Items, data: Judgements, verb: str = "is"
) -> Judgements:
    """Mark each pair whose ratio was worked out from a rounded cell of this column.

    With sqrt(2) wins to 1, the ratio is a fraction that no longer shows that it was rounded.
    `verb` joins a cell's place to its number in a message: "pair 3 ('a' against 'b') is sqrt(2)".
    """
    is_rounded = column.map(is_rounded_cell).array(np.bool_) | column.is_rounded
    if column.precision:
        is_rounded |= are_rounded_narrow_floats(column.floats(), column.precision)
    rows = np.flatnonzero(is_rounded)
    if not len(rows):
        return data
    row_keys, pair_keys = items.pair_keys()[rows], data.first * data.n + data.second
    is_compared = np.isin(row_keys, pair_keys)
    rows, pairs = rows[is_compared], np.searchsorted(pair_keys, row_keys[is_compared])
    irrational: dict[int, str] = {}
    for row, pair in zip(rows.tolist(), pairs.tolist(), strict=True):
        if is_irrational(column[row]):
            a, b = items.ends(row)
            cell = f"{column.place(row)} ({a!r} against {b!r}) {verb} {column[row]!s:.60}"
            irrational.setdefault(pair, cell)
    return data.marking(pairs, irrational)


def _cells_by_pair(items: Items, cells: Column) -> tuple[Ints, Ints, Column, Column]:
    """The sorted pairs `first` < `second`, and each pair's cell above the diagonal and below it."""
    floats = cells.floats()
    is_given = ~np.isnan(floats) & (items.a != items.b)
    if len(not_floats := np.flatnonzero(np.isinf(floats))):
        is_given[not_floats] &= ~cells.take(not_floats).map(is_missing).array(np.bool_)
    rows = np.flatnonzero(is_given)

    # Pair k has the slot 2k for its upper cell, and the slot 2k + 1 for its lower cell.
    pairs, pair = np.unique(items.pair_keys()[rows], return_inverse=True)
    slot = 2 * pair + (items.a > items.b)[rows]
    first_row = np.full(2 * len(pairs), len(cells))
    np.minimum.at(first_row, slot, rows)
    if (is_repeat := first_row[slot] != rows).any():
        _check_repeats(items, cells, first_row[slot[is_repeat]], rows[is_repeat])
    first_row[first_row == len(cells)] = -1  # which `take` fills with a missing cell
    first, second = np.divmod(pairs, len(items.labels))
    return first, second, cells.take(first_row[::2]), cells.take(first_row[1::2])


def _check_repeats(items: Items, cells: Column, earlier: Ints, later: Ints) -> None:
    """Refuse a pair that comes twice in one direction, with two different values."""
    old, new = cells.take(earlier).map(read_number), cells.take(later).map(read_number)
    differ = side_by_side(old, new).map(lambda pair: pair[0].value != pair[1].value)
    if (k := first_true(differ.array(np.bool_))) is None:
        return
    a, b = items.ends(later.item(k))
    raise InputError(
        Message(
            f"{a!r} against {b!r} is {old[k].text} at {old.place(k)} and {new[k].text} at "
            f"{new.place(k)}. Keep one of them.",
            hint(
                " If a column of a file says whose each is, read it with ",
                Option("columns", {"person": "HEADING"}),
            ),
            " " + FOR_MEASUREMENTS,
        )
    )


def _rate(cell: Any) -> Number | None:
    """A rate as it is written, except that one with a percent sign becomes a share of 1."""
    if isinstance(cell, str) and cell.endswith("%") and cell.count("%") == 1:
        rate = _rate(cell[:-1].replace(",", "."))
        return None if rate is None else Number(rate.value / 100, cell, rate.unit / 100)
    rate = read_number(cell)
    if rate is None:
        return None
    if not 0 <= rate.value <= 100:
        raise InputError(f"is {rate.text}, which is no rate. Give a share from 0 to 1")
    if 0 < rate.unit <= FLOAT_NOISE:  # a printed float, so that 0.6666666666666666 is 2/3
        return rate._replace(value=exact_float(float(rate.value)))
    return rate


class _Odds(NamedTuple):
    """The ratios that the two rates of a pair give, for its upper cell and its lower cell."""

    upper: Fraction | None = None
    lower: Fraction | None = None
    is_settled: bool = False
    """Whether the rates do not add up, so that the user's rule decides."""


def _odds(upper: Number | None, lower: Number | None, whole: int, rule: Rule) -> _Odds:
    """Read a rate and its mirror, of which one is enough. `whole` is 1, or 100 for percentages."""
    if upper is None or lower is None:
        return _Odds(_odds_alone(upper, whole), _odds_alone(lower, whole))
    if upper.value == lower.value == 0:  # the two never met
        return _Odds()
    rounding = min(max(upper.unit, lower.unit), whole * _COARSEST_ROUNDING)
    if abs(upper.value + lower.value - whole) <= max(rounding, whole * Fraction(FLOAT_NOISE)):
        return _Odds(_finite_ratio(upper.value, lower.value, upper))
    if rule == "check":
        raise InputError(
            f"is {upper.text} and its mirror is {lower.text}, which do not add up to {whole}. "
            "Correct one of them, counting a tie as half a win for each, or " + CHOOSE_A_RULE
        )
    return _Odds(
        None if rule == "lower" else _odds_alone(upper, whole),
        None if rule == "upper" else _odds_alone(lower, whole),
        is_settled=True,
    )


def _odds_alone(rate: Number | None, whole: int) -> Fraction | None:
    return None if rate is None else _finite_ratio(rate.value, whole - rate.value, rate)


def _finite_ratio(won: Fraction, lost: Fraction, rate: Number) -> Fraction:
    if won <= 0 or lost <= 0:
        raise InputError(
            f"is {rate.text}, so one of the two never won and their ratio is not finite. Leave "
            "both rates of that pair blank, or give the numbers of wins, which can be smoothed"
        )
    return won / lost


def _positive(cell: Any) -> Fraction:
    number = read_number(cell)
    if number is None or number.value <= 0:
        raise InputError(
            f"is {number.text if number else 'missing'}. Give a number above 0, on a scale where "
            "twice the number is twice as much"
        )
    return number.value


# Wins. The judgements also keep the counts themselves, which `dominance` needs.


def from_results(
    items: Items, results: NDArray[Any], smoothing: Any, place: RowPlace
) -> Judgements:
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
    items, counts = square.as_rows(cells), square.cells.take(cells)
    data = from_results(items, np.outer(wins[cells], [1, 0, 0]), smoothing, counts.place)
    return with_rounding_of(counts, items, data).noting(notes)


def counts_in(column: Column, missing: int | None = None) -> NDArray[Any]:
    """A column of counts. A missing cell is an error, unless `missing` gives a count for it.

    They are machine integers if all are whole and small, or else Python's integers and Fractions.
    """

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
