"""Max-balancing: Algorithm 4 with linear lengths, on any strongly connected digraph.

Potentials p turn an edge's weight into weight + p[tail] - p[head], which changes the mean of no
cycle. Schneider and Schneider (1991) balance a digraph by making all the edges of its heaviest
cycle equal to their mean, contracting that cycle, and repeating.

The engine of `solve` finds those cycles quickly, but in floats: it cannot tell weights apart that
differ by less than about 1e-13 of their whole range. Beside a weight of -1e18, the weights 1 and 2
look alike to it. So the engine only proposes the cycles, and this module does the arithmetic:

1. `_level_out` works out the potentials and weights that follow from the cycles. It uses Python's
   integers as fixed-point numbers, with enough digits for the largest and smallest weight alike.
2. The result is checked. No edge may weigh more than the cycle that joined its ends, and no cycle
   more than an earlier one.
3. If the check fails, the weights are at least nearly balanced. Whether weights are balanced
   depends only on their order, so the wide gaps between them can be narrowed (`_magnified`). That
   brings the small differences within the engine's reach, and it proposes the cycles again.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import accumulate
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pcmgraph._support.arrays import Floats, Ints
from pcmgraph._support.display import Block, counted, listing
from pcmgraph._support.garbage_collector import collector_paused
from pcmgraph._support.progress import Report, reporting, silent
from pcmgraph._support.results import TabularResult
from pcmgraph.errors import ConvergenceError, DisconnectedError
from pcmgraph.graph.balancing.pairs import Pairs
from pcmgraph.graph.balancing.rounds import critical_cycles
from pcmgraph.graph.connectivity import components, digraph, members
from pcmgraph.graph.digraphs import Digraph, DigraphLike, EdgeValues, read_digraph
from pcmgraph.graph.edge_values import floats
from pcmgraph.graph.levels import Level, Step, name_levels

if TYPE_CHECKING:
    import pandas

Fixed = NDArray[np.object_]
"""Fixed-point numbers: Python integers that count a unit far below the smallest weight."""

# The bits that are kept, counted from the leading bit of the smallest weight. The weight itself has
# 53. If two such weights nearly cancel, the mean of their cycle needs 53 more.
_KEPT_BITS = 120
_GUARD_BITS = 32  # further bits, which absorb the rounding of each cycle's mean to an integer
_TOLERANCE = 1 << _GUARD_BITS  # fixed-point numbers this close are equal apart from that rounding
_MAX_PASSES = 300  # each gains three decimal digits or more, and floats span fewer than 700
_ENGINE_RANGE = 10**10  # the engine safely sees a difference of one part in this many
_DECIMAL_ROUNDING = 2.0**-48  # a bound on the relative error of a mean of weights such as 0.1

_WIDEST_LOG = 100.0  # in the engine, no ratio's logarithm goes further from 0 than this
_TARGET = math.exp(-2 * _WIDEST_LOG)  # stands for a target of 0: it is far below every ratio


@dataclass(frozen=True, eq=False, repr=False)
class MaxBalance(TabularResult):
    """The result of `max_balance`, in which every edge lies on a cycle of edges no lighter than it.

    Attributes:
        potentials: A float p for each vertex, and 0 for the first. It is an array if the vertices
            are numbered, as in igraph, and otherwise a dict by vertex.
        weights: For each edge, its weight + p[tail] - p[head]. It is an array for igraph, a Series
            for a DataFrame, and otherwise a dict by edge.
        levels: One `pcmgraph.Level` for each weight at which groups of vertices become strongly
            connected, from the highest down. Loops are in none of them.
    """

    potentials: Any
    weights: Any
    levels: tuple[Level[float], ...]

    def to_pandas(self) -> "pandas.DataFrame":
        """A DataFrame with each vertex's potential."""
        pandas, by_vertex = self._pandas(), self.potentials
        if not isinstance(by_vertex, Mapping):
            by_vertex = dict(enumerate(by_vertex.tolist()))
        index = pandas.Index(list(by_vertex), name="vertex", tupleize_cols=False)
        return pandas.DataFrame({"potential": list(by_vertex.values())}, index)

    def _blocks(self) -> Iterator[Block]:
        yield f"Max-balanced in {counted(len(self.levels), 'level')}"
        if self.levels:
            yield f"Their weights: {listing([f'{level.z:.6g}' for level in self.levels])}"


def max_balance(
    g: DigraphLike, weight: EdgeValues = "weight", *, progress: bool | Report = True
) -> MaxBalance:
    """Find the potentials that make the heaviest edge as light as can be, then the next, and so on.

    Afterwards, the heaviest edge out of any set of vertices weighs as much as the heaviest edge
    into it. The balanced weights are unique.

    The weights are read as floats. The arithmetic on them is done with as many digits as their
    range needs, and is checked. So a weight of 1e18 takes no digits from a weight of 1.

    Args:
        g: A strongly connected digraph, in any form that `minimum_mean_cycle` takes. Loops and
            parallel edges are allowed.
        weight: An edge attribute's name, one number for each edge, or a dict by edge. Minus
            infinity stands for no edge.
        progress: As in `pcmgraph.solve`.

    Returns:
        The potentials, the balanced weights, and the levels.

    Raises:
        InputError: If a weight is not a number of at most 1e290 in size.
        DisconnectedError: With the strong components, if there are several.

    Example:
        >>> import igraph as ig
        >>> g = ig.Graph([(0, 1), (1, 0), (1, 2), (2, 0)], directed=True)
        >>> balanced = pg.graph.max_balance(g, [6, 2, 1, 0])
        >>> balanced.weights
        array([4. , 4. , 1.5, 1.5])
        >>> [(level.z, level.cycle, level.groups) for level in balanced.levels]
        [(4.0, (0, 1), ((0, 1),)), (1.5, (2, 3), ((0, 1, 2),))]

    References:
        H. Schneider and M. H. Schneider (1991), *Max-balancing weighted directed graphs and matrix
        scaling*, Mathematics of Operations Research 16(1), define the problem. The method is
        Algorithm 4 of Anholcer and Fülöp, arXiv:1510.04315, with lengths that are linear in z.
    """
    graph = read_digraph(
        g, "The graph is undirected, so it is balanced as it is. Give a directed graph."
    )
    weights = floats(graph, weight, "weight", no_edge=-math.inf)
    edges = np.flatnonzero((weights > -math.inf) & (graph.tail != graph.head))
    tail, head = graph.tail[edges], graph.head[edges]
    _require_strongly_connected(graph, tail, head)
    potentials = np.zeros(graph.n)
    steps: list[Step[float]] = []
    if graph.n > 1:  # loops and absent edges keep their weights
        with reporting(progress, "merges") as report:
            potentials, weights[edges], steps = _balance(
                graph.n, tail, head, weights[edges], report
            )
    levels = name_levels(graph.vertices, tail, head, steps, lambda k: graph.edges[edges.item(k)])
    return MaxBalance(graph.by_vertex(potentials), graph.by_edge(weights), levels)


def _require_strongly_connected(graph: Digraph, tail: Ints, head: Ints) -> None:
    component = components(graph.n, tail, head)
    if component.any():
        parts = sorted(members(graph.vertices, component), key=len, reverse=True)
        shown = listing([f"{{{listing(list(map(str, part)), 4)}}}" for part in parts])
        raise DisconnectedError(
            f"The digraph has {len(parts):,} strong components: {shown}. An edge between two of "
            "them can be made as light as one likes. Balance the components one at a time.",
            parts,
        )


@collector_paused()
def _balance(
    n: int, tail: Ints, head: Ints, weight: Floats, report: Report
) -> tuple[Floats, Floats, list[Step[float]]]:
    """The potentials, balanced weights and levels of a strongly connected digraph with no loops."""
    exact, fraction_bits = _to_fixed(weight)
    shown_to_engine = weight
    for _ in range(_MAX_PASSES):
        cycles = _propose_cycles(n, tail, head, shown_to_engine, report)
        found = _level_out(n, tail, head, exact, cycles)
        balanced = exact + (found.potentials[tail] - found.potentials[head])
        # No edge may exceed the mean of the cycle that joined its ends, nor of any earlier cycle.
        excess = (balanced - np.minimum.accumulate(found.means)[found.joined_by]).max()
        if excess <= _TOLERANCE:
            steps = _as_levels(cycles, _to_floats(found.means, fraction_bits), weight)
            potentials = _to_floats(found.potentials, fraction_bits)
            return potentials, _to_floats(balanced, fraction_bits), steps
        shown_to_engine, report = _magnified(n, balanced, excess), silent
    raise ConvergenceError("Max-balancing did not pass its check within its bound.")


def _propose_cycles(
    n: int, tail: Ints, head: Ints, weight: Floats, report: Report
) -> list[list[int]]:
    """The edges of each cycle to contract, from the heaviest down, as far as floats can tell.

    An edge becomes a pair whose ratio is exp(weight / unit) and whose target is 0, so that its
    error is that ratio. Two potentials differ by at most the weights' range for each edge on a path
    between them, so a bound on the diameter gives a unit for which nothing overflows.
    """
    graph = digraph(n, tail, head)
    diameter = graph.eccentricity(0, mode="out") + graph.eccentricity(0, mode="in")
    spread = float(np.ptp(weight))
    from_top = (weight - weight.max()) / spread if spread > 0 else np.zeros(len(weight))  # -1 to 0
    ratio = np.exp(from_top * min(_WIDEST_LOG / (diameter + 1), 4.0))
    m = len(weight)
    pairs = Pairs.of(n, tail, head, np.full(m, _TARGET), np.full(m, np.nan), ratio)
    # Every ratio is above its target, so the short arcs are those that run against the edges.
    levels = critical_cycles(pairs, report)
    return [[arc - m for arc in reversed(cycle)] for level in levels for cycle in level.cycles]


class _Levelled(NamedTuple):
    """The result of `_level_out`."""

    potentials: Fixed
    means: Fixed
    """The weight that the edges of each cycle get."""
    joined_by: Ints
    """For each edge, the index of the cycle that put its two ends into one group."""


def _level_out(n: int, tail: Ints, head: Ints, weight: Fixed, cycles: list[list[int]]) -> _Levelled:
    """Give the edges of each cycle in turn their mean weight, by shifting whole groups."""
    groups, means = _Groups(n), []
    for index, cycle in enumerate(cycles):
        left, entered, weights = [], [], []
        for edge in cycle:
            tail_root, tail_potential = groups.locate(tail.item(edge))
            head_root, head_potential = groups.locate(head.item(edge))
            left.append(tail_root)
            entered.append(head_root)
            weights.append(weight[edge] + (tail_potential - head_potential))
        if entered != left[1:] + left[:1] or len(set(left)) < len(left):
            raise ConvergenceError("Max-balancing was given edges that do not form a cycle.")
        mean = sum(weights) // len(weights)
        shifts = list(accumulate([one - mean for one in weights[:-1]], initial=0))
        groups.merge(left, shifts, index)
        means.append(mean)

    roots, potentials = zip(*map(groups.locate, range(n)), strict=True)
    if len(set(roots)) > 1:
        raise ConvergenceError("Max-balancing ended before all the vertices were joined.")
    from_first = np.array(potentials, object) - potentials[0]
    return _Levelled(from_first, np.array(means, object), groups.joined_by(tail, head))


class _Groups:
    """A union-find forest, in which each vertex holds its potential less that of its parent.

    Smaller trees hang under larger ones, so no path is longer than log2(n). Paths are not
    compressed, so the forest also records when any two vertices were joined.
    """

    def __init__(self, n: int) -> None:
        self._parent = list(range(n))
        self._offset = [0] * n
        self._size = [1] * n
        self._hung_at = [n] * n  # the merge that gave a vertex its parent; n is after all merges

    def locate(self, vertex: int) -> tuple[int, int]:
        """The root of a vertex's group, and the vertex's potential less that of the root."""
        parent, potential = self._parent, 0
        while parent[vertex] != vertex:
            potential += self._offset[vertex]
            vertex = parent[vertex]
        return vertex, potential

    def merge(self, roots: list[int], potentials: list[int], time: int) -> None:
        """Make one group of several, whose roots get these potentials."""
        top = max(roots, key=self._size.__getitem__)
        top_potential = potentials[roots.index(top)]
        for root, potential in zip(roots, potentials, strict=True):
            if root != top:
                self._parent[root], self._hung_at[root] = top, time
                self._offset[root] = potential - top_potential
                self._size[top] += self._size[root]

    def joined_by(self, one: Ints, other: Ints) -> Ints:
        """The time of the merge that joined `one[k]` and `other[k]`, for each k."""
        parent, hung_at = np.array(self._parent), np.array(self._hung_at)
        time, apart = np.zeros(len(one), np.int64), np.arange(len(one))
        while len(apart):  # the end that was hung earlier climbs a step, until the two ends meet
            is_earlier = hung_at[one] < hung_at[other]
            climber, other = np.where(is_earlier, one, other), np.where(is_earlier, other, one)
            time[apart], one = hung_at[climber], parent[climber]
            differs = one != other
            apart, one, other = apart[differs], one[differs], other[differs]
        return time


def _magnified(n: int, weight: Fixed, excess: int) -> Floats:
    """Weights that are balanced by the same cycles as these, but span a much smaller range.

    `weight` is balanced except that some edges are too heavy, by at most `excess`. Correcting that
    moves no weight by more than a few times n * excess, so weights that are further apart keep
    their order. Every wider gap between neighbouring weights is narrowed to that width. For
    example, with a width of 100, the weights -1e18, 1, 2 and 1e9 become 0, 100, 101 and 201.

    In a very large digraph the gaps are narrowed further, to keep `excess` within the engine's
    reach. The next check then decides whether that did any harm.
    """
    widest_gap = excess * min(4 * n, max(_ENGINE_RANGE // len(weight), 16))
    order = np.argsort(weight)
    gaps = np.minimum(np.diff(weight[order]), widest_gap)
    magnified = np.zeros(len(weight))
    magnified[order[1:]] = np.cumsum(gaps) / widest_gap
    return magnified


def _as_levels(cycles: list[list[int]], means: Floats, weight: Floats) -> list[Step[float]]:
    """Gather the cycles into levels.

    The floats 0.1 + 0.2 and 0.15 + 0.15 differ in their last digit, but were meant to tie. So two
    means are one level if rounding of the weights explains their difference. A whole number was not
    rounded, so only weights that have a fractional part count: among whole weights, the means
    10^15 and 10^15 + 1 are two levels.
    """
    size = np.abs(weight)
    largest_rounded = size[size != np.rint(size)].max(initial=0.0)
    starts = np.cumsum([0, *map(len, cycles[:-1])])
    on_cycle = np.maximum.reduceat(size[[edge for cycle in cycles for edge in cycle]], starts)
    allowance = _DECIMAL_ROUNDING * np.minimum(np.maximum(on_cycle, np.abs(means)), largest_rounded)
    is_tied = means[:-1] - means[1:] <= np.maximum(allowance[:-1], allowance[1:])

    steps: list[Step[float]] = []
    for cycle, mean, ties in zip(cycles, means.tolist(), [False, *is_tied.tolist()], strict=True):
        if not ties:
            joining: list[int] = []
            steps.append(Step(mean, cycle, joining))
        joining += cycle
    return steps


def _to_fixed(values: Floats) -> tuple[Fixed, int]:
    """Floats as exact fixed-point numbers, and how many binary digits follow the point."""
    mantissa, exponent = np.frexp(values)
    fraction_bits = _KEPT_BITS + _GUARD_BITS - min(int(exponent.min()), 0)
    digits = np.ldexp(mantissa, 53).astype(np.int64).astype(object)
    return digits << (exponent + (fraction_bits - 53)).astype(object), fraction_bits


def _to_floats(values: Fixed, fraction_bits: int) -> Floats:
    """The nearest floats, once the guard digits are rounded away so that a true 0 is 0."""
    kept = (values + _TOLERANCE // 2) >> _GUARD_BITS
    nearest: Floats = (kept / (1 << (fraction_bits - _GUARD_BITS))).astype(np.float64)
    return nearest
