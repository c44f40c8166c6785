"""Which judgement to think over again, and what changing it would gain.

The worst error is forced by the critical cycles, so only a judgement on one of them can lower it.
`revisit` tries each such judgement in turn, through `JudgementRange`, and words the advice.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields, replace
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from pcmgraph._display import REPR_ROWS, Block, counted, digits_apart, first_few
from pcmgraph._messages import Message, Wording
from pcmgraph._progress import Report, reporting
from pcmgraph._results import Result, TabularResult
from pcmgraph.diagnostics.judgement_range import (
    SCALE,
    JudgementRange,
    is_lower,
    is_on_scale,
    typed_range,
)
from pcmgraph.errors import LimitError
from pcmgraph.lwae.solution import Solution
from pcmgraph.lwae.solver import solve
from pcmgraph.methods.indices import DEFAULT_TABLE, RandomIndex, RandomIndexLike, consistency_ratio
from pcmgraph.model.advice import on_absolute_errors
from pcmgraph.model.numbers import spell, statement
from pcmgraph.model.pcm import PCMLike, judgements

if TYPE_CHECKING:
    import pandas

_MOST_WORK = 10**7  # the number of critical judgements times the number of all judgements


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
    data, arcs = judgements(best.pcm), _arcs_to_try(best)
    chosen, on_scale = RandomIndex.choose(random_index, data.n), is_on_scale(data)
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
            revisions.append(_revision(JudgementRange.of(best, arc), best.z, on_scale, chosen))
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
        ends = typed_range(one.low, one.high)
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


def _arcs_to_try(best: Solution) -> list[int]:
    """One arc for each pair on a critical cycle: the arc whose judgement is 1 or more."""
    data = judgements(best.pcm)
    pairs = np.unique(best._critical_arcs() % data.pair_count)
    return list(np.where(data.forward[pairs] >= 1, pairs, pairs + data.pair_count).tolist())


def _revision(found: JudgementRange, z: float, on_scale: bool, chosen: RandomIndex) -> Revision:
    """Describe one judgement, with a value to try if one lowers the present worst error `z`."""
    data, arc = found.data, found.arc
    revision = Revision(*data.ends(arc), data.exact(arc), found.z, found.low, found.high)
    if not is_lower(found.z, z):
        return revision
    new_z, new_ratio = found.best_value(on_scale)
    if not is_lower(new_z, z):
        return revision
    new_cr = consistency_ratio(found.changed(new_ratio), chosen)
    return replace(revision, new_ratio=new_ratio, new_z=new_z, new_cr=new_cr)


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
    return decimal if Fraction(decimal) == value and value not in SCALE else str(value)
