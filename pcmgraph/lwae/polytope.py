"""The set of all optimal weights, in floating point."""

import operator
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from pcmgraph._arrays import Floats, Ints, frozen
from pcmgraph._display import Block, Displayed, Table
from pcmgraph.graph.components import digraph
from pcmgraph.graph.vertices import Group, check_dimension, vertices
from pcmgraph.lwae.levels import members, membership
from pcmgraph.lwae.solution import Solution
from pcmgraph.lwae.solver import solve
from pcmgraph.lwae.tolerances import TIE
from pcmgraph.model.network import Network
from pcmgraph.model.pcm import PCMLike, judgements
from pcmgraph.model.weights import (
    WEIGHT_TOLERANCE,
    WeightsLike,
    log_weights,
    read_tolerance,
    unlogged,
)

_LOGARITHMS: Group[float] = Group(
    operator.add, operator.sub, lambda x, y: (x > y + TIE) - (x < y - TIE)
)


class Room:
    """How far each component of D' can move from one optimum, in log-weight."""

    def __init__(self, network: Network, z: float, w: Floats, component: Ints) -> None:
        self.network, self.w, self.component = network, w, component
        reduced, _ = network.moved(w).contracted(component)
        self._graph = digraph(reduced.n, reduced.tail, reduced.head)
        # Slacks are never negative, so igraph runs Dijkstra's algorithm, which cannot hang.
        self._slack = np.maximum(reduced.lengths(z), 0).tolist() or None

    def distances(self, source: int | None = None, mode: str = "out") -> Floats:
        """How far the components can rise against `source`, or with mode "in" fall."""
        return np.array(self._graph.distances(source, weights=self._slack, mode=mode), np.float64)

    def v(self, moves: Floats) -> Floats:
        """The weights after each component has moved."""
        return unlogged(self.w + moves[..., self.component])


@dataclass(frozen=True, eq=False, repr=False)
class OptimalSet(Displayed):
    """All the weights whose worst error is least: a convex polytope, in the scale ``v[0] = 1``.

    Attributes:
        labels: The items' names.
        z: The least worst error.
        dimension: The polytope's dimension; 0 if the optimum is unique.
        cycle: The arcs of a critical cycle; empty if z is 0.
        components: The components of D', within which all ratios are fixed.
        bounds: An n x 2 array with the lowest and highest value of each v[i].
    """

    labels: tuple[str, ...]
    z: float
    dimension: int
    cycle: tuple[tuple[str, str], ...]
    components: tuple[tuple[str, ...], ...]
    bounds: Floats
    _room: Room = field(repr=False)

    def vertices(self) -> Floats:
        """The polytope's vertices, one in each row, sorted.

        Raises:
            LimitError: Past dimension 7.
        """
        check_dimension(self.dimension)
        moves = sorted(vertices(self._room.distances().tolist(), _LOGARITHMS))
        return self._room.v(np.array(moves))

    def contains(self, v: WeightsLike, *, tolerance: float = WEIGHT_TOLERANCE) -> bool:
        """Whether these weights, at any scale, are optimal to within `tolerance` in each ratio."""
        network = self._room.network.moved(log_weights(self.labels, v))
        return network.is_feasible(self.z, read_tolerance(tolerance))

    def _blocks(self) -> Iterator[Block]:
        yield f"Optimal set of dimension {self.dimension}: worst error z = {self.z:.6g}"
        rows = zip(self.labels, *self.bounds.T.tolist(), strict=True)
        yield Table(["item", "lowest v", "highest v"], list(rows))


def optimal_set(pcm: PCMLike) -> OptimalSet:
    """Describe all the weights whose worst error is least (Lemma 4.5 of the paper).

    The distances in N(z*) bound each ratio v_i / v_j, and every bound is reached.

    Example:
        >>> pg.optimal_set(pg.examples.paper_4x4).vertices().round(4)
        array([[1.    , 0.4   , 3.    , 0.625 ],
               [1.    , 0.4   , 3.    , 0.6444]])
    """
    return around(solve(pcm))


def around(best: Solution) -> OptimalSet:
    """The optimal set that a solution lies in."""
    data = judgements(best.pcm)
    component = membership(data, best.levels[:1])
    room = Room(data.network, best.z, best.log_v, component)
    bounds = room.v(np.vstack([-room.distances(0, "in"), room.distances(0)])).T
    cycle, components = best.levels[0].cycle, members(data.labels, component)
    return OptimalSet(data.labels, best.z, best.dimension, cycle, components, frozen(bounds), room)
