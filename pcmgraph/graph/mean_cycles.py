"""The cycle of least or greatest mean length, or ratio of length to time, in any digraph.

This module checks the input and builds the result. The cycle is found by
`pcmgraph.graph.cycle_ratio`, which only minimises, so a maximum is found as the minimum for the
negated lengths.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, InitVar, dataclass
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from pcmgraph._support.arrays import Bools, Ints
from pcmgraph._support.display import Block, counted, listing
from pcmgraph._support.results import Result
from pcmgraph.errors import InputError, PCMError
from pcmgraph.graph.bellman_ford import Search
from pcmgraph.graph.connectivity import on_cycles
from pcmgraph.graph.cycle_ratio import Problem, minimum_cycle_ratio
from pcmgraph.graph.digraphs import Digraph, DigraphLike, EdgeValues, by_name, pick, read_digraph
from pcmgraph.graph.edge_values import Numbers, numbers, shown
from pcmgraph.graph.lazy_fields import lazy_field


# On a large digraph, these two fields take longer to make than the cycle does to find.
@lazy_field("potentials")
@lazy_field("_critical_edges")
@dataclass(frozen=True, eq=False, repr=False)
class MeanCycle(Result):
    """The best cycle of a digraph, and the proof that no cycle is better.

    Vertices and edges are named as the digraph names them: by id in igraph, by node and (u, v) in
    networkx, by row and (row, column) in a matrix, and by name and index label in a DataFrame.

    Attributes:
        value: The cycle's length divided by its time, or by its number of edges. It is a float if
            any length or time is a float, and otherwise an exact Fraction.
        edges: The cycle's edges, in order.
        vertices: The tail of each of those edges.
        potentials: The proof: a number p for each vertex, of the same type as `value`. It is an
            array if the vertices are ids or rows, and otherwise a dict by vertex. On every edge,
            length + p[tail] - p[head] is at least value * time for a minimum, and at most that for
            a maximum. On the cycle the two are equal. In floats, this holds up to rounding.
    """

    value: Fraction | float
    edges: list[Any]
    vertices: list[Any]
    potentials: Any = None
    _title: str = "Best mean"
    _: KW_ONLY
    _critical_edges: InitVar[Any] = None  # `replace` keeps it, and `asdict` omits it

    def __post_init__(self, _critical_edges: Any) -> None:
        object.__setattr__(self, "_critical_edges", _critical_edges)

    @property
    def critical_edges(self) -> list[Any]:
        """Every edge that lies on some best cycle, in the digraph's order of edges.

        Ties are exact. As floats, 0.1 + 0.2 is not 0.3, so give such lengths as Decimals.

        Raises:
            PCMError: If the result was made or pickled without its critical edges.
        """
        edges = self._critical_edges  # type: ignore[attr-defined]  # mypy forgets an InitVar
        if edges is None:
            raise PCMError(
                "This result was made or saved without its critical edges. "
                "Find the cycle again from its digraph."
            )
        return list(edges)

    def _contents(self) -> dict[str, Any]:
        return {**super()._contents(), "critical_edges": self._critical_edges}  # type: ignore[attr-defined]

    def _blocks(self) -> Iterator[Block]:
        value = f"{self.value:.6g}" if isinstance(self.value, float) else shown(self.value)
        yield f"{self._title} {value}, on a cycle of {counted(len(self.edges), 'edge')}"
        yield f"Vertices: {listing(list(map(str, self.vertices)))}"


def minimum_mean_cycle(
    g: DigraphLike, length: EdgeValues = "length", time: EdgeValues | None = None
) -> MeanCycle | None:
    """Find the cycle whose mean length is least.

    Integers, Fractions and Decimals are kept exact, and a float counts as the binary fraction that
    it stores. So the cycle is the best one at any scale, and its value is rounded at most once.

    Args:
        g: An igraph or networkx digraph, a scipy sparse matrix, a square array, or a DataFrame
            with the columns "source" and "target". It need not be connected, and loops and
            parallel edges are allowed.
        length: An edge attribute's name, one number for each edge, or a dict or Series by edge.
            The default is the attribute "length", or else "weight", or a matrix's entries. An
            infinite length stands for no edge.
        time: Given in the same way, or as a second matrix. The mean is then the cycle ratio,
            sum(length) / sum(time). An edge may have time 0, but a whole cycle may not.

    Returns:
        The best cycle with its proof, or None if the digraph has no cycle.

    Raises:
        InputError: For an undirected graph, a value that is not a number, a negative time, or a
            cycle of time 0. The message names the edges.

    Example:
        >>> import igraph as ig
        >>> g = ig.Graph([(0, 1), (1, 0), (1, 2), (2, 0)], directed=True)
        >>> cycle = pg.graph.minimum_mean_cycle(g, [1, 4, 2, 4])
        >>> cycle.value, cycle.edges
        (Fraction(7, 3), [0, 2, 3])
        >>> pg.graph.minimum_mean_cycle(g, [1, 4, 2, 4], time=[1, 3, 0, 1])
        Minimum ratio 5/4, on a cycle of 2 edges
        Vertices: 0, 1
    """
    return _best_cycle(g, length, time, sign=1)


def maximum_mean_cycle(
    g: DigraphLike, length: EdgeValues = "length", time: EdgeValues | None = None
) -> MeanCycle | None:
    """Find the cycle whose mean length is greatest.

    Args:
        g: A digraph, as for `minimum_mean_cycle`.
        length: As for `minimum_mean_cycle`, except that minus infinity stands for no edge.
        time: As for `minimum_mean_cycle`.

    Returns:
        The best cycle with its proof, or None if the digraph has no cycle.

    Raises:
        InputError: As for `minimum_mean_cycle`.

    Example:
        >>> import networkx as nx
        >>> g = nx.DiGraph()
        >>> g.add_weighted_edges_from([("a", "b", 1.5), ("b", "a", 4), ("b", "b", 2)])
        >>> cycle = pg.graph.maximum_mean_cycle(g)
        >>> cycle.value, cycle.edges
        (2.75, [('a', 'b'), ('b', 'a')])
    """
    return _best_cycle(g, length, time, sign=-1)


def _best_cycle(
    g: DigraphLike, length: EdgeValues, time: EdgeValues | None, sign: int
) -> MeanCycle | None:
    """The least mean if `sign` is 1, and the greatest if it is -1."""
    digraph = read_digraph(
        g,
        "The graph is undirected, so its edges do not say which way a cycle runs. "
        "Give a directed graph.",
    )
    problem, edges, is_exact = _read_problem(digraph, length, time, sign)
    found = minimum_cycle_ratio(problem)
    if found is None:
        return None
    (cycle, ratio), (potentials, unit, tight) = found
    if edges is not None:
        cycle, tight = edges[cycle], edges[tight]
    value: Fraction | float = sign * ratio
    if not is_exact:
        value, potentials = _as_floats(sign * ratio, potentials, sign * unit)
    tight_ends = digraph.tail[tight], digraph.head[tight]
    return MeanCycle(
        value,
        digraph.named(cycle),
        pick(digraph.vertices, digraph.tail[cycle]),
        partial(_named_potentials, digraph.vertices, potentials, sign * unit),
        f"{'Minimum' if sign > 0 else 'Maximum'} {'mean' if time is None else 'ratio'}",
        _critical_edges=partial(_named_cycle_edges, digraph.edges, tight, digraph.n, *tight_ends),
    )


def _named_potentials(vertices: Sequence[Any], potentials: Numbers, unit: Fraction) -> Any:
    """The potentials by vertex. They are given as finished floats, or as multiples of `unit`."""
    if potentials.dtype == np.float64:
        return by_name(vertices, potentials)
    return by_name(vertices, _as_fractions(potentials, unit))


def _named_cycle_edges(
    names: Sequence[Any], edges: Ints, n: int, tail: Ints, head: Ints
) -> tuple[Any, ...]:
    """The names of those `edges` that form cycles. `tail` and `head` are the ends of `edges`."""
    return tuple(pick(names, edges[on_cycles(n, tail, head)]))


def _read_problem(
    digraph: Digraph, length: EdgeValues, time: EdgeValues | None, sign: int
) -> tuple[Problem, Ints | None, bool]:
    """Read and check the lengths and times, and leave out the edges of infinite length.

    Returns:
        The problem to minimise; the digraph's number for each of the problem's edges, or None if
        no edge was left out; and whether the answer is to be exact, because no float was given.
    """
    lengths, lengths_are_exact = numbers(digraph, length, "length", no_edge=sign * math.inf)
    times, times_are_exact = np.broadcast_to(np.int64(1), len(lengths)), True
    if time is not None:
        times, times_are_exact = numbers(digraph, time, "time")
    is_present = lengths != sign * math.inf
    search = Search(digraph.n, digraph.tail, digraph.head)
    problem = Problem(search, lengths if sign > 0 else -lengths, times)
    if time is not None:
        _check_times(digraph, search, times, is_present)
    is_exact = lengths_are_exact and times_are_exact
    if is_present.all():
        return problem, None, is_exact
    edges = np.flatnonzero(is_present)
    return problem.within(edges), edges, is_exact


def _check_times(digraph: Digraph, search: Search, times: Numbers, is_present: Bools) -> None:
    """Refuse a negative time, and a cycle whose edges all have time 0."""
    if (times < 0).any():
        edge = int((times < 0).argmax())
        raise InputError(
            f"The time of edge {digraph.edges[edge]!r} is {shown(times[edge])}. "
            "Give a time of 0 or more."
        )
    instant = np.flatnonzero(is_present & (times == 0))
    cycle = search.within(instant).any_cycle() if len(instant) else None
    if cycle is not None:
        names = listing(list(map(str, digraph.named(instant[cycle]))))
        raise InputError(
            f"The cycle of {'edge' if len(cycle) == 1 else 'edges'} {names} has time 0, so it has "
            "no ratio. Give an edge of it a positive time, or remove one."
        )


def _as_fractions(multiples: Numbers, unit: Fraction) -> Numbers:
    """Each multiple times the unit. A Fraction is slow to make, so equal multiples share one."""
    p, q = unit.as_integer_ratio()
    fraction_of = {multiple: Fraction(multiple * p, q) for multiple in set(multiples.tolist())}
    return np.fromiter(map(fraction_of.get, multiples.tolist()), object, len(multiples))


def _as_floats(value: Fraction, multiples: Numbers, unit: Fraction) -> tuple[float, Numbers]:
    """The value and the potentials, rounded to floats."""
    try:
        if multiples.dtype == np.float64:
            return float(value), multiples * float(unit) + 0.0  # adding 0.0 turns -0.0 into 0.0
        return float(value), _as_fractions(multiples, unit).astype(np.float64)
    except OverflowError:
        raise InputError(
            f"The best cycle has the value {shown(value)}, but floats cannot hold that or the "
            "potentials. Scale the lengths down, or give all numbers as Fractions."
        ) from None
