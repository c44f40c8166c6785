"""Shortest paths and negative cycles, in any digraph.

Both are found by the Bellman-Ford search of `pcmgraph.graph.bellman_ford`, in floats. Whatever is
too close for floats to call is then decided in exact arithmetic.

Integers, Fractions, Decimals and whole floats are taken to be exact. Any other float is *rough*: it
may carry a rounding error, which must neither make a cycle negative (0.3 - 0.1 - 0.2) nor decide
between two equal paths (0.1 + 0.7 and 0.8).
"""

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple, cast

import igraph as ig
import numpy as np

from pcmgraph._support.arrays import Floats, Ints
from pcmgraph._support.display import Block, Table, listing
from pcmgraph._support.results import TabularResult
from pcmgraph.errors import NegativeCycleError
from pcmgraph.graph.bellman_ford import Forest, Search
from pcmgraph.graph.connectivity import sums_from_roots
from pcmgraph.graph.cycle_ratio import exactly_negative_cycle, exactly_tight_edges
from pcmgraph.graph.digraphs import (
    Digraph,
    DigraphLike,
    EdgeValues,
    find_vertex,
    pick,
    read_digraph,
)
from pcmgraph.graph.edge_values import (
    LARGEST,
    Numbers,
    as_numbers,
    checked_floats,
    exact_sum,
    is_exact_number,
    rounded,
)
from pcmgraph.graph.lazy_fields import lazy_field

_CYCLE_ALLOWANCE = 1e-12  # the relative error that a length is allowed; see `negative_cycle`
# Two paths tie if they differ by at most this share of the total size of their rough lengths.
_TIE = 1e-14
_WHOLE_FLOATS = 2**51  # at distances below this, floats add whole lengths exactly
_NO_EDGE = -1


@lazy_field("tree")
@dataclass(frozen=True, eq=False, repr=False)
class ShortestPaths(TabularResult):
    """The shortest paths from one vertex.

    Vertices and edges are named as the digraph names them: by id in igraph, by node and (u, v) in
    networkx, by row and (row, column) in a matrix, and by name and index label in a DataFrame.

    Attributes:
        source: The vertex that the paths start from.
        distances: The distance to each vertex; infinite where there is no path. It is an array if
            the vertices are ids or rows, and otherwise a dict by vertex.
        parent_edges: The last edge on the path to each vertex. For igraph it is an array, with -1
            for the source and where there is no path. Otherwise it is a dict, with None there.
        tree: A new digraph of the same kind, with only those edges and their attributes.
    """

    source: Any
    distances: Any
    parent_edges: Any
    tree: Any = field(repr=False)
    _tails: Any = field(repr=False)  # the tail of each of the tree's edges

    def path(self, target: Hashable) -> list[Any] | None:
        """The shortest path to a vertex.

        Args:
            target: A vertex. In igraph it may be given by id or by name.

        Returns:
            The path's edges in order, or None if there is no path.

        Raises:
            InputError: If the digraph has no such vertex.

        Example:
            >>> import networkx as nx
            >>> g = nx.DiGraph([("a", "b"), ("b", "c")])
            >>> pg.graph.shortest_paths(g, [1, 1], source="a").path("c")
            [('a', 'b'), ('b', 'c')]
        """
        vertex: Any = target
        is_by_name = isinstance(self.distances, dict) and isinstance(target, Hashable)
        if not (is_by_name and target in self.distances):  # look up an id, or raise the error
            vertex = find_vertex(self.tree, self._vertices(), target)
        if self.distances[vertex] == math.inf:
            return None
        edges = []
        for _ in range(len(self.distances)):
            if (edge := self._parent_edge(vertex)) is None:
                break
            edges.append(edge)
            vertex = self._tails[edge]
        return edges[::-1]

    def to_pandas(self) -> Any:
        """A DataFrame with each vertex's distance and parent edge, which is None if it has none."""
        pandas, vertices = self._pandas(), self._vertices()
        index = pandas.Index(vertices, name="vertex", tupleize_cols=False)
        distances = pandas.Series([self.distances[v] for v in vertices], index, float)
        parents = pandas.Series([self._parent_edge(v) for v in vertices], index, object)
        return pandas.DataFrame({"distance": distances, "parent_edge": parents})

    def _vertices(self) -> Sequence[Any]:
        is_by_name = isinstance(self.distances, dict)
        return list(self.distances) if is_by_name else range(len(self.distances))

    def _parent_edge(self, vertex: Any) -> Any:
        edge = self.parent_edges[vertex]
        if isinstance(self.parent_edges, dict):
            return edge
        return None if edge == _NO_EDGE else int(edge)

    def _contents(self) -> dict[str, Any]:
        return self._attributes("source", "distances", "parent_edges")

    def _table(self) -> Table:
        """The vertices that have a path, farthest first."""
        reached = [vertex for vertex in self._vertices() if self.distances[vertex] < math.inf]
        rows: list[list[str | float]] = []
        for vertex in sorted(reached, key=self.distances.__getitem__, reverse=True):
            edge = self._parent_edge(vertex)
            distance = float(self.distances[vertex])
            rows.append([str(vertex), distance, "" if edge is None else str(edge)])
        return Table(["vertex", "distance", "parent_edge"], rows)

    def _blocks(self) -> Iterator[Block]:
        table = self._table()
        reached = f"{len(table.rows):,} of {len(self.distances):,}"
        yield f"Shortest paths from source {self.source}. Vertices reached: {reached}"
        yield table


def shortest_paths(
    g: DigraphLike, length: EdgeValues = "length", source: Hashable = 0
) -> ShortestPaths:
    """Find the shortest paths from one vertex, where lengths may be negative.

    Integers, Fractions and Decimals are compared exactly, and only the distances are rounded to
    floats. Of equally short paths, one with the fewest edges is taken.

    Args:
        g: An igraph or networkx digraph, a scipy sparse matrix, a square array, or a DataFrame
            with the columns "source" and "target". Loops and parallel edges are allowed.
        length: An edge attribute's name, one number for each edge, or a dict or Series by edge.
            The default is the attribute "length", or else "weight", or a matrix's entries. An
            infinite length stands for no edge.
        source: The vertex that the paths start from. In igraph it may be given by id or by name.

    Returns:
        The distances, and the tree of the paths.

    Raises:
        NegativeCycleError: If the source reaches a cycle that is negative in the sense of
            `negative_cycle`. The error's ``cycle`` holds the cycle's edges.
        InputError: For an undirected graph, an unknown source, or a length that is not a number.

    Example:
        >>> import igraph as ig
        >>> g = ig.Graph([(0, 1), (1, 2), (0, 2)], directed=True)
        >>> paths = pg.graph.shortest_paths(g, [2, -3, 1])
        >>> paths.distances, paths.path(2)
        (array([ 0.,  2., -1.]), [0, 1])
    """
    digraph, edges, search, lengths = _read(g, length, must_fit_floats=True)
    start = digraph.index(source)

    def refuse_negative_cycle(among: Ints) -> None:
        raised = lengths.raised(lengths.allowances)[among]
        if (found := exactly_negative_cycle(search.within(among), raised)) is not None:
            cycle = digraph.named(edges[among[found]])
            total = exact_sum(lengths.exact[among[found]])
            raise NegativeCycleError(
                f"There are no shortest paths: the cycle of edges {listing(list(map(str, cycle)))} "
                f"has length {float(total):.6g}. Lengthen or remove one of them.",
                cycle,
            )

    tree = search.run(lengths.nearest, start)
    if not isinstance(tree, Forest):  # the cycle may be negative only by a rounding error
        reached = cast(Forest, search.run(np.zeros(len(edges)), start)).labels == 0
        refuse_negative_cycle(np.flatnonzero(reached[search.tail]))
        nudged = lengths.nearest + lengths.nudges()
        tree = cast(Forest, search.run(nudged, start, skips_cycles=True))
    close = _close_edges(search, tree, lengths.nearest)
    if len(close) > len(tree.edges):
        refuse_negative_cycle(close)
        tree = tree._replace(edges=np.searchsorted(close, tree.edges))
        edges, search, lengths = edges[close], search.within(close), lengths.within(close)
        tree = _best_tree(search, tree, lengths, start)
    terms = lengths.exact if lengths.exact.dtype == np.float64 else lengths.exact.astype(object)
    distances = rounded(search.path_lengths(tree, terms))
    distances[tree.labels == math.inf] = math.inf
    return _result(digraph, start, distances, edges[tree.edges])


def negative_cycle(g: DigraphLike, length: EdgeValues = "length") -> list[Any] | None:
    """Find a cycle of negative length anywhere in a digraph.

    Integers, Fractions, Decimals and whole floats are exact, at any size. Each other float is
    allowed a rounding error of 1e-12 times its size, so that 0.3 - 0.1 - 0.2 is not negative.
    A length below 1 in size is allowed as much as a length of 1, since it may be the difference of
    larger numbers. If all the lengths are below 1, each is allowed as much as the largest.

    Args:
        g: A digraph, as for `shortest_paths`.
        length: The edges' lengths, as for `shortest_paths`.

    Returns:
        The cycle's edges in order, or None if no cycle is negative.

    Raises:
        InputError: For an undirected graph, or a length that is not a number.

    Example:
        >>> import igraph as ig
        >>> g = ig.Graph([(0, 1), (1, 2), (2, 1)], directed=True)
        >>> pg.graph.negative_cycle(g, [5, -3, 2])
        [1, 2]
    """
    digraph, edges, search, lengths = _read(g, length, must_fit_floats=False)
    found = exactly_negative_cycle(search, lengths.raised(lengths.allowances))
    return None if found is None else digraph.named(edges[found])


class _Lengths(NamedTuple):
    """The edges' lengths.

    Attributes:
        exact: Each length as it was given, without rounding.
        nearest: The nearest floats; NaN for a length beyond their range.
        allowances: The rounding error that each length may carry; 0 unless it is rough.
    """

    exact: Numbers
    nearest: Floats
    allowances: Floats

    def within(self, edges: Ints) -> "_Lengths":
        """The lengths of these edges alone."""
        return _Lengths._make(column[edges] for column in self)

    def nudges(self) -> Floats:
        """Amounts that make up for the rounding of most lengths, and are too small to end a tie."""
        return np.minimum(self.allowances, _TIE / 10 * np.abs(self.nearest))

    def raised(self, by: Floats) -> Numbers:
        """The exact lengths, with each rough one raised by its entry in `by`."""
        rough, lengths = (self.nearest + by)[by > 0], self.exact.copy()
        lengths[by > 0] = _as_objects(rough) if lengths.dtype == object else rough
        return lengths


def _read(
    g: DigraphLike, length: EdgeValues, must_fit_floats: bool
) -> tuple[Digraph, Ints, Search, _Lengths]:
    """The digraph, its edges of finite length, the search of those edges, and their lengths."""
    digraph = read_digraph(
        g,
        "The graph is undirected, so every negative edge would be a negative cycle. "
        "Give a directed graph; igraph's g.as_directed() or networkx's g.to_directed() makes one.",
    )
    given = digraph.values(length, "length")
    exact, _ = as_numbers(digraph, given, "length", math.inf)
    nearest = (
        checked_floats(digraph, exact, "length", math.inf, LARGEST)
        if must_fit_floats
        else rounded(exact)
    )
    is_rough = nearest != np.rint(nearest)
    if exact.dtype == object:
        is_rough &= np.array([not is_exact_number(value, None) for value in given], np.bool_)
    edges = np.flatnonzero(nearest != math.inf)
    sizes = np.maximum(np.abs(nearest), np.fmin(1.0, np.abs(nearest[edges]).max(initial=0)))
    lengths = _Lengths(exact, nearest, np.where(is_rough, _CYCLE_ALLOWANCE * sizes, 0.0))
    search = Search(digraph.n, digraph.tail[edges], digraph.head[edges])
    return digraph, edges, search, lengths.within(edges)


def _as_objects(values: Numbers) -> Numbers:
    """The values as Python's integers and Fractions, whose sums are never rounded."""
    return np.array([Fraction(v) if isinstance(v, float) else v for v in values.tolist()], object)


def _farthest(tree: Forest) -> float:
    return float(np.abs(tree.labels).max(initial=0, where=tree.labels < math.inf))


def _close_edges(search: Search, tree: Forest, lengths: Floats) -> Ints:
    """The tree's edges, and all that rounding could keep from a shortest path or a negative cycle.

    An edge of the tree is at most twice as long as the farthest distance, and a path or a cycle has
    at most n edges. So the margin is above all their rounding errors, and the tolerance for ties.
    """
    margin = search.n * (10 * _TIE * _farthest(tree) + 2 * math.ulp(0))
    offers = tree.labels[search.tail] + lengths
    return np.flatnonzero((offers < math.inf) & (offers <= (tree.labels + margin)[search.head]))


def _best_tree(search: Search, tree: Forest, lengths: _Lengths, source: int) -> Forest:
    """Improve a tree that floats have found, and settle its ties. No cycle may be negative."""
    suits_floats = (lengths.allowances > 0) | (np.rint(lengths.nearest) == lengths.exact)
    if _farthest(tree) >= _WHOLE_FLOATS or not suits_floats.all():
        lengths = lengths._replace(exact=_as_objects(lengths.exact))
        tight = exactly_tight_edges(search, lengths.raised(lengths.nudges()), tree, source)
        if tight is None:
            tight = exactly_tight_edges(search, lengths.raised(lengths.allowances), tree, source)
        tree = _with_fewest_edges(search, cast(Ints, tight), source)
    return _with_fewest_edges(search, _tight_edges(search, tree, lengths), source)


def _with_fewest_edges(search: Search, tight: Ints, source: int) -> Forest:
    """The paths along `tight` edges that have the fewest edges, and then the lowest last edge.

    A vertex's label is the number of edges on its path.
    """
    depths = cast(Forest, search.within(tight).run(np.ones(len(tight)), source)).labels
    direct = tight[depths[search.tail[tight]] + 1 == depths[search.head[tight]]]
    heads, lowest = np.unique(search.head[direct], return_index=True)
    return Forest(depths, direct[lowest], depths[heads].astype(np.int64))


def _tight_edges(search: Search, tree: Forest, lengths: _Lengths) -> Ints:
    """The edges that give their head a path as short as its path in the tree.

    The rough lengths are summed separately from the others. Only they add to the tolerance, so
    1e15 + 1 does not tie with 1e15.
    """
    tail, head = search.tail, search.head

    def along_tree(values: Numbers) -> Numbers:
        return sums_from_roots(search.n, tail[tree.edges], head[tree.edges], values[tree.edges])

    rough = np.where(lengths.allowances > 0, lengths.nearest, 0.0)
    exact = np.where(lengths.allowances > 0, 0, lengths.exact)
    exact_sums, rough_sums, sizes = map(along_tree, (exact, rough, np.abs(rough)))
    rough_detour = rough_sums[tail] + rough - rough_sums[head]
    tolerance = _TIE * (sizes[tail] + np.abs(rough) + sizes[head])
    is_tight = exact_sums[tail] + exact - exact_sums[head] <= tolerance - rough_detour
    is_tight[tree.edges] = True
    return np.flatnonzero(is_tight)


def _result(digraph: Digraph, source: int, distances: Floats, edges: Ints) -> ShortestPaths:
    """The result for the tree of these edges, with vertices and edges named as the user does."""
    parents: Any
    tails: Any
    if isinstance(digraph.graph, ig.Graph):
        parents, tails = np.full(digraph.n, _NO_EDGE), digraph.tail
        parents[digraph.head[edges]] = edges
        parents = digraph.by_vertex(parents)
    else:
        named = digraph.named(edges)
        parents = dict.fromkeys(digraph.vertices)
        parents.update(zip(pick(digraph.vertices, digraph.head[edges]), named, strict=True))
        tails = dict(zip(named, pick(digraph.vertices, digraph.tail[edges]), strict=True))
    start, tree = digraph.vertices[source], digraph.subgraph(edges)
    return ShortestPaths(start, digraph.by_vertex(distances), parents, tree, tails)
