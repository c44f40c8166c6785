"""The network simplex method, for igraph graphs."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any

import igraph as ig
import numpy as np

from pcmgraph._arrays import Floats, Ints, frozen
from pcmgraph._display import listing
from pcmgraph.errors import InputError, NegativeCycleError
from pcmgraph.graph.attributes import edge_values, require_igraph
from pcmgraph.graph.components import components, digraph
from pcmgraph.graph.simplex import ROOT, NetworkSimplex

_ROUNDING = 1e-12
_LONGEST = 1e290  # so that no sum of lengths overflows


@dataclass(frozen=True, eq=False)
class ShortestPaths:
    """The shortest paths from one vertex.

    Attributes:
        source: The vertex id that the paths start from.
        distances: The distance to each vertex; infinite where there is no path.
        parent_edges: The id of the last edge on the path to each vertex; -1 for the source and
            where there is no path.
        tree: A new graph with all the vertices and only those edges, with their attributes.
    """

    source: int
    distances: Floats
    parent_edges: Ints
    tree: ig.Graph = field(repr=False)
    _tails: Ints = field(repr=False)

    def path(self, target: int | str) -> list[int] | None:
        """The edge ids of the path to a vertex, given by id or name; None if there is no path."""
        vertex, edges = _vertex(self.tree, target), []
        while (edge := self.parent_edges.item(vertex)) != ROOT:
            edges.append(edge)
            vertex = self._tails.item(edge)
        return edges[::-1] if vertex == self.source else None


def shortest_paths(
    g: ig.Graph, length: str | Iterable[float] = "length", source: int | str = 0
) -> ShortestPaths:
    """Find the shortest paths from one vertex, where lengths may be negative.

    Args:
        g: A directed graph. Loops and parallel edges are allowed.
        length: An edge attribute's name, or one number for each edge. An infinite length stands
            for no edge.
        source: A vertex id or name.

    Raises:
        NegativeCycleError: If the source reaches a negative cycle, in the sense of
            `negative_cycle`. The error's ``cycle`` holds its edge ids.

    Example:
        >>> import igraph as ig
        >>> g = ig.Graph([(0, 1), (1, 2), (0, 2)], directed=True)
        >>> paths = pg.graph.shortest_paths(g, [2, -3, 1])
        >>> paths.distances, paths.path(2)
        (array([ 0.,  2., -1.]), [0, 1])
    """
    tail, head, lengths = _read(g, length)
    n, start = g.vcount(), _vertex(g, source)
    simplex = NetworkSimplex(n, tail, head, start)
    simplex.plant(_breadth_first_tree(n, tail, head, np.isfinite(lengths).nonzero()[0], start))
    cycle = simplex.solve(_padded(lengths), 0.0)
    if cycle is not None:
        raise NegativeCycleError(
            f"There are no shortest paths: the cycle of edges {listing(list(map(str, cycle)))} has "
            f"length {math.fsum(lengths[cycle]):.6g}. Lengthen or remove one of them.",
            cycle,
        )
    simplex.rebase(lengths)
    parents = np.array(simplex.parent, dtype=np.int64)
    tree = g.subgraph_edges(parents[parents != ROOT].tolist(), delete_vertices=False)
    return ShortestPaths(start, frozen(simplex.potentials), frozen(parents), tree, tail)


def negative_cycle(g: ig.Graph, length: str | Iterable[float] = "length") -> list[int] | None:
    """The edge ids of a negative cycle anywhere in a digraph, in order; None if there is none.

    Whole-number lengths are compared exactly while their sums stay below 2^53. Other lengths are
    each allowed a rounding error of 1e-12, relative above 1, so that 0.3 - 0.1 - 0.2 is not
    negative. If all are below 1, the largest takes the place of 1.

    Example:
        >>> import igraph as ig
        >>> g = ig.Graph([(0, 1), (1, 2), (2, 1)], directed=True)
        >>> sorted(pg.graph.negative_cycle(g, [5, -3, 2]))
        [1, 2]
    """
    tail, head, lengths = _read(g, length)
    component = components(g.vcount(), tail, head)
    cyclic = np.flatnonzero(component[tail] == component[head])
    simplex = NetworkSimplex(g.vcount(), tail[cyclic], head[cyclic])
    cycle = simplex.solve(_padded(lengths)[cyclic], 0.0)
    return None if cycle is None else [int(cyclic[arc]) for arc in cycle]


def _read(g: ig.Graph, length: str | Iterable[float]) -> tuple[Ints, Ints, Floats]:
    require_igraph(g)
    if not g.is_directed():
        raise InputError(
            "The graph is undirected, so every negative edge would be a negative cycle. "
            "Give a directed graph; g.as_directed() makes one."
        )
    lengths = [_length(edge, value) for edge, value in enumerate(edge_values(g, length, "length"))]
    tail, head = np.array(g.get_edgelist(), dtype=np.int64).reshape(-1, 2).T
    return tail, head, np.array(lengths, dtype=np.float64)


def _length(edge: int, value: Any) -> float:
    try:
        length = float(value)
    except (TypeError, ValueError, OverflowError):
        length = math.nan
    if not (abs(length) <= _LONGEST or length == math.inf):
        raise InputError(
            f"The length of edge {edge} is {value!s:.40}. Give a number between -1e290 and 1e290, "
            "or infinity for no edge."
        )
    return length


def _vertex(g: ig.Graph, vertex: int | str) -> int:
    if isinstance(vertex, Integral) and 0 <= int(vertex) < g.vcount():
        return int(vertex)
    if isinstance(vertex, str) and g.is_named() and vertex in g.vs["name"]:
        return int(g.vs["name"].index(vertex))
    raise InputError(f"There is no vertex {vertex!r}. Give a name, or an id below {g.vcount():,}.")


def _padded(lengths: Floats) -> Floats:
    """The lengths with their allowance for rounding."""
    sizes = np.abs(lengths[np.isfinite(lengths)])
    if (sizes == np.rint(sizes)).all():
        return lengths
    padded: Floats = lengths + _ROUNDING * np.maximum(np.abs(lengths), min(1.0, sizes.max()))
    return padded


def _breadth_first_tree(n: int, tail: Ints, head: Ints, arcs: Ints, source: int) -> list[int]:
    """A first basis, which saves the simplex one round for each step away from the source."""
    depth = np.array(digraph(n, tail[arcs], head[arcs]).distances(source)[0], dtype=np.float64)
    arcs = arcs[np.isfinite(depth[tail[arcs]]) & (depth[head[arcs]] == depth[tail[arcs]] + 1)]
    tree: list[int] = arcs[np.unique(head[arcs], return_index=True)[1]].tolist()
    return tree
