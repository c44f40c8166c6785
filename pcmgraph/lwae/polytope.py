"""The set of all optimal weights, in floating point (Lemma 4.5 of the paper).

With w = ln v, the weights whose worst error is the least one, z*, are those that satisfy
w_j - w_i <= l_ij(z*) on every arc of the network N(z*). In such a system of difference constraints,
the greatest possible w_j - w_i is the length of the shortest path from i to j. Every bound here,
on a ratio, a weight or a rank, is read from those distances.

The critical cycles fix all the ratios within each component of the digraph D'. So the distances
are needed only between components, each of which moves as one.
"""

import math
import operator
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from pcmgraph._support.arrays import Floats, Ints, frozen
from pcmgraph._support.display import Block, Table, item_name, listing
from pcmgraph._support.results import TabularResult
from pcmgraph.errors import LimitError
from pcmgraph.graph.connectivity import digraph, members
from pcmgraph.graph.polytope_vertices import Arithmetic, check_dimension, vertices
from pcmgraph.lwae.certificate import judge
from pcmgraph.lwae.digraphs import weights_or_v
from pcmgraph.lwae.levels import membership
from pcmgraph.lwae.solution import Solution
from pcmgraph.lwae.solver import solve
from pcmgraph.model.network import Network
from pcmgraph.model.pcm import PCMLike, judgements
from pcmgraph.model.weights import (
    WEIGHT_TOLERANCE,
    WeightsLike,
    log_weights,
    read_tolerance,
    unlogged,
)

_SAME = 1e-11  # two vertices whose logarithms differ by less than this are one vertex
# How `vertices` adds, subtracts and compares log-weights. A comparison gives 1, 0 or -1.
_LOGARITHMS: Arithmetic[float] = Arithmetic(
    operator.add, operator.sub, lambda x, y: (x > y + _SAME) - (x < y - _SAME)
)
_DISTANCES_AT_ONCE = 2**20

# Limits on `Room.search_work`. The first is for printing the bounds on weights and ranks, and
# allows about a second. The second is for reading `rank_bounds`, and allows up to a minute.
_MOST_WORK_UNASKED = 2 * 10**7
_MOST_WORK = 2 * 10**9


def optimal_set(pcm: PCMLike) -> "OptimalSet":
    """Describe all the weights whose worst error is least.

    `solve` picks one of them. This shows how much that choice matters: how far each weight and
    each rank can move without raising the worst error.

    Args:
        pcm: A `PCM`, or anything that `PCM` takes.

    Returns:
        The set's dimension and bounds. Each bound is reached by some optimal weights.

    Raises:
        InputError: If the matrix is not valid.
        DisconnectedError: If the comparisons do not link all the items.

    Example:
        >>> pg.optimal_set(pg.examples.paper_4x4)
        Optimal set of dimension 1: worst error z = 0.5
        In every optimum, item 3 ranks first.
        item  lowest v  highest v  best rank  worst rank
        1            1          1          2           2
        2          0.4        0.4          4           4
        3            3          3          1           1
        4        0.625   0.644444          3           3

    References:
        Anholcer and Fülöp, arXiv:1510.04315, Lemma 4.5.
    """
    return around(solve(pcm))


@dataclass(frozen=True, eq=False, repr=False)
class OptimalSet(TabularResult):
    """All the weights whose worst error is least: a convex polytope, in the scale ``v[0] = 1``.

    `weight_bounds` and `rank_bounds` need a shortest-path search from every component. If a network
    is so large that this could take more than a second or so, they are found only when you read
    them. The printed text and `to_pandas` then leave them out, and `to_dict` has None for them.

    Attributes:
        labels: The items' names.
        z: The least worst error.
        dimension: The polytope's dimension; 0 if the optimum is unique.
        cycle: The arcs of a critical cycle; empty if z is 0.
        components: The groups of items whose ratios are the same in every optimum. They are the
            components of `cyclic_graph`, the paper's D'.
        bounds: An n x 2 array with the lowest and highest value of each v[i].
    """

    labels: tuple[str, ...]
    z: float
    dimension: int
    cycle: tuple[tuple[str, str], ...]
    components: tuple[tuple[str, ...], ...]
    bounds: Floats
    _room: "Room" = field(repr=False)

    @property
    def weight_bounds(self) -> Floats:
        """An n x 2 array with the lowest and highest value of each weight, when they sum to 1."""
        return self._room.weight_bounds

    @property
    def rank_bounds(self) -> Ints:
        """An n x 2 array with the best and the worst rank of each item, over all optimal weights.

        An item's rank is 1 plus the number of heavier items, and weights within a relative 1e-9 of
        each other tie. The items whose best rank is 1 are the possible winners.

        Raises:
            LimitError: If c (n + m) is above 2 billion, for c components, n items, and m arcs
                between components.

        Example:
            >>> pg.optimal_set(pg.examples.saaty_house_buying).rank_bounds[:3].tolist()
            [[2, 3], [5, 7], [2, 3]]
        """
        if self._room.search_work > _MOST_WORK:
            raise LimitError(
                f"The optimal set has {len(self.components):,} components, which is too many to "
                "search from each one in a network of this size. Use bounds for the range of each "
                "weight, or pcmgraph.ranking for the ranks in one optimum."
            )
        return self._room.rank_bounds

    def vertices(self) -> Floats:
        """List the corners of the polytope.

        Returns:
            An array with one vertex in each row, in the scale ``v[0] = 1``. The rows are sorted.

        Raises:
            LimitError: Past dimension 7.

        Example:
            >>> pg.optimal_set(pg.examples.paper_4x4).vertices().round(4)
            array([[1.    , 0.4   , 3.    , 0.625 ],
                   [1.    , 0.4   , 3.    , 0.6444]])
        """
        check_dimension(self.dimension)
        moves = sorted(vertices(self._room.distances().tolist(), _LOGARITHMS))
        return self._room.v(np.array(moves))

    def contains(
        self,
        v: WeightsLike | None = None,
        *,
        weights: WeightsLike | None = None,
        tolerance: float = WEIGHT_TOLERANCE,
    ) -> bool:
        """Test whether some weights are optimal.

        Args:
            weights: Positive numbers at any scale, in item order or keyed by label; or a
                `Solution`. Give them as the first argument, or by this name. ``v`` means the same.
            tolerance: The relative error allowed in each ratio.

        Returns:
            Whether their worst error is `z`.

        Raises:
            InputError: If the weights are not valid.

        Example:
            >>> optima = pg.optimal_set(pg.examples.paper_4x4)
            >>> optima.contains([1, 0.4, 3, 0.63]), optima.contains([1, 0.4, 3, 0.7])
            (True, False)
        """
        w = log_weights(self.labels, weights_or_v(weights, v))
        return judge(self._room.network, w, read_tolerance(tolerance)).optimal

    @property
    def _is_quick(self) -> bool:
        """Whether the bounds on weights and ranks are quick enough to be found unasked."""
        return self._room.search_work <= _MOST_WORK_UNASKED

    def _contents(self) -> Mapping[str, Any]:
        names = "weight_bounds", "rank_bounds"
        searched = self._attributes(*names) if self._is_quick else dict.fromkeys(names)
        return {**super()._contents(), **searched}

    def _table(self) -> Table:
        columns = {"lowest v": self.bounds[:, 0], "highest v": self.bounds[:, 1]}
        if self._is_quick:
            columns["lowest weight"], columns["highest weight"] = self.weight_bounds.T
        return self._table_with_ranks(columns)

    def _table_with_ranks(self, columns: dict[str, Any]) -> Table:
        """A row for each item, with these columns, and its ranks if they are quick to find."""
        if self._is_quick:
            best, worst = self.rank_bounds.T
            columns = columns | {"best rank": best, "worst rank": worst}
        rows = zip(self.labels, *(column.tolist() for column in columns.values()), strict=True)
        return Table(["item", *columns], list(rows), largest_by=2)

    def _blocks(self) -> Iterator[Block]:
        yield f"Optimal set of dimension {self.dimension}: worst error z = {self.z:.6g}"
        if self._is_quick:
            yield winners_in_words(self.labels, self.rank_bounds)
        else:
            yield "The ranks take a while to find in a network of this size: read rank_bounds."
        lowest, highest = self.bounds.T
        yield self._table_with_ranks({"lowest v": lowest, "highest v": highest})


def winners_in_words(labels: tuple[str, ...], rank_bounds: Ints) -> str:
    """A sentence on whether the same items rank first in every optimum."""
    best, worst = rank_bounds.T
    can_win = np.flatnonzero(best == 1)
    names = listing([item_name(labels[item]) for item in can_win])
    if (worst[can_win] > 1).any():
        return f"The winner is not the same in every optimum. These can rank first: {names}."
    if len(can_win) > 1:
        return f"In every optimum, these tie for first: {names}."
    return f"In every optimum, {names} ranks first."


def around(best: Solution) -> OptimalSet:
    """The optimal set that a solution lies in."""
    room = room_around(best)
    # v[0] stays 1, so each other weight is bounded by its distances to and from component 0.
    moves = np.vstack([-room.distances(0, "in"), room.distances(0)])
    return OptimalSet(
        labels=best.labels,
        z=best.z,
        dimension=best.dimension,
        cycle=best.levels[0].cycle,
        components=members(best.labels, room.component),
        bounds=frozen(room.v(moves).T),
        _room=room,
    )


def room_around(best: Solution) -> "Room":
    """How far the weights of a solution can move and stay optimal."""
    data = judgements(best.pcm)
    component = membership(data, best.levels[:1])
    return Room(data.network, best.z, best.log_v, component, _remainder(best))


class Room:
    """How far groups of items can move from some log-weights while no error passes z.

    An arc's *slack* is how far its head can rise against its tail, in log-weight, before the arc's
    error passes z. So one group can rise against another by the least total slack of a path.

    Args:
        network: The arcs that bound the ratios.
        z: The error that must not be passed.
        w: Log-weights whose worst error is at most `z`.
        component: The number of each item's group. The items of a group move together.
        remainder: The digits of z that its float lacks, as in `Network.lengths`.
    """

    def __init__(
        self, network: Network, z: float, w: Floats, component: Ints, remainder: float = 0.0
    ) -> None:
        self.network, self.w, self.component = network, w, component
        reduced, _ = network.moved(w).contracted(component)
        self._graph = digraph(reduced.n, reduced.tail, reduced.head)
        # With no negative slack, igraph runs Dijkstra's algorithm, which cannot hang. For a graph
        # with no arcs, igraph wants None in place of a list.
        self._slack = np.maximum(reduced.lengths(z, remainder), 0).tolist() or None

    @property
    def search_work(self) -> int:
        """The steps of one search from every component, each of which visits all arcs and items."""
        return int(self._graph.vcount() * (self._graph.ecount() + len(self.w)))

    def distances(self, source: int | list[int] | None = None, mode: str = "out") -> Floats:
        """How far each component can rise against each source, in a row for each source.

        With the mode "in", it is how far each can fall. By default, every component is a source.
        """
        return np.array(self._graph.distances(source, weights=self._slack, mode=mode), np.float64)

    def v(self, moves: Floats) -> Floats:
        """The weights after each component has moved by so much in log-weight."""
        return unlogged(self.w + moves[..., self.component])

    @cached_property
    def weight_bounds(self) -> Floats:
        """Each item's least and greatest share of the total weight."""
        return frozen(unlogged(self.log_weight_bounds(np.arange(len(self.w)))))

    def log_weight_bounds(self, items: Ints) -> Floats:
        """The logarithms of these items' least and greatest shares of the total weight.

        An item's share is least when every other component has risen as far as it can against that
        item. Shortest distances satisfy all the constraints together, so they can all rise at once.
        """
        log_totals = np.full(self._graph.vcount(), -np.inf)  # of the weight in each component
        np.logaddexp.at(log_totals, self.component, self.w)
        sources, source_of = np.unique(self.component[items], return_inverse=True)
        log_sums: list[tuple[float, float]] = []
        for batch in self._batches(sources):
            risen = np.logaddexp.reduce(log_totals + self.distances(batch), axis=1)
            fallen = np.logaddexp.reduce(log_totals - self.distances(batch, "in"), axis=1)
            log_sums += zip(risen, fallen, strict=True)
        bounds: Floats = self.w[items, None] - np.array(log_sums).reshape(-1, 2)[source_of]
        return bounds

    @cached_property
    def rank_bounds(self) -> Ints:
        """Each item's best and worst rank.

        Hold one component still, and let all the other items rise as far as they can. Each held
        item then has its worst rank. If an item j is still below a held item i, then j is below i
        in every optimum, which adds 1 to the best rank of j.
        """
        n = len(self.w)
        best, worst = np.ones(n, np.int64), np.ones(n, np.int64)
        for batch in self._batches(np.arange(self._graph.vcount())):
            for source, rises in zip(batch, self.distances(batch), strict=True):
                highest = self.w + rises[self.component]
                is_held = self.component == source
                worst[is_held] += count_heavier(highest, than=self.w[is_held])
                best += count_heavier(self.w[is_held], than=highest)
        return frozen(np.column_stack([best, worst]))

    def _batches(self, sources: Ints) -> Iterator[list[int]]:
        """The sources, as many at a time as keeps the table of their distances small."""
        size = _DISTANCES_AT_ONCE // self._graph.vcount() + 1
        for start in range(0, len(sources), size):
            yield sources[start : start + size].tolist()


def count_heavier(w: Floats, than: Floats) -> Ints:
    """For each entry of `than`, how many of the log-weights `w` exceed it by more than a tie."""
    return len(w) - np.searchsorted(np.sort(w), than + WEIGHT_TOLERANCE, side="right")


def _remainder(best: Solution) -> float:
    """The digits of z that its float lacks, or 0 if they cannot be recovered.

    A judgement of 1e9 with a fitted ratio near 1 has z near 1e9, and a_ij - z then keeps only 7
    digits. But on a critical arc the fitted ratio is a_ij - z exactly, so the difference between
    the two is the remainder. The smallest fitted ratio gives it most accurately.
    """
    data, w = judgements(best.pcm), best.log_v
    fitted_and_judged = []
    for tail, head in best.levels[0].cycle:
        i, j = data.index[tail], data.index[head]
        arc = data.arc(i, j)
        assert arc is not None
        fitted_and_judged.append((math.exp(w[i] - w[j]), data.network.a.item(arc)))
    for fitted, judged in sorted(fitted_and_judged):
        remainder = (judged - best.z) - fitted
        # A larger remainder shows that this arc's bound is 1 / (a_ji + z), and not a_ij - z.
        if abs(remainder) < math.ulp(best.z):
            return remainder
    return 0.0
