"""All the Pareto-efficient weights of a complete matrix (Furtado and Johnson, arXiv:2312.10481).

Weights are efficient if the digraph of `efficiency` is strongly connected. With every pair
compared, that is so exactly when the digraph has a Hamiltonian cycle: one through all the items.
So each Hamiltonian cycle has its own piece of the efficient set, which is the weights whose digraph
contains that cycle. Everything here is computed in exact fractions.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from itertools import combinations, permutations
from typing import Any, cast

from pcmgraph._support.display import Block, Table, counted
from pcmgraph._support.results import Result, TabularResult
from pcmgraph.diagnostics.efficiency import efficiency
from pcmgraph.errors import InputError, LimitError
from pcmgraph.lwae.digraphs import weights_or_v
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.pcm import PCM, PCMLike, judgements
from pcmgraph.model.weights import WEIGHT_TOLERANCE, WeightsLike

MAX_ITEMS = 9
"""n items give up to (n - 1)! / 2 pieces: 20,160 at this limit."""

_Matrix = Sequence[Sequence[Fraction]]


def efficient_set(pcm: PCMLike) -> "EfficientSet":
    """Describe all the Pareto-efficient weights: those for which no error can shrink at no cost.

    Args:
        pcm: A `PCM`, or anything that `PCM` takes. It must compare every pair.

    Returns:
        The pieces that make up the set, and the range of each weight, in exact fractions.

    Raises:
        InputError: If the matrix is not valid, has an irrational entry, or lacks a pair.
        LimitError: Past 9 items.

    Example:
        >>> found = pg.efficient_set([[1, 2, 2], [None, 1, 2], [None, None, 1]])
        >>> found.pieces
        (Piece on the cycle 1 -> 3 -> 2 -> 1, with product 1/2,)
        >>> found.weight_bounds[0]
        (Fraction(2, 5), Fraction(4, 7))

    References:
        Furtado and Johnson, arXiv:2312.10481.
    """
    pcm = PCM(pcm)
    _require_small_complete_and_rational(judgements(pcm))
    a = cast("_Matrix", [[pcm[i, j] for j in pcm.labels] for i in pcm.labels])  # no cell is None
    # A cycle whose product is exactly 1 allows a single point, which lies in another cycle's piece.
    # Only a consistent matrix has no other kind of cycle, and then any one cycle gives its point.
    cycles = list(_cycles_with_product_below_one(a))
    if not cycles:
        cycles = [tuple(range(len(a)))]
    pieces = tuple(_piece(pcm.labels, a, items) for items in cycles)
    lowest, highest = _extreme_weights(a, others=max), _extreme_weights(a, others=min)
    return EfficientSet(pcm.labels, pieces, tuple(zip(lowest, highest, strict=True)), pcm)


@dataclass(frozen=True, eq=False, repr=False)
class EfficientSet(TabularResult):
    """All the Pareto-efficient weights of a complete matrix, in exact fractions.

    Attributes:
        labels: The items' names.
        pieces: A `Piece` for each cycle through all the items whose judgements multiply to less
            than 1. The set is their union, which need not be convex. A consistent matrix has one
            piece, of product 1, which is a point.
        weight_bounds: The lowest and highest value of each weight, when the weights sum to 1.
    """

    labels: tuple[str, ...]
    pieces: tuple["Piece", ...]
    weight_bounds: tuple[tuple[Fraction, Fraction], ...]
    _pcm: PCM = field(repr=False)

    def contains(
        self,
        v: WeightsLike | None = None,
        *,
        weights: WeightsLike | None = None,
        tolerance: float = WEIGHT_TOLERANCE,
    ) -> bool:
        """Test whether some weights are efficient, as `efficiency` does.

        Args:
            weights: Positive numbers at any scale, in item order or keyed by label; or a
                `Solution`. Give them as the first argument, or by this name. ``v`` means the same.
                The test is exact if all are integers, fractions or text.
            tolerance: For floats, the relative error within which a ratio meets its judgement.

        Returns:
            Whether the weights lie in some piece.

        Raises:
            InputError: If the weights are not valid.

        Example:
            >>> found = pg.efficient_set([[1, 2, 2], [None, 1, 2], [None, None, 1]])
            >>> found.contains([4, 2, 1]), found.contains([5, 2, 1])
            (True, False)
        """
        return efficiency(self._pcm, weights_or_v(weights, v), tolerance=tolerance).efficient

    def _table(self) -> Table:
        ranges = zip(self.labels, self.weight_bounds, strict=True)
        rows = [(label, float(low), float(high)) for label, (low, high) in ranges]
        return Table(["item", "lowest weight", "highest weight"], rows)

    def _blocks(self) -> Iterator[Block]:
        if self.pieces[0].product == 1:
            yield "Efficient set of one point: the judgements are consistent"
        else:
            pieces = counted(len(self.pieces), "piece")
            yield f"Efficient set of dimension {len(self.labels) - 1}, in {pieces}"
        if rounded := judgements(self._pcm).rounded_pairs():
            entries = counted(len(rounded), "judgement")
            yield f"It is exact for the PCM's own numbers, with {entries} rounded on the way in."
        yield self._table()


@dataclass(frozen=True, repr=False)
class Piece(Result):
    """The weights that have v_i / v_j >= a_ij on each arc ``(i, j)`` of a cycle. It is a simplex.

    `to_dict` gives the cycle and its product. It leaves out the corners, since an efficient set
    can have 20,160 pieces.

    Attributes:
        cycle: The arcs of a cycle through all the items, starting at the first item.
    """

    cycle: tuple[tuple[str, str], ...]
    _items: tuple[int, ...]
    """The position of each arc's tail."""
    _ratios: tuple[Fraction, ...]
    """The judgement on each arc."""

    @property
    def product(self) -> Fraction:
        """The product of the cycle's judgements. The further below 1, the larger the piece."""
        return math.prod(self._ratios, start=Fraction(1))

    @property
    def corners(self) -> tuple[tuple[Fraction, ...], ...]:
        """The weights that span the piece, each in item order and summing to 1.

        Corner k fits every judgement of the cycle exactly, except that of ``cycle[k]``. The piece
        of a consistent matrix has just one corner.
        """
        count = 1 if self.product == 1 else len(self._items)
        return tuple(map(self._corner, range(count)))

    def _corner(self, unfitted_arc: int) -> tuple[Fraction, ...]:
        """Walk backwards round the cycle from one arc's tail, fitting each other judgement."""
        # Integers are quicker than fractions, and from this start every division is exact.
        weight = math.prod(ratio.denominator for ratio in self._ratios)
        v = [0] * len(self._items)
        for k in range(unfitted_arc, unfitted_arc - len(v), -1):
            v[self._items[k]] = weight
            ratio = self._ratios[k - 1]
            weight = weight // ratio.denominator * ratio.numerator
        total = sum(v)
        return tuple(Fraction(weight, total) for weight in v)

    def _contents(self) -> Mapping[str, Any]:
        return self._attributes("cycle", "product")

    def _blocks(self) -> Iterator[Block]:
        route = " -> ".join([self.cycle[0][0], *(head for _, head in self.cycle)])
        product = self.product
        shown = str(product) if product.denominator < 10**9 else f"~{float(product):.12g}"
        yield f"Piece on the cycle {route}, with product {shown}"


def _require_small_complete_and_rational(data: Judgements) -> None:
    way_out = "Use pcmgraph.efficiency, which tests given weights on any connected comparisons."
    if not data.is_complete:
        i, j = next(pair for pair in combinations(range(data.n), 2) if data.arc(*pair) is None)
        raise InputError(
            f"{data.labels[i]!r} and {data.labels[j]!r} are not compared. The efficient set is "
            f"made of cycles through all the items only if every pair is. {way_out}"
        )
    if data.n > MAX_ITEMS:
        raise LimitError(
            f"There are {data.n:,} items, and the efficient set is limited to {MAX_ITEMS}, as n "
            f"items give it up to (n - 1)!/2 pieces. {way_out}"
        )
    if data.irrational:  # rounding an entry such as sqrt(2) could turn a point into a simplex
        _, cell = data.irrational[0]
        raise InputError(
            f"The entry at {cell}. The efficient set is exact, and takes no irrational entry. To "
            "round the entries on purpose, pass PCM(pcm.to_numpy(), pcm.labels)."
        )


def _arcs(items: tuple[int, ...]) -> list[tuple[int, int]]:
    """The arcs of the cycle that visits these items in order."""
    return list(zip(items, items[1:] + items[:1], strict=True))


def _piece(labels: tuple[str, ...], a: _Matrix, items: tuple[int, ...]) -> Piece:
    arcs = _arcs(items)
    cycle = tuple((labels[i], labels[j]) for i, j in arcs)
    return Piece(cycle, items, tuple(a[i][j] for i, j in arcs))


def _cycles_with_product_below_one(a: _Matrix) -> Iterator[tuple[int, ...]]:
    """The Hamiltonian cycles whose judgements multiply to less than 1, each from item 0."""
    # The denominator of a_ij is the numerator of a_ji, so products of integers are enough.
    numerator = [[ratio.numerator for ratio in row] for row in a]
    for rest in permutations(range(1, len(a))):
        arcs = _arcs((0, *rest))
        above = math.prod(numerator[i][j] for i, j in arcs)
        below = math.prod(numerator[j][i] for i, j in arcs)
        if above < below:
            yield 0, *rest


def _extreme_weights(
    a: _Matrix, others: Callable[[Iterable[Fraction]], Fraction]
) -> list[Fraction]:
    """Each item's weight at the corner where all the other items weigh the most, or the least.

    `others` is `max` or `min`. A corner is the weights that fit the judgements along a path through
    all the items. One item cuts that path into two branches, and each other item is on one of them.
    The best branch over each set of items is found once, by dynamic programming.
    """

    @cache
    def branch(start: int, items: frozenset[int]) -> Fraction:
        """What these items weigh together on the best path from `start`, if `start` weighs 1."""
        if not items:
            return Fraction(0)
        return others(a[j][start] * (1 + branch(j, items - {j})) for j in items)

    def totals(item: int) -> Iterator[Fraction]:
        """What the other items weigh together, for each way to share them between two branches."""
        rest = frozenset(range(len(a))) - {item}
        for size in range(len(rest) // 2 + 1):
            for left in map(frozenset, combinations(rest, size)):
                yield branch(item, left) + branch(item, rest - left)

    return [1 / (1 + others(totals(item))) for item in range(len(a))]
