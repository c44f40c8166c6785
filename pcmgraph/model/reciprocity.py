"""How the two cells of a pair become one judgement.

In theory a_ji = 1 / a_ij. In practice people fill in one cell of the two, or write 3 opposite 0.33,
or contradict themselves. `reconcile` holds the rules for one pair, in exact arithmetic.

Exact arithmetic is slow, so `assemble` first lets `screen` accept, in a few array operations, all
the pairs of floats that need no rule. `_ExactReader` passes the remaining pairs to `reconcile`.
"""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from itertools import product
from typing import Any, Literal, NamedTuple, get_args

import numpy as np

from pcmgraph._support.arguments import check_choice
from pcmgraph._support.arrays import Bools, Floats, Ints
from pcmgraph._support.display import counted
from pcmgraph._support.messages import Message, Option, Wording
from pcmgraph.errors import InputError
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.numbers import (
    FLOAT_NOISE,
    LARGEST,
    Number,
    are_rounded_narrow_floats,
    exact_float,
    is_irrational,
    is_rounded_cell,
    read_judgement,
    spell,
    without_narrow_reciprocals,
)
from pcmgraph.model.tables.columns import Column, group

Rule = Literal["check", "upper", "lower", "mean"]
"""The values of ``reciprocal=``: what to do with two cells that contradict each other."""
RULES: tuple[Rule, ...] = get_args(Rule)

CHOOSE_A_RULE = Message(
    "choose ",
    Option("reciprocal", "upper"),
    Wording(', "lower" or "mean"', ", lower or mean"),
)

_PRODUCT_SLACK = Fraction(1, 20)  # a rounded reciprocal is within 5% of the true one
_CONVINCING_UNIT = Fraction(1, 10**6)  # a decimal with six places...
_CONVINCING_DIGITS = 5  # ...of which five are significant does not match 1/k by chance
_MOST_NOTES = 20


def assemble(
    labels: tuple[str, ...], first: Ints, second: Ints, upper: Column, lower: Column, rule: Rule
) -> Judgements:
    """Judgements from the cells a[first, second] and a[second, first] of some sorted pairs.

    A pair whose two cells are both missing is left out.
    """
    check_choice("reciprocal", rule, RULES)
    above, below = upper.floats(), lower.floats()
    forward, backward, is_forward, is_plain = screen(
        without_narrow_reciprocals(above, below, upper.precision),
        without_narrow_reciprocals(below, above, upper.precision),
    )
    data = Judgements(labels, first, second, forward, backward, is_forward, {})
    if not is_plain.all():
        pairs = np.flatnonzero(~is_plain)
        has_rounded_mirror = _have_rounded_mirrors(above[pairs], below[pairs]) & (rule == "check")
        reader = _ExactReader(data, pairs, upper.take(pairs), lower.take(pairs))
        data = reader.read_all(rule, has_rounded_mirror)
    if upper.is_rounded:
        data = data.marking(np.arange(data.pair_count))
    elif upper.precision:
        is_rounded = are_rounded_narrow_floats(data.forward, upper.precision)
        data = data.marking(np.flatnonzero(is_rounded))
    is_given = ~np.isnan(data.forward)
    return data if is_given.all() else data.subset(np.arange(data.n), np.flatnonzero(is_given))


def check_self_comparisons(cells: Column, label: Callable[[int], str]) -> None:
    """Refuse a cell that compares an item with itself, unless it is 1 or missing."""
    for row in np.flatnonzero(cells.floats() != 1).tolist():
        if not _is_one_or_missing(cells[row]):
            shown = f"{cells[row]!s:.40}".removesuffix(".0")
            raise cells.fault(
                row, f"is {shown}, but it compares {label(row)!r} with itself. Write 1 there"
            )


def _is_one_or_missing(cell: Any) -> bool:
    try:
        number = read_judgement(cell)
    except InputError:
        return False
    return number is None or number.value == 1


# The rules for one pair.


class Reading(NamedTuple):
    """The value of a pair's upper cell, and what was assumed to get it."""

    value: Fraction
    note: str | None = None
    is_rounded: bool = False
    """Whether the value only stands in for the number that was given."""

    def inverted(self) -> "Reading":
        """The same reading, for the mirror cell."""
        return self._replace(value=1 / self.value)


def reconcile(upper: Number | None, lower: Number | None, rule: Rule) -> Reading | None:
    """The judgement that a cell and its mirror express, or None if they contradict each other.

    At least one of the two must be given.
    """
    if upper is None:
        assert lower is not None
        return _single_cell(lower).inverted()
    if lower is None:
        return _single_cell(upper)
    if upper.value * lower.value == 1:
        return Reading(upper.value)
    if rule != "check":
        return _by_rule(upper, lower, rule)
    if upper.value >= lower.value:
        return _larger_cell(upper, lower)
    reading = _larger_cell(lower, upper)
    return None if reading is None else reading.inverted()


def _single_cell(cell: Number) -> Reading:
    """Read a cell that has no mirror: 0.333333 means 1/3, and 0.33 stays but gets a note."""
    k = round(1 / cell.value)
    if k < 2 or cell.value * k == 1:
        return Reading(cell.value)
    is_rounded_or_cut = -cell.unit < cell.value - Fraction(1, k) <= cell.unit / 2
    if not is_rounded_or_cut or abs(cell.value * k - 1) > _PRODUCT_SLACK:
        return Reading(cell.value)
    if cell.unit <= _CONVINCING_UNIT and cell.value >= cell.unit * 10 ** (_CONVINCING_DIGITS - 1):
        return Reading(Fraction(1, k), f"{cell.text} was read as 1/{k}", is_rounded=True)
    return Reading(cell.value, f"{cell.text} was taken as written, but may mean 1/{k}")


def _larger_cell(larger: Number, smaller: Number) -> Reading | None:
    """Take the larger cell if the smaller is its rounded reciprocal: 3 opposite 0.33 means 3."""
    gap = abs(larger.value * smaller.value - 1)
    if gap <= FLOAT_NOISE and (larger.unit or smaller.unit):
        return Reading(larger.value)
    if gap <= _PRODUCT_SLACK and abs(smaller.value - 1 / larger.value) <= smaller.unit:
        return Reading(larger.value, f"{smaller.text} was read as the reciprocal of {larger.text}")
    return None


def _by_rule(upper: Number, lower: Number, rule: Rule) -> Reading:
    """Settle two cells that contradict each other, in the way that the user chose."""
    if rule == "mean":
        reading = _square_root(upper.value / lower.value)
    else:
        reading = _single_cell(upper) if rule == "upper" else _single_cell(lower).inverted()
    said = f"{upper.text} opposite {lower.text} was read as {spell(reading.value)}, by "
    return reading._replace(note=Message(said, Option("reciprocal", rule)))


def _square_root(square: Fraction) -> Reading:
    root = Fraction(math.isqrt(square.numerator), math.isqrt(square.denominator))
    if root * root == square:
        return Reading(root)
    return Reading(exact_float(math.sqrt(square)), is_rounded=True)


def _contradiction_advice(above: Fraction, below: Fraction) -> Message:
    """What to do about two cells that are not reciprocal. They may be wins, and not ratios."""
    if abs(above + below - 1) <= Fraction(1, 100):
        return Message(
            "They add up to 1. For win rates, choose ",
            Option("layout", "rates"),
            Wording(" in a file, or use PCM.from_wins with smoothing=0", ""),
            ". For ratios, correct one of them.",
        )
    if above.denominator == below.denominator == 1:
        return Message(
            "For numbers of wins, choose ",
            Option("layout", "wins"),
            " for a table and ",
            Option("layout", "matches"),
            " for a list",
            Wording(" in pcmgraph.read, or use PCM.from_wins or PCM.from_matches", ""),
            ". For ratios, correct one of them, or " + CHOOSE_A_RULE + ".",
        )
    return "Correct one of them, or " + CHOOSE_A_RULE + "."


# Many pairs of floats at once.


def screen(upper: Floats, lower: Floats) -> tuple[Floats, Floats, Bools, Bools]:
    """The `forward`, `backward` and `is_forward` of `Judgements`, and which pairs are plain.

    A plain pair is one that needs no call of `reconcile`, and the first three arrays are valid only
    for plain pairs. A pair is plain in three cases: both cells are missing; the cells are in range
    and reciprocal up to float noise; or the only cell is in range and is surely no rounded 1/k.
    """
    with np.errstate(all="ignore"):
        larger = np.fmax(upper, lower)
        is_upper = upper == larger
        is_plain = np.abs(upper * lower - 1.0) <= FLOAT_NOISE
        is_in_range = (larger >= 1 / LARGEST) & (larger <= float(LARGEST))
        is_plain &= is_in_range
        if np.count_nonzero(is_plain) < is_plain.size:  # on a small array, quicker than `all`
            is_single = (np.isnan(upper) != np.isnan(lower)) & is_in_range
            is_plain |= is_single | np.isnan(larger)
            is_small = is_single & (larger < 1)
            is_plain[is_small] = ~may_be_rounded(larger[is_small])
        forward, backward = both_ways(larger, is_upper)
    return forward, backward, is_upper, is_plain


def both_ways(judged: Floats, is_forward: Bools) -> tuple[Floats, Floats]:
    """The `forward` and `backward` of `Judgements`: one is `judged`, and the other its reciprocal.

    In floats, 1 / 1e-9 is not quite 1e9, and at that size the last digit moves the optimum. So a
    reciprocal that should be a whole number is made one.
    """
    inverse = np.reciprocal(judged)
    if np.count_nonzero(inverse > judged):
        whole = np.maximum(np.rint(inverse), 1)
        inverse = np.where(1 / whole == judged, whole, inverse)
    is_largest = judged >= LARGEST * (1 - FLOAT_NOISE)
    if np.count_nonzero(is_largest):
        judged = np.where(is_largest, LARGEST, judged)
        inverse = np.where(is_largest, 1 / LARGEST, inverse)
    return np.where(is_forward, judged, inverse), np.where(is_forward, inverse, judged)


def may_be_rounded(values: Floats) -> Bools:
    """Whether each float may be a rounded 1/k, as 0.33 may and 0.35 and 0.25 may not.

    Such a float differs from the nearest 1/k, but by less than a unit of its last decimal.
    """
    miss = np.abs(values - 1 / np.rint(1 / values))
    return (values < 1) & (miss > FLOAT_NOISE * values) & _has_unit_of_at_least(values, miss)


def _have_rounded_mirrors(upper: Floats, lower: Floats) -> Bools:
    """The pairs of floats, such as 3 and 0.33, for which `_larger_cell` is sure to give a note.

    A large matrix may have a million of them, and this saves reading each one exactly. The margins
    are a little narrower than those of `_larger_cell`, which therefore decides any close call.
    """
    with np.errstate(all="ignore"):
        larger, smaller = np.maximum(upper, lower), np.minimum(upper, lower)
        gap = np.abs(larger * smaller - 1)
        is_near: Bools = (gap > 1e-9) & (gap < 0.999 * float(_PRODUCT_SLACK)) & (larger <= LARGEST)
        return _has_unit_of_at_least(smaller, 1.0001 * gap / larger) & is_near & (smaller > 0)


def _has_unit_of_at_least(values: Floats, unit: Floats) -> Bools:
    """Whether the last decimal of each value is worth `unit` or more. That of 0.33 is 0.01."""
    digits = values / 10 ** np.ceil(np.log10(unit))
    is_whole: Bools = np.abs(digits - np.rint(digits)) <= 1e-15 * digits
    return is_whole


class _ExactReader:
    """Reads the pairs that are not plain, in exact arithmetic.

    Row k of the columns `upper` and `lower` holds the two cells of the pair `pairs[k]`. In the
    methods, `side` is 0 for the upper cell and 1 for the lower cell.
    """

    def __init__(self, screened: Judgements, pairs: Ints, upper: Column, lower: Column) -> None:
        self._data, self._pairs, self._cells = screened, pairs, (upper, lower)

    def read_all(self, rule: Rule, has_rounded_mirror: Bools) -> Judgements:
        """The screened judgements with these pairs filled in, and with notes on what was assumed.

        Rows with the same two cells, such as 3 and "1/3", are of one kind, and each kind is read
        once. A row that `has_rounded_mirror` keeps the floats that `screen` gave it. Only the first
        few of those kinds are read, for the sake of their notes.
        """
        above, below = (cells.keys() for cells in self._cells)
        first_rows, kind = group(above * (below.max() + 1) + below)
        is_skipped = has_rounded_mirror[first_rows]
        # Two kinds can share a note: 3 above 0.33, and 0.33 above 3.
        is_skipped[np.flatnonzero(is_skipped)[: 2 * _MOST_NOTES]] = False
        readings = [
            None if skip else self._read(row, rule)
            for row, skip in zip(first_rows.tolist(), is_skipped.tolist(), strict=True)
        ]

        pairs = self._pairs[~has_rounded_mirror]
        by_pair = Column(readings, kind[~has_rounded_mirror]).distinct()
        exact = by_pair.map(lambda reading: None if reading is None else reading.value)
        forward, backward = self._data.forward, self._data.backward  # new arrays from `screen`
        forward[pairs] = exact.map(lambda a: a and a.numerator / a.denominator).array(np.float64)
        backward[pairs] = exact.map(lambda a: a and a.denominator / a.numerator).array(np.float64)
        is_rounded = np.zeros(len(forward), np.bool_)
        is_rounded[pairs] = by_pair.map(lambda one: bool(one and one.is_rounded)).array(np.bool_)

        notes = self._notes(readings, first_rows, np.bincount(kind), is_skipped)
        irrational = self._irrational_cells(np.flatnonzero(is_rounded[self._pairs]))
        fractions = dict(zip(pairs.tolist(), exact.array(object).tolist(), strict=True))
        data = replace(self._data, fractions=fractions, notes=tuple(notes))
        return data.marking(np.flatnonzero(is_rounded), irrational)

    def _read(self, row: int, rule: Rule) -> Reading | None:
        above, below = self._number(row, 0), self._number(row, 1)
        if above is None and below is None:
            return None
        reading = reconcile(above, below, rule)
        if reading is None:
            assert above is not None and below is not None  # noqa: PT018
            raise InputError(
                f"The entry at {self._cell_name(row, 0)} is {above.text} and the one at "
                f"{self._cell_name(row, 1)} is {below.text}, which are not reciprocal. "
                + _contradiction_advice(above.value, below.value)
            )
        upper, lower = (cells[row] for cells in self._cells)
        if _was_rounded(upper, reading.value) or _was_rounded(lower, 1 / reading.value):
            return reading._replace(is_rounded=True)
        return reading

    def _number(self, row: int, side: int) -> Number | None:
        try:
            return read_judgement(self._cells[side][row])
        except InputError as fault:
            raise InputError(f"The entry at {self._cell_name(row, side)} {fault}.") from None

    def _notes(
        self, readings: list[Reading | None], first_rows: Ints, sizes: Ints, is_skipped: Bools
    ) -> list[str]:
        """The first few distinct notes, each with an example pair, and a count of the rest."""
        example: dict[str, int] = {}
        pair_counts: Counter[str] = Counter()
        for k, reading in enumerate(readings):
            if reading and reading.note:
                example.setdefault(reading.note, first_rows.item(k))
                pair_counts[reading.note] += sizes.item(k)
        notes = []
        for note in list(example)[:_MOST_NOTES]:
            more = pair_counts.pop(note) - 1
            others = f", and {counted(more, 'more pair')}" if more else ""
            notes.append(note + f" (items {' and '.join(self._items(example[note]))}{others}).")
        if left := pair_counts.total() + int(sizes[is_skipped].sum()):
            notes.append(f"Similar notes on {counted(left, 'more pair')} are not shown.")
        return notes

    def _items(self, row: int) -> list[str]:
        data, pair = self._data, self._pairs[row]
        return [repr(data.labels[data.first[pair]]), repr(data.labels[data.second[pair]])]

    def _cell_name(self, row: int, side: int) -> str:
        items = self._items(row)
        return f"{self._cells[side].place(row)} ({items[side]} against {items[1 - side]})"

    def _irrational_cells(self, rows: Ints) -> dict[int, str]:
        """For each pair that has an irrational cell in these rows, a description of that cell."""
        found: dict[int, str] = {}
        for row, side in product(rows.tolist(), (0, 1)):
            if is_irrational(cell := self._cells[side][row]):
                described = f"{self._cell_name(row, side)} is {cell!s:.60}"
                found.setdefault(self._pairs.item(row), described)
        return found


def _was_rounded(cell: Any, value: Fraction) -> bool:
    """Whether a cell is irrational, or was rounded to the `value` that its pair has taken."""
    if is_irrational(cell):
        return True
    number = read_judgement(cell) if is_rounded_cell(cell) else None
    return number is not None and number.value == value
