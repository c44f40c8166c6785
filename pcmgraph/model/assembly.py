"""From the cells of each pair to checked judgements, with notes on what was assumed."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from pcmgraph._arguments import check_choice
from pcmgraph._arrays import Bools, Floats, Ints
from pcmgraph._display import counted
from pcmgraph.errors import InputError
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.numbers import FLOAT_NOISE, LARGEST, Number, read_judgement
from pcmgraph.model.reciprocity import RULES, Reading, Rule, reconcile

Place = Callable[[int, int], str]
"""Names the cell that compares two items, for a message: "row 2, column 3"."""

_MOST_NOTES = 20


def assemble(
    labels: tuple[str, ...],
    first: Ints,
    second: Ints,
    upper: Floats | Sequence[Any],
    lower: Floats | Sequence[Any],
    rule: Rule,
    place: Place,
) -> Judgements:
    """Read the cells a[first, second] and a[second, first] of sorted pairs.

    Float arrays are screened whole, and only the pairs that need a decision are read one by one.
    """
    check_choice("reciprocal", rule, RULES)
    if isinstance(upper, np.ndarray) and isinstance(lower, np.ndarray):
        forward, backward, is_forward, plain = screen(upper, lower)
    else:
        forward, backward = np.empty(len(first)), np.empty(len(first))
        is_forward = plain = np.zeros(len(first), dtype=np.bool_)

    reader = _PairReader(labels, rule, place)
    fractions = {}
    for pair in np.flatnonzero(~plain).tolist():
        value = reader.read(first.item(pair), second.item(pair), upper[pair], lower[pair])
        if value is None:
            forward[pair] = np.nan
        else:
            top, bottom = value.as_integer_ratio()
            forward[pair], backward[pair], fractions[pair] = top / bottom, bottom / top, value

    data = Judgements(
        labels, first, second, forward, backward, is_forward, fractions, reader.notes()
    )
    given = ~np.isnan(forward)
    return data if given.all() else data.subset(np.arange(data.n), np.flatnonzero(given))


def screen(upper: Floats, lower: Floats) -> tuple[Floats, Floats, Bools, Bools]:
    """Each pair's `forward`, `backward` and `is_forward`, and whether the pair is plain.

    A pair is plain if it is missing, or in range and reciprocal up to float noise, or given once
    in a way that cannot be a rounded 1/k.
    """
    with np.errstate(all="ignore"):
        larger = np.fmax(upper, lower)
        plain = np.abs(upper * lower - 1) <= FLOAT_NOISE
        if not plain.all():
            once = np.isnan(upper) != np.isnan(lower)
            plain[once] = ~_may_be_rounded(larger[once])
        plain &= (larger >= 1 / LARGEST) & (larger <= LARGEST)
        plain |= np.isnan(larger)
        is_upper = upper == larger
        return *both_ways(larger, is_upper), is_upper, plain


def both_ways(judged: Floats, is_forward: Bools) -> tuple[Floats, Floats]:
    """`forward` and `backward`, of which one was judged and the other is its reciprocal."""
    inverse = 1 / judged
    return np.where(is_forward, judged, inverse), np.where(is_forward, inverse, judged)


def check_self_comparison(label: str, cell: Any, where: str) -> None:
    """Refuse an item that is compared with itself by anything but 1."""
    try:
        number = read_judgement(cell)
        is_valid = number is None or number.value == 1
    except InputError:
        is_valid = False
    if not is_valid:
        raise InputError(
            f"The entry at {where} is {cell!s:.40}, but it compares {label!r} with itself. "
            "Write 1 there."
        )


def _may_be_rounded(values: Floats) -> Bools:
    """Whether a float misses the nearest 1/k by less than a unit of its last decimal."""
    miss = np.abs(values - 1 / np.rint(1 / values))
    digits = values / 10 ** np.ceil(np.log10(miss))
    is_short = np.abs(digits - np.rint(digits)) <= 1e-15 * digits
    doubtful: Bools = (values < 1) & (miss > FLOAT_NOISE * values) & is_short
    return doubtful


class _PairReader:
    """Reads pairs of cells exactly. Most matrices repeat a few pairs, so it remembers them."""

    def __init__(self, labels: tuple[str, ...], rule: Rule, place: Place) -> None:
        self._labels, self._rule, self._place = labels, rule, place
        self._known: dict[tuple[Any, ...], Reading | None] = {}
        self._noted: dict[str, list[tuple[int, int]]] = {}

    def read(self, i: int, j: int, upper: Any, lower: Any) -> Fraction | None:
        key = (type(upper), type(lower), upper, lower)
        try:
            reading = self._known[key]
        except KeyError:
            reading = self._known[key] = self._reconcile(i, j, upper, lower)
        except TypeError:  # a cell that cannot be hashed, such as a list
            reading = self._reconcile(i, j, upper, lower)
        if reading is None:
            return None
        if reading.note is not None:
            self._noted.setdefault(reading.note, []).append((i, j))
        return reading.value

    def notes(self) -> tuple[str, ...]:
        noted = list(self._noted.items())
        notes = []
        for note, pairs in noted[:_MOST_NOTES]:
            i, j = pairs[0]
            others = f", and {counted(len(pairs) - 1, 'more pair')}" if pairs[1:] else ""
            notes.append(f"{note} (items {self._labels[i]!r} and {self._labels[j]!r}{others}).")
        if left := sum(len(pairs) for _, pairs in noted[_MOST_NOTES:]):
            notes.append(f"The like holds for {counted(left, 'more pair')}.")
        return tuple(notes)

    def _reconcile(self, i: int, j: int, upper: Any, lower: Any) -> Reading | None:
        above, below = self._number(i, j, upper), self._number(j, i, lower)
        if above is None and below is None:
            return None
        reading = reconcile(above, below, self._rule)
        if reading is None:
            assert above is not None and below is not None  # noqa: PT018
            raise InputError(
                f"The entry at {self._name(i, j)} is {above.text} and the one at "
                f"{self._name(j, i)} is {below.text}, which are not reciprocal. Correct one of "
                'them, or choose reciprocal="upper", "lower" or "mean".'
            )
        return reading

    def _number(self, i: int, j: int, cell: Any) -> Number | None:
        try:
            return read_judgement(cell)
        except InputError as fault:
            raise InputError(f"The entry at {self._name(i, j)} {fault}.") from None

    def _name(self, i: int, j: int) -> str:
        return f"{self._place(i, j)} ({self._labels[i]!r} against {self._labels[j]!r})"
