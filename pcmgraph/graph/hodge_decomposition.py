"""The Hodge decomposition of a flow on the edges (Jiang, Lim, Yao and Ye, 2011).

A *flow* gives each edge a number y, such as how far its tail is ahead of its head. With a weight c
on each edge, the flow is the sum of three parts that are orthogonal under those weights:

- The *gradient* is the part that scores explain: scores[tail] - scores[head], for the scores that
  fit the flow best in weighted least squares. What is left over is the *cyclic* part.
- The *curl* is the cyclic flow that goes round triangles. With C the matrix of triangles by edges
  and W = diag(c), it is W^-1 C' phi, where phi solves C W^-1 C' phi = C cyclic.
- The *harmonic* part is the rest. It adds up to 0 round every triangle, but not round every cycle.

Both linear systems are solved by the conjugate gradients of `pcmgraph.graph.laplacian`. They are
set up on *pairs* of vertices, into which parallel and opposite edges are merged.
"""

import math
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

import igraph as ig
import numpy as np

from pcmgraph._support.arrays import Floats, Ints, frozen
from pcmgraph._support.display import Block, Table
from pcmgraph._support.results import TabularResult
from pcmgraph.errors import ConvergenceError, InputError, LimitError
from pcmgraph.graph.connectivity import components
from pcmgraph.graph.digraphs import Digraph, DigraphLike, EdgeValues, read_digraph
from pcmgraph.graph.edge_values import floats
from pcmgraph.graph.laplacian import conjugate_gradients, precise_sums, solve_laplacian

_MOST_TRIANGLES = 1_000_000
_MOST_CURL_WORK = 10**9  # steps times triangles, which takes about half a minute
_EVEN = 100  # weights within this factor of each other need no correction
_MOST_CORRECTIONS = 20
_NEGLIGIBLE = 1e-11  # a correction, as a share of the scores' range

WIDEST_WEIGHTS = 1e10
"""The greatest ratio of two weights. There, one solution in floats keeps only about four digits."""


@dataclass(frozen=True, eq=False, repr=False)
class HodgeDecomposition(TabularResult):
    """A flow, split into what scores explain and what goes round cycles.

    On each edge, flow = gradient + cyclic, and cyclic = curl + harmonic. A part's *share* is its
    weighted sum of squares divided by the flow's, or NaN if the flow is 0 everywhere. The shares
    of the gradient, the curl and the harmonic part add up to 1.

    Values by vertex or by edge are arrays for igraph, and dicts for networkx. A matrix gives an
    array by vertex and a dict by (row, column). A DataFrame gives a dict by vertex, and a Series
    with its own index by edge.

    Attributes:
        scores: A number for each vertex. In each connected component their mean is 0.
        gradient: For each edge, scores[tail] - scores[head].
        cyclic: For each edge, the flow less the gradient.
        gradient_share: The share of the flow that the scores explain.
        cyclic_share: The share that they do not explain.
    """

    scores: Any
    gradient: Any
    cyclic: Any
    gradient_share: float
    cyclic_share: float
    _labels: tuple[Any, ...] = field(repr=False)
    _flow: "Flow" = field(repr=False)
    _cyclic: Floats = field(repr=False)

    @property
    def curl(self) -> Any:
        """For each edge, the cyclic flow that goes round triangles. It is computed on first use.

        Raises:
            LimitError: If the graph has more than 1,000,000 triangles, or the curl has not
                converged after about half a minute. Reading `harmonic`, `curl_share` or
                `harmonic_share` raises it too.
        """
        return like(self.cyclic, self._curl.copy())

    @property
    def harmonic(self) -> Any:
        """For each edge, the cyclic flow that triangles do not explain."""
        return like(self.cyclic, self._cyclic - self._curl)

    @property
    def curl_share(self) -> float:
        """The share of the flow that goes round triangles."""
        return self._flow.share_of(self._curl)

    @property
    def harmonic_share(self) -> float:
        """The share of the flow that is cyclic, but not round triangles."""
        return self._flow.share_of(self._cyclic - self._curl)

    @cached_property
    def _curl(self) -> Floats:
        return _curl(self._flow._replace(y=self._cyclic))

    def _contents(self) -> dict[str, Any]:
        """The fields and the four properties, which are None if the curl is past its limit."""
        needing_curl = dict.fromkeys(["curl", "harmonic", "curl_share", "harmonic_share"])
        with suppress(LimitError):
            needing_curl = self._attributes(*needing_curl)
        return {**super()._contents(), **needing_curl}

    def _table(self) -> Table:
        scores = self.scores.values() if isinstance(self.scores, dict) else self.scores.tolist()
        return Table(["vertex", "score"], list(zip(self._labels, scores, strict=True)))

    def _blocks(self) -> Iterator[Block]:
        yield (
            f"Hodge decomposition: gradient_share {round(self.gradient_share, 12):.4g}, "
            f"cyclic_share {round(self.cyclic_share, 12):.4g}"
        )
        ranked = sorted(self._table().rows, key=lambda row: row[1], reverse=True)
        yield Table(["vertex", "score"], [(str(vertex), score) for vertex, score in ranked])


def hodge(
    g: DigraphLike, flow: EdgeValues = "flow", weight: EdgeValues | None = None
) -> HodgeDecomposition:
    """Split a flow on the edges into its gradient, curl and harmonic parts.

    The scores minimise the sum of weight * (flow - scores[tail] + scores[head])^2. With the
    logarithms of ratios as the flow, they are the logarithms of the geometric mean's weights.

    Args:
        g: An igraph or networkx digraph, a scipy sparse matrix, a square array, or a DataFrame
            with the columns "source" and "target". It need not be connected. Edges between the
            same two vertices share one curl, so their disagreement with each other is harmonic.
        flow: How far each edge's tail is ahead of its head: an edge attribute's name, one number
            for each edge, or a dict or Series by edge. The default is the attribute "flow", or
            else "weight", or a matrix's entries.
        weight: How much each edge counts, such as its number of matches. It is given in the same
            way, or as a second matrix. An edge of weight 0 has no influence. The default is 1.

    Returns:
        The scores, the parts of the flow, and each part's share.

    Raises:
        InputError: For an undirected graph, a value that is not a finite number, a negative
            weight, or positive weights that differ by a factor of more than 1e10.

    Example:
        >>> import igraph as ig
        >>> g = ig.Graph([(0, 1), (1, 2), (0, 2)], directed=True)
        >>> parts = pg.graph.hodge(g, flow=[2, 2, 1])
        >>> parts.gradient, parts.curl
        (array([1., 1., 2.]), array([ 1.,  1., -1.]))
        >>> round(parts.cyclic_share, 3)
        0.333

    References:
        Jiang, Lim, Yao and Ye (2011), Statistical ranking and combinatorial Hodge theory,
        Mathematical Programming 127, 203-244. They call the method HodgeRank.
    """
    digraph = read_digraph(
        g,
        "The graph is undirected, so its edges do not say which way the flow runs. "
        "Give a directed graph.",
    )
    given = _read_flow(digraph, flow, weight)
    scores = least_squares(given)
    gradient = scores[given.tail] - scores[given.head]
    cyclic = given.y - gradient
    return HodgeDecomposition(
        digraph.by_vertex(scores),
        digraph.by_edge(gradient),
        digraph.by_edge(cyclic.copy()),
        given.share_of(gradient),
        given.share_of(cyclic),
        tuple(digraph.labels()),
        given,
        cyclic,
    )


class Flow(NamedTuple):
    """The flow y and the weight c on each edge. The weights are scaled so that the largest is 1."""

    n: int
    tail: Ints
    head: Ints
    y: Floats
    c: Floats

    def unit(self) -> float:
        """A number to divide the flow by, so that its squares neither overflow nor underflow."""
        return float(np.abs(self.y[self.c > 0]).max(initial=sys.float_info.min))

    def share_of(self, part: Floats) -> float:
        """The weighted sum of squares of `part`, divided by that of the flow."""
        is_used, unit = self.c > 0, self.unit()
        of_part, of_flow = (self.c[is_used] @ (x[is_used] / unit) ** 2 for x in (part, self.y))
        return float(of_part / of_flow) if of_flow else math.nan

    def merged(self) -> tuple["Flow", Ints, Ints]:
        """One edge for each pair of vertices, from the lower to the higher, in sorted order.

        A pair has the total weight and the mean flow of its edges. Loops and edges of weight 0 are
        left out. Also returned are the edges that are used, and the pair of each of them.
        """
        edges = np.flatnonzero((self.c > 0) & (self.tail != self.head))
        tail, head, y, c = self.tail[edges], self.head[edges], self.y[edges], self.c[edges]
        cells, pair = np.unique(_cell(self.n, tail, head), return_inverse=True)
        total = np.bincount(pair, c).astype(np.float64)
        mean = np.bincount(pair, c * y * np.sign(head - tail)) / total
        return Flow(self.n, cells // self.n, cells % self.n, mean, total), edges, pair


_Flow = Flow  # the name under which pickled results hold it


def like(example: Any, values: Floats) -> Any:
    """Values by vertex or by edge, in the same kind of container as `example`, with its keys."""
    if isinstance(example, np.ndarray):
        return frozen(values)
    if isinstance(example, dict):
        return dict(zip(example, values.tolist(), strict=True))
    return type(example)(values, example.index, copy=True)


def _cell(n: int, one: Ints, other: Ints) -> Ints:
    """A number for each unordered pair of vertices: its place in the upper half of a matrix."""
    cells: Ints = np.minimum(one, other) * n + np.maximum(one, other)
    return cells


def _read_flow(digraph: Digraph, flow: EdgeValues, weight: EdgeValues | None) -> Flow:
    # The default flow falls back on the attribute "weight", which must not play both parts.
    names = [name for name in (flow, weight) if isinstance(name, str)]
    if names == ["flow", "weight"] and digraph.edges and not digraph.has_attribute("flow"):
        raise InputError(
            "The edges have no attribute 'flow', and 'weight' is already used for the weights. "
            "Give the flow with flow=."
        )
    y = floats(digraph, flow, "flow")
    c = np.ones(len(y)) if weight is None else floats(digraph, weight, "weight")
    if (c < 0).any():
        edge = int(c.argmin())
        raise InputError(
            f"The weight of edge {digraph.edges[edge]!r} is {c[edge]:g}. Give 0 or more."
        )
    heaviest = c.max() if c.any() else 1.0
    if (is_lost := (c > 0) & (c * WIDEST_WEIGHTS < heaviest)).any():
        edge = int(is_lost.argmax())
        raise InputError(
            f"The weight of edge {digraph.edges[edge]!r} is {c[edge]:g}, which floats would lose "
            f"beside the weight {heaviest:g}. Give at least {heaviest / WIDEST_WEIGHTS:g}, or 0."
        )
    return Flow(digraph.n, digraph.tail, digraph.head, y, c / heaviest)


def least_squares(flow: Flow) -> Floats:
    """The scores that fit a flow best, with mean 0 in each component.

    With uneven weights, one solution loses digits. So what it leaves of the flow is fitted again,
    until the correction is negligible.
    """
    pairs, _, _ = flow.merged()
    if len(pairs.y) == 0:
        return np.zeros(flow.n)
    unit, component = pairs.unit(), components(flow.n, pairs.tail, pairs.head, "weak")
    tail, head = np.append(pairs.tail, pairs.head), np.append(pairs.head, pairs.tail)
    c, y = np.tile(pairs.c, 2), np.append(pairs.y, -pairs.y) / unit
    scores = np.zeros(flow.n)
    for _ in range(_MOST_CORRECTIONS):
        outflow = precise_sums(tail, c * (y - (scores[tail] - scores[head])), flow.n)
        (correction,) = solve_laplacian(tail, head, c[None], outflow[None], component)
        correction -= (np.bincount(component, correction) / np.bincount(component))[component]
        scores += correction
        if c.max() <= _EVEN * c.min() or np.ptp(correction) <= _NEGLIGIBLE * max(np.ptp(scores), 1):
            return scores * unit
    raise ConvergenceError("The least-squares scores did not settle within their bound.")


def _curl(cyclic: Flow) -> Floats:
    """The part of a cyclic flow that goes round triangles, on each edge."""
    pairs, edges, pair_of_edge = cyclic.merged()
    curl = np.zeros(len(cyclic.y))
    sides = _triangles(pairs)
    if sides.size:
        direction = np.sign(cyclic.head[edges] - cyclic.tail[edges])
        curl[edges] = direction * _curl_of_pairs(pairs, sides)[pair_of_edge]
    return curl + 0.0  # which turns -0.0 into 0.0


def _triangles(pairs: Flow) -> Ints:
    """Three rows that give the pairs ij, jk and ik of each triangle i < j < k."""
    graph = ig.Graph(pairs.n, zip(pairs.tail.tolist(), pairs.head.tolist(), strict=True))
    # Count the triangles before listing them, since the list may not fit in memory. The
    # transitivity is 3 * triangles / paths of two edges.
    degrees = np.array(graph.degree(), np.float64)
    count = round(graph.transitivity_undirected("zero") * (degrees @ (degrees - 1)) / 6)
    if count > _MOST_TRIANGLES:
        raise LimitError(
            f"The graph has {count:,} triangles, and the curl is computed for at most "
            f"{_MOST_TRIANGLES:,}. Use `cyclic`, which is the curl and the harmonic part together, "
            "or take a smaller part of the graph."
        )
    corners = np.fromiter(chain.from_iterable(graph.list_triangles()), np.int64)
    i, j, k = np.sort(corners.reshape(-1, 3), axis=1).T
    wanted = _cell(pairs.n, np.stack([i, j, i]), np.stack([j, k, k]))
    return np.searchsorted(_cell(pairs.n, pairs.tail, pairs.head), wanted)


def _curl_of_pairs(pairs: Flow, sides: Ints) -> Floats:
    """W^-1 C' phi, for the phi that solves C W^-1 C' phi = C y. `sides` is from `_triangles`."""
    ij, jk, ik = sides

    def round_triangles(y: Floats) -> Floats:  # C y, as one row
        return np.asarray(y[ij] + y[jk] - y[ik])[None]

    def onto_pairs(phi: Floats) -> Floats:  # W^-1 C' phi
        on_ij, on_jk, on_ik = (np.bincount(side, phi[0], len(pairs.y)) for side in sides)
        return np.asarray((on_ij + on_jk - on_ik) / pairs.c)

    unit = pairs.unit()
    y, diagonal = pairs.y / unit, (1 / pairs.c)[sides].sum(axis=0)
    steps = min(_MOST_CURL_WORK // len(ij), 100 + 100 * len(ij))
    # The system is singular, so rounding leaves a residual that no step removes. The residual is
    # therefore measured against the sizes of each triangle's three flows, and not against their
    # sum C y, which may be nearly 0.
    phi, (is_unsolved,) = conjugate_gradients(
        lambda phi: round_triangles(onto_pairs(phi)),
        round_triangles(y),
        lambda residual: residual / diagonal,
        steps,
        scale=100 * np.abs(y)[sides].sum(axis=0)[None],
    )
    if is_unsolved:
        raise LimitError(
            f"The curl has not converged in {steps:,} steps on {len(ij):,} triangles. Give more "
            "even weights, or use `cyclic`, which is the curl and the harmonic part together."
        )
    return onto_pairs(phi) * unit
