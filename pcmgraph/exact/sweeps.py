"""`sweep`: the least worst error z* as an exact function of one judgement a.

Leave the pair out, and let z0 be the least worst error of the other judgements. As a grows, z*
falls to z0, stays there while the other judgements alone force that error, and then rises:

- Where z* rises, a is too large, and the critical cycle runs through the arc (i, j).
  `ParametricPaths` gives a as a piecewise rational function of z there.
- Where z* falls, 1/a is too large, so the same function is used with i and j exchanged.
- Where z* is z0, the pair's arcs lie on no tight cycle. The critical cycle and the dimension are
  then those of the other judgements alone. If z0 is 0, this part is a single point.

If the pair is a bridge, which is the only link between two parts, it lies on no cycle at all, and
z* does not depend on it.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Number
from typing import Any

import numpy as np
import sympy as sp

from pcmgraph._support.arrays import Floats
from pcmgraph._support.deadline import Deadline
from pcmgraph._support.display import Table, counted
from pcmgraph._support.results import TabularResult
from pcmgraph.errors import InputError, located
from pcmgraph.exact.cycle_roots import canonical_form, closed_form, minimal_polynomial
from pcmgraph.exact.lengths import JudgementLike, read_rational
from pcmgraph.exact.parametric_paths import ParametricPaths, Segment, first_root_above
from pcmgraph.exact.polytope import first_level
from pcmgraph.exact.printing import (
    Line,
    Names,
    abridged,
    briefly,
    cycle_line,
    in_full,
    line,
    needs_a_name,
)
from pcmgraph.exact.reals import Expr, Poly, Root, Z, approximate, sign
from pcmgraph.exact.reduction import TIME_LIMIT
from pcmgraph.exact.results import (
    Cell,
    ExactResult,
    Item,
    Items,
    Paragraph,
    Rows,
    decimal_cell,
    rounded_entries,
    with_exact,
)
from pcmgraph.graph.levels import dimension
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.pcm import PCM, PCMLike, connected, judgements

A = sp.Symbol("a")

Cycle = tuple[tuple[str, str], ...]


@dataclass(frozen=True, repr=False)
class SweepPiece:
    """A range of the judgement on which z* has one formula. `Sweep.pieces` describes the fields."""

    low: Expr
    high: Expr
    z_at_low: Expr
    z_at_high: Expr
    cycle: Cycle
    dimension: int
    polynomial: Expr

    def __repr__(self) -> str:
        polynomial = "".join(map(in_full, abridged((self.polynomial,), {})))
        return (
            f"SweepPiece(low={briefly(self.low)}, high={briefly(self.high)}, cycle={self.cycle}, "
            f"dimension={self.dimension}, polynomial={polynomial})"
        )

    def _judgement(self) -> Expr | None:
        """The judgement a as a function of z; None if z* is constant on this piece."""
        if not self.polynomial.has(A):
            return None
        denominator, constant = sp.Poly(self.polynomial, A).all_coeffs()
        return sp.expand(-constant) / denominator

    def _points(self, count: int) -> Floats:
        """Rows (a, z*) along the piece, in rising order of a, for drawing it."""
        ends = [(self.low, self.z_at_low), (self.high, self.z_at_high)]
        first, last = ([approximate(a, 40), approximate(z, 40)] for a, z in ends)
        points = [first, last]
        if (judgement := self._judgement()) is not None:
            # a changes fastest near an end, so the points lie closer there. The 40 digits allow for
            # the terms of a(z) to cancel.
            shares = (1 - np.cos(np.linspace(0, np.pi, count)[1:-1])) / 2
            zs = [first[1] + (last[1] - first[1]) * share for share in shares.tolist()]
            points[1:1] = ([judgement.xreplace({Z: z}), z] for z in zs)
        return np.array(points, dtype=np.float64)


@dataclass(frozen=True, repr=False)
class Sweep(ExactResult, TabularResult):
    """The least worst error z* as a piecewise algebraic function of one judgement a.

    Attributes:
        labels: The items' names.
        pair: The two labels. The judgement says that the first is a times the second.
        pieces: The pieces in rising order of a, each starting where the one before it ends. A piece
            runs from a = ``low`` to a = ``high``, where z* is ``z_at_low`` and ``z_at_high``. On
            the piece, z* is the one root between those two values of ``polynomial``, an expression
            in the symbols z and a. ``cycle`` holds the arcs of a critical cycle. ``dimension`` is
            that of the optimal set strictly inside the piece; at an end it may be lower.
    """

    labels: tuple[str, ...]
    pair: tuple[str, str]
    pieces: tuple[SweepPiece, ...]

    def _description(self) -> Iterator[Paragraph]:
        yield line(
            "Worst error $z$ when the judgement of {} against {} is $a$, for ${} <= a <= {}$: {}.",
            *(*self.pair, self.pieces[0].low, self.pieces[-1].high),
            counted(len(self.pieces), "piece"),
        )
        numbered = list(enumerate(self.pieces, start=1))
        header: list[Cell] = ["piece", "low", "high", line("$z$ at low"), line("$z$ at high")]
        rows = [
            (
                number,
                *map(decimal_cell, (piece.low, piece.high, piece.z_at_low, piece.z_at_high)),
                piece.dimension,
            )
            for number, piece in numbered
        ]
        yield Rows([*header, "dimension"], rows)
        yield Items([Item(f"Piece {number}", _formula(piece)) for number, piece in numbered])

    def _names(self) -> Names:
        judgements = [self.pieces[0].low, *(piece.high for piece in self.pieces)]
        errors = [self.pieces[0].z_at_low, *(piece.z_at_high for piece in self.pieces)]
        names = _names_of(judgements, "a") | _names_of(errors, "z")
        return {name: number for name, number in names.items() if needs_a_name(number)}

    def _contents(self) -> Mapping[str, Any]:
        return {**self._attributes("labels", "pair"), "pieces": list(map(_fields, self.pieces))}

    def _table(self) -> Table:
        records = [_fields(piece) for piece in self.pieces]
        rows = [(number, *record.values()) for number, record in enumerate(records, start=1)]
        return Table(["piece", *records[0]], rows)


def sweep(
    pcm: PCMLike,
    first: str,
    second: str,
    between: tuple[JudgementLike, JudgementLike] = ("1/9", 9),
    *,
    time_limit: float = TIME_LIMIT,
) -> Sweep:
    """Vary one judgement, and give the least worst error as an exact function of it.

    Args:
        pcm: A `PCM`, or anything that `PCM` takes. Its other entries must be rational.
        first: The label of the judgement's row.
        second: The label of its column. The judgement a says that `first` is a times `second`, and
            its mirror is always 1/a. Its value in `pcm` is not used, and may be missing.
        between: The lowest and the highest value of a: two rationals from 1e-9 to 1e9.
        time_limit: The seconds after which to give up.

    Returns:
        A `Sweep`. Each of its pieces has its exact ends, its equation in z and a, a critical cycle,
        and the dimension of the optimal set.

    Raises:
        InputError: If the matrix, a label or the range is not valid, or an entry is irrational.
        DisconnectedError: If the comparisons do not link all the items, even with this pair.
        LimitError: After `time_limit` seconds, or past the limits of `optimal_set`. The default
            time is enough for about 50 items, or for 200 if the answer is one flat piece.

    Example:
        >>> family = pg.exact.sweep(pg.examples.paper_4x4, "1", "4", between=("1/9", 9))
        >>> [(p.low, p.high, p.polynomial) for p in family.pieces if p.z_at_low == p.z_at_high]
        [(61/58, 7/3, 2*z - 1)]
    """
    deadline, data = Deadline(time_limit), judgements(pcm)
    i, j = _read_pair(data, first, second)
    low, high = _read_range(between)
    is_other = (data.first != min(i, j)) | (data.second != max(i, j))
    rest = data.subset(np.arange(data.n), np.flatnonzero(is_other))
    entries = rounded_entries(rest)

    def find_pieces() -> Sweep:
        if rest.tree is None:  # the pair is a bridge, so z* is the same for any a
            whole = PCM.from_pairs([*PCM(rest).pairs(), (first, second, 1)], rest.labels)
            pieces = [_flat_piece(connected(whole), low, high, deadline)]
        else:
            pieces = _falling_flat_and_rising(rest, i, j, low, high, deadline)
        return Sweep(data.labels, (first, second), _in_closed_form(pieces), _rounded=entries)

    return deadline.enforce(find_pieces)


# Finding the pieces. Until `_in_closed_form`, every number is in `canonical_form`.


def _falling_flat_and_rising(
    rest: Judgements, i: int, j: int, low: Expr, high: Expr, deadline: Deadline
) -> list[SweepPiece]:
    flat = _flat_piece(rest, low, high, deadline)
    left = _Side(rest, j, i, is_rising=False, deadline=deadline)
    right = _Side(rest, i, j, is_rising=True, deadline=deadline)
    flat_from, falling = left.pieces(flat.z_at_low, near=high, far=low)
    flat_to, rising = right.pieces(flat.z_at_low, near=low, far=high)
    if sign(flat_from - low, deadline) > 0:
        flat = replace(flat, low=flat_from)
    if sign(high - flat_to, deadline) > 0:
        flat = replace(flat, high=flat_to)
    if sign(flat.high - flat.low, deadline) <= 0:  # it is a point, or outside the range
        return [*reversed(falling), *rising]
    return [*reversed(falling), flat, *rising]


def _flat_piece(data: Judgements, low: Expr, high: Expr, deadline: Deadline) -> SweepPiece:
    """A piece from `low` to `high` on which the optimum is that of `data`."""
    (level,) = first_level(data, deadline).levels()
    polynomial = minimal_polynomial(level.z)
    z = canonical_form(level.z, polynomial)
    return SweepPiece(low, high, z, z, level.cycle, dimension(data.n, level), polynomial.as_expr())


@dataclass(frozen=True)
class _Side:
    """One side of the flat piece: the values of a at which the arc (tail, head) is critical."""

    rest: Judgements
    tail: int
    head: int
    is_rising: bool
    """Whether that arc carries a, so that z* rises with a. Otherwise it carries 1/a."""
    deadline: Deadline

    def pieces(self, z0: Expr, near: Expr, far: Expr) -> tuple[Expr, list[SweepPiece]]:
        """The a at which the flat piece ends on this side, and this side's pieces in the range.

        The pieces are listed outwards, which means away from the flat piece. In that direction the
        user's range starts at a = `near` and stops at a = `far`. So on the rising side `near` is
        the range's low end, and on the falling side it is the high end.
        """
        paths = ParametricPaths(self.rest, self.tail, self.head, self.deadline)
        segment = paths.segment_from(z0)
        a = end_of_flat = self._a_at(segment, z0)
        # Skip what lies before the range, by cycle cancelling: no z below this cycle's root allows
        # a = `near`. Each turn of either loop passes one of finitely many segments.
        while self._is_beyond(near, a):
            segment = paths.segment_from(self._z_at(segment, near))
            a = self._a_at(segment, segment.start)
        found = []
        while self._is_beyond(far, a):
            z = paths.end_of(segment, limit=self._z_at(segment, far))
            start, a = a, self._a_at(segment, z)
            found.append(self._piece(segment, (start, a), (segment.start, z)))
            segment = paths.segment_from(z)
        return end_of_flat, found

    def _is_beyond(self, a: Expr, other: Expr) -> bool:
        """Whether a is further out on this side than `other`."""
        return sign(a - other, self.deadline) == (1 if self.is_rising else -1)

    def _quotient(self, segment: Segment) -> tuple[Poly, Poly]:
        """The numerator and the denominator of a, as a function of z on this segment."""
        if self.is_rising:
            return segment.numerator, segment.denominator
        return segment.denominator, segment.numerator

    def _equation(self, segment: Segment) -> Poly:
        """The polynomial in z and a that is 0 on this segment, with integer coefficients."""
        top, bottom = (sp.Poly(part.as_expr(), A, Z) for part in self._quotient(segment))
        equation = (bottom * A - top).clear_denoms(convert=True)[1].primitive()[1]
        return (equation if equation.LC() > 0 else -equation).reorder(Z, A)

    def _a_at(self, segment: Segment, z: Expr) -> Expr:
        top, bottom = (part.as_expr().xreplace({Z: z}) for part in self._quotient(segment))
        if z.is_Rational:
            return top / bottom
        # The resultant removes z from the two equations, and leaves a polynomial that is 0 at a.
        of_z = sp.Poly(minimal_polynomial(z).as_expr(), Z, A)
        of_a = sp.Poly(of_z.resultant(self._equation(segment)).all_coeffs(), Z)
        return canonical_form(top / bottom, of_a)

    def _z_at(self, segment: Segment, a: Expr) -> Expr:
        """The z at which a segment's formula gives `a`, which is beyond the segment's start."""
        top, bottom = self._quotient(segment)
        return first_root_above(segment.start, bottom * a - top, self.deadline)

    def _piece(self, segment: Segment, a: Sequence[Expr], z: Sequence[Expr]) -> SweepPiece:
        """The piece with these values of a and z at its inner and its outer end."""
        first = segment.path.index(min(segment.path))  # a cycle is given from its earliest item
        items = [self.rest.labels[item] for item in segment.path[first:] + segment.path[:first]]
        cycle = tuple(zip(items, items[1:] + items[:1], strict=True))
        # The tied items are one component of D', and every other item is a component by itself.
        dimension = self.rest.n - segment.tied_items
        ends = (a[0], a[1], z[0], z[1]) if self.is_rising else (a[1], a[0], z[1], z[0])
        return SweepPiece(*ends, cycle, dimension, self._equation(segment).as_expr())


def _in_closed_form(found: list[SweepPiece]) -> tuple[SweepPiece, ...]:
    """The pieces with each end as a rational, a radical or a CRootOf where it can be."""
    a = _closed_forms([found[0].low, *(piece.high for piece in found)], "a")
    z = _closed_forms([found[0].z_at_low, *(piece.z_at_high for piece in found)], "z")
    return tuple(
        replace(piece, low=a[k], high=a[k + 1], z_at_low=z[k], z_at_high=z[k + 1])
        for k, piece in enumerate(found)
    )


def _closed_forms(numbers: list[Expr], letter: str) -> list[Expr]:
    plain = {}
    for name, number in _names_of(numbers, letter).items():
        named = number if number.is_Rational else Root(name, number.polynomial, number.interval)
        plain[number] = closed_form(named, minimal_polynomial(number))
    return [plain[number] for number in numbers]


def _names_of(ends: Sequence[Expr], letter: str) -> dict[str, Expr]:
    """Name each distinct value after the first place that has it: a2 is where piece 2 ends."""
    return {f"{letter}{ends.index(number)}": number for number in ends}


# The arguments


def _read_pair(data: Judgements, first: str, second: str) -> tuple[int, int]:
    PCM(data)[first, second]  # refuses what is not a label
    if first == second:
        raise InputError(f"Both labels are {first!r}. Give the labels of two different items.")
    return data.index[first], data.index[second]


def _read_range(between: Any) -> tuple[Expr, Expr]:
    if isinstance(between, np.ndarray):
        between = between.tolist()
    if isinstance(between, str | bytes) or not isinstance(between, Sequence) or len(between) != 2:
        raise InputError(f"between is {between!r:.40}. Give two numbers, such as ('1/9', 9).")
    if any(isinstance(end, Number | sp.Number) and end in (0, math.inf) for end in between):
        raise InputError(
            f"between is {between!r:.40}, but a judgement is never 0 or infinite. The widest range "
            "is ('1e-9', '1e9')."
        )
    with located("between"):
        low, high = map(read_rational, between)
    if low >= high:
        raise InputError(
            f"between runs from {briefly(low)} to {briefly(high)}. Give the lower end first, and "
            "a higher one after it."
        )
    return low, high


# Showing the pieces


def _formula(piece: SweepPiece) -> Line:
    where = line("For ${} <= a <= {}$", piece.low, piece.high)
    judgement = piece._judgement()
    if judgement is None:
        course = line("$z$ stays at {}", piece.z_at_low)
    else:
        ends = piece.z_at_low, piece.z_at_high
        course = line("$z$ goes from {} to {}, with $a = {}$", *ends, judgement)
    if not piece.cycle:
        return line("{}, {}.", where, course)
    return line("{}, {}. The cycle {} is critical.", where, course, cycle_line(piece.cycle))


def _fields(piece: SweepPiece) -> dict[str, Any]:
    """A piece for `to_dict` and `to_pandas`."""
    fields: dict[str, Any] = {}
    for name in "low", "high", "z_at_low", "z_at_high":
        fields |= with_exact(name, getattr(piece, name))
    polynomial = in_full(piece.polynomial)
    return fields | {"cycle": piece.cycle, "dimension": piece.dimension, "polynomial": polynomial}
