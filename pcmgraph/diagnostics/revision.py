"""Which judgement to think over again, and what changing it would gain.

The worst error is forced by the critical cycles, so only a judgement on one of them can lower it.

Leave such a judgement out, and let z be the least worst error of the others. No value of the
judgement can do better than z. At that error, shortest paths bound the ratio v_i / v_j of its two
items, and a value of the judgement keeps the worst error at z if and only if its own error is at
most z against some ratio within those bounds.

A person will type the advice in. So that range is rounded to short numbers, or to the 1-9 scale,
in a way that keeps the promised error.
"""

import math
from bisect import bisect
from collections.abc import Iterator
from dataclasses import dataclass, field, fields, replace
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from pcmgraph._support.display import (
    REPR_ROWS,
    Block,
    counted,
    digits_apart,
    first_few,
    rounded_inward,
)
from pcmgraph._support.messages import Message, Wording
from pcmgraph._support.progress import Report, reporting
from pcmgraph._support.results import Result, TabularResult
from pcmgraph.errors import LimitError
from pcmgraph.lwae.polytope import Room, room_around
from pcmgraph.lwae.solution import Solution
from pcmgraph.lwae.solver import solve
from pcmgraph.methods.indices import DEFAULT_TABLE, RandomIndex, RandomIndexLike, consistency_ratio
from pcmgraph.model.advice import on_absolute_errors
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.numbers import FLOAT_NOISE, LARGEST, exact_float, spell, statement
from pcmgraph.model.pcm import PCMLike, judgements
from pcmgraph.model.weights import WEIGHT_TOLERANCE

if TYPE_CHECKING:
    import pandas

_MOST_WORK = 10**7  # the number of critical judgements times the number of all judgements
_SCALE = (*(Fraction(1, k) for k in range(9, 1, -1)), *map(Fraction, range(1, 10)))
"""The 17 values of the 1-9 scale, from 1/9 up."""

_LARGEST_LOG = 700.0  # exp overflows soon after this
_WIDTH_OF_A_POINT = 1e-12  # a range that is relatively narrower is one value, blurred by rounding


def revisit(
    pcm: PCMLike, *, random_index: RandomIndexLike = DEFAULT_TABLE, progress: bool | Report = True
) -> "Revisions":
    """For each judgement on a critical cycle, find how far a new value can lower the worst error.

    Changing any other judgement cannot lower it. Nothing is changed for you: a judgement that fits
    badly may still be right.

    Args:
        pcm: A `PCM`, or anything that `PCM` takes.
        random_index: A table, ``"simulated"`` or a number, as in `consistency`. It affects only the
            consistency ratios that are reported.
        progress: True shows a bar if the work is slow and standard error is a terminal. A
            function is called with the judgements tried so far and their total.

    Returns:
        A `Revision` for each such judgement, with the most helpful first.

    Raises:
        InputError: If the matrix or `random_index` is not valid.
        DisconnectedError: If the comparisons do not link all the items.
        LimitError: If the number of judgements on critical cycles, times the number of all
            judgements, is above 10 million.

    Example:
        >>> best = pg.revisit([[1, 2, 7], ["1/2", 1, 9], ["1/7", "1/9", 1]]).judgements[0]
        >>> best.a, best.b, best.z, round(best.low, 4)
        ('1', '2', 0.0, 0.7778)
        >>> best.new_ratio, round(best.new_z, 4), round(best.new_cr, 4)
        (Fraction(1, 1), 0.217, 0.0067)
    """
    best = solve(pcm, progress=False)
    data = judgements(best.pcm)
    # Each pair on a critical cycle is tried once, by the arc whose judgement is 1 or more.
    pairs = np.unique(best._critical_arcs() % data.pair_count)
    arcs = np.where(data.forward[pairs] >= 1, pairs, pairs + data.pair_count).tolist()
    chosen, on_scale = RandomIndex.choose(random_index, data.n), _is_on_scale(data)
    if len(arcs) * data.pair_count > _MOST_WORK:
        raise LimitError(
            Message(
                f"{len(arcs):,} of {data.pair_count:,} judgements lie on critical cycles, which is "
                "too many to try one by one. The result of ",
                Wording("pcmgraph.solve", "pcmgraph solve"),
                " lists one such cycle.",
            )
        )
    revisions = []
    with reporting(progress, "judgements") as report:
        for arc in arcs:
            revisions.append(_revision(best, arc, on_scale, chosen))
            report(len(revisions), len(arcs))
    revisions.sort(key=_most_helpful_first)
    cr, notes = consistency_ratio(data, chosen), tuple(on_absolute_errors(data))
    return Revisions(best.z, tuple(revisions), on_scale, cr, chosen.table, notes)


@dataclass(frozen=True)
class Revision(Result):
    """One judgement on a critical cycle, and what a new value for it would gain.

    Attributes:
        a: The label of the item that was judged the greater, or equal.
        b: The label of the other item.
        ratio: The judgement as it stands: `a` is `ratio` times `b`. It is 1 or more.
        z: The least worst error of the other judgements. No value of this one gives a lower one.
        low: The lowest value of the judgement that gives this `z`.
        high: The highest value that gives it.
        new_ratio: The value to try, or None if no value that can be typed lowers the worst error.
            It is on the 1-9 scale if all the judgements are, and otherwise a short number. Of the
            values that leave the least worst error, it is the nearest to `ratio`.
        new_z: The worst error with `new_ratio`.
        new_cr: The consistency ratio with `new_ratio`, if there is one.
    """

    a: str
    b: str
    ratio: Fraction
    z: float
    low: float
    high: float
    new_ratio: Fraction | None = None
    new_z: float | None = None
    new_cr: float | None = None

    def _blocks(self) -> Iterator[Block]:
        yield repr(self)  # the repr that `dataclass` wrote, which names every field


@dataclass(frozen=True, repr=False)
class Revisions(TabularResult):
    """The judgements that force the worst error. `to_pandas` has a row for each.

    Attributes:
        z: The least worst error as the judgements stand.
        judgements: A `Revision` for each judgement on a critical cycle. The lowest z comes first,
            and among equals the judgement that has to change by the least factor.
        on_scale: Whether all the judgements are on the 1-9 scale.
        cr: The consistency ratio as the judgements stand, or None where `consistency` has none.
        table: The name of the table of random indices, or ``"simulated"``, or ``"given"``.
    """

    z: float
    judgements: tuple[Revision, ...]
    on_scale: bool = False
    cr: float | None = None
    table: str = DEFAULT_TABLE
    _notes: tuple[str, ...] = field(default=(), compare=False)

    def to_pandas(self) -> "pandas.DataFrame":
        """A row for each of `judgements`, in order, with a column for each field of `Revision`."""
        columns = [one.name for one in fields(Revision)]
        frame = self._pandas().DataFrame(
            [one.to_dict() for one in self.judgements], columns=columns
        )
        return frame.astype(dict.fromkeys(columns[2:], float))  # which turns None into NaN

    def _blocks(self) -> Iterator[Block]:
        if not self.judgements:
            yield "The judgements are consistent, so there is nothing to revisit."
            return
        helpful = [one for one in self.judgements if one.z < self.z]
        unhelpful = [one for one in self.judgements if one.z >= self.z]
        z = self._error_text(self.z)
        if helpful:
            yield f"The worst error is {z}. Changing one judgement can lower it:"
            for one in helpful[:REPR_ROWS]:
                yield from self._advice(one)
            if len(helpful) > REPR_ROWS:
                yield f"  ... and {counted(len(helpful) - REPR_ROWS, 'more judgement')}"
        else:
            yield f"The worst error is {z}, and no single change can lower it."
        if unhelpful:
            yield "These are on critical cycles too, but changing one alone gains nothing:"
            yield from first_few(unhelpful, _statement, "judgement")
        if self.cr is not None:
            yield f"As the judgements stand, CR = {self.cr:.4g} ({self.table})."
        yield from self._notes

    def _advice(self, one: Revision) -> Iterator[str]:
        """A line with the best range of one judgement, and one with the value to try."""
        ends = _typed_range(one.low, one.high)
        if not ends:
            values = "Only a value outside the allowed range"
        elif len(set(ends)) == 1:
            values = f"The value {_exact_text(ends[0])}"
        else:
            values = f"Any value from {_exact_text(ends[0])} to {_exact_text(ends[1])}"
        yield f"  {_statement(one)}. {values} would leave {self._error_text(one.z)}."

        if one.new_ratio is None or one.new_z is None:
            yield f"    No {'value on the 1-9 scale' if self.on_scale else 'allowed value'} helps."
            return
        if self.on_scale:
            heading = "Best on the 1-9 scale"
        elif not ends:
            heading = "Best in the allowed range"
        elif one.new_cr is not None and one.z > 0:
            heading = "The least change"
        else:  # the first line has the value already, and its CR is unknown or 0
            return
        value, z = _exact_text(one.new_ratio), self._error_text(one.new_z)
        cr = "" if one.new_cr is None else f", with CR = {one.new_cr:.4g}"
        yield f"    {heading}: {value} would leave {z}{cr}."

    def _error_text(self, z: float) -> str:
        """A worst error, with enough digits that even the smallest gain shows."""
        errors = (error for one in self.judgements for error in (one.z, one.new_z))
        nearest = max((error for error in errors if error and error < self.z), default=0)
        return f"{z:.{digits_apart(nearest, self.z)}g}"


def _revision(best: Solution, arc: int, on_scale: bool, chosen: RandomIndex) -> Revision:
    """Describe one judgement, with a value to try if one lowers the present worst error."""
    data, one = judgements(best.pcm), _best_range(best, arc)
    low, high = _widened(one.low, one.high)
    for value in _values_to_try(one, on_scale):
        z_to_beat = best.z if one.new_z is None else one.new_z
        if not _is_lower(one.z, z_to_beat):  # no value can give less than `one.z`
            break
        changed = _changed(data, arc, value)
        z = one.z if low <= value <= high else solve(changed, progress=False).z
        if _is_lower(z, z_to_beat):
            one = replace(one, new_ratio=value, new_z=z, new_cr=consistency_ratio(changed, chosen))
    return one


def _best_range(best: Solution, arc: int) -> Revision:
    """The least worst error that a critical arc's judgement can give, and the values that give it.

    Outside that range, the worst error rises with the distance from the range.
    """
    data = judgements(best.pcm)
    z, room = _without_pair(best, arc)
    i, j = data.network.tail.item(arc), data.network.head.item(arc)
    source, target = room.component.item(i), room.component.item(j)
    log_ratio = room.w[i] - room.w[j]
    least_log_ratio = log_ratio - room.distances(source, "out")[0, target]
    greatest_log_ratio = log_ratio + room.distances(source, "in")[0, target]
    low = _least_judgement(least_log_ratio, z)
    high = 1 / _least_judgement(-greatest_log_ratio, z)  # the same for the reverse arc
    return Revision(*data.ends(arc), data.exact(arc), z, min(low, high), high)


def _values_to_try(one: Revision, on_scale: bool) -> list[Fraction]:
    """One or two short numbers, or values of the scale, with the nearer to the judgement first."""
    nearest_in_range = min(max(float(one.ratio), one.low), one.high)
    if on_scale:
        above = bisect(_SCALE, nearest_in_range)
        values = _SCALE[max(above - 1, 0) : above + 1]
    else:
        values = _typed_range(one.low, one.high)
    if not values:  # the whole range lies outside 1e-9 to 1e9
        return [Fraction(LARGEST) if nearest_in_range > 1 else Fraction(1, LARGEST)]
    return sorted(values, key=lambda value: abs(math.log(value / float(one.ratio))))


def _changed(data: Judgements, arc: int, value: Fraction) -> Judgements:
    """The judgements with this value on the arc."""
    is_reverse, pair = divmod(arc, data.pair_count)
    value = 1 / value if is_reverse else value
    forward, backward = data.forward.copy(), data.backward.copy()
    forward[pair], backward[pair] = value, 1 / value
    fractions = {**data.fractions, pair: value}
    return replace(data, forward=forward, backward=backward, fractions=fractions)


def _is_on_scale(data: Judgements) -> bool:
    """Whether every judgement is a value of the 1-9 scale. Ratios of wins never count as such."""
    larger = np.maximum(data.forward, data.backward)
    is_scale_value = np.abs(larger - larger.round().clip(1, 9)) <= FLOAT_NOISE * larger
    return not data.is_from_wins and bool(is_scale_value.all())


def _is_lower(z: float, other: float) -> bool:
    """Whether one worst error is below another by more than rounding."""
    return z < other * (1 - WEIGHT_TOLERANCE)


def _typed_range(low: float, high: float) -> tuple[Fraction, ...]:
    """The ends of a range as short numbers that lie inside it, and that a PCM allows.

    A range from 0.18475 to 3.35621 gives 0.1848 and 3.356. A range that is a single point gives
    one number, which is a simple fraction such as 7/9 where it can be. A range that lies wholly
    outside 1e-9 to 1e9 gives none.
    """
    start, end = _widened(low, high)
    start, end = max(start, 1 / LARGEST), min(end, LARGEST)
    if start > end:
        return ()
    ends = [Fraction(repr(value)) for value in rounded_inward(start, end)]
    if high - low > _WIDTH_OF_A_POINT * high:
        return tuple(ends)
    simple = exact_float(start / 2 + end / 2)
    return (simple if max(simple.as_integer_ratio()) < 1000 else ends[0],)


def _without_pair(best: Solution, arc: int) -> tuple[float, Room]:
    """The least worst error without this arc's pair, and how far the weights can move at it.

    The pair lies on a cycle, so the other pairs still connect the items.
    """
    data = judgements(best.pcm)
    other_pairs = np.delete(np.arange(data.pair_count), arc % data.pair_count)
    rest = data.subset(np.arange(data.n), other_pairs)
    without = solve(rest, progress=False)
    if _is_lower(without.z, best.z):
        return without.z, room_around(without)
    # Another critical cycle still forces z, so the present weights are still optimal.
    return best.z, Room(rest.network, best.z, best.log_v, component=np.arange(data.n))


def _least_judgement(log_ratio: float, z: float) -> float:
    """The least judgement whose errors against this fitted ratio are at most z, in both cells.

    This is the paper's L(z), with the roles of the judgement and the fitted ratio exchanged.
    """
    ratio = math.exp(min(max(log_ratio, -_LARGEST_LOG), _LARGEST_LOG))
    return max(ratio - z, 1 / (1 / ratio + z))


def _widened(low: float, high: float) -> tuple[float, float]:
    """A range, widened by the rounding that its ends may have."""
    return low * (1 - FLOAT_NOISE), high * (1 + FLOAT_NOISE)


def _most_helpful_first(one: Revision) -> tuple[float, float]:
    """A key for sorting. It keeps nine digits, so that rounding does not break a tie."""
    return float(f"{one.z:.9g}"), float(f"{_least_factor(one):.9g}")


def _least_factor(one: Revision) -> float:
    """The factor by which the judgement must change to enter its best range."""
    return max(one.low / one.ratio, one.ratio / one.high, 1)


def _statement(one: Revision) -> str:
    """The judgement as a sentence. If a tiny change is advised, the ratio keeps all its digits."""
    ratio = spell(one.ratio)
    is_rounded = Fraction(ratio) != one.ratio
    if is_rounded and 1 < _least_factor(one) < 1.001:
        ratio = f"{float(one.ratio):.15g}"
    return statement(one.a, one.b, ratio)


def _exact_text(value: Fraction) -> str:
    """Text that reads back as exactly this value. One of the 1-9 scale is written 1/2, not 0.5."""
    decimal = f"{float(value):.15g}"
    return decimal if Fraction(decimal) == value and value not in _SCALE else str(value)
