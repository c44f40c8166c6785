"""Pareto efficiency: could other weights fit some judgements better, and none worse?

Draw an arc i -> j wherever v_i / v_j >= a_ij. If no arc enters some set of items, then each item of
the set is too heavy against each item outside it. Lowering the set's weights together shrinks those
errors and changes no other. In fact, weights are efficient exactly when the digraph is strongly
connected. This test is due to Blanquero, Carrizosa and Conde. Anholcer and Fülöp do not state it,
but Furtado and Johnson do, in arXiv:2312.10481.

The same code runs on exact fractions and on the logarithms of floats. `_Arithmetic` hides which.
"""

import heapq
import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from numbers import Rational
from typing import Any, NamedTuple

import igraph as ig
import numpy as np
from numpy.typing import NDArray

from pcmgraph._support.arrays import Ints, frozen
from pcmgraph._support.display import Block, Displayed, Table, counted
from pcmgraph._support.results import TabularResult
from pcmgraph.graph.connectivity import components, members
from pcmgraph.lwae.solution import Solution
from pcmgraph.model.pcm import PCMLike, connected
from pcmgraph.model.weights import (
    WEIGHT_TOLERANCE,
    WeightsLike,
    exact_weight,
    in_item_order,
    log_weights,
    normalised,
    read_tolerance,
)

Vector = NDArray[Any]
"""An array of floats, or of `Fraction` objects."""


def efficiency(
    pcm: PCMLike, weights: WeightsLike, *, tolerance: float = WEIGHT_TOLERANCE
) -> "Efficiency":
    """Test any weights for Pareto efficiency, and improve them if they fail.

    Args:
        pcm: A `PCM`, or anything that `PCM` takes.
        weights: Positive numbers at any scale, in item order or keyed by label; or a `Solution`.
            The test is exact if all are integers, fractions or text such as ``"1/3"``.
        tolerance: For float weights, the relative error within which a ratio meets its judgement.

    Returns:
        The verdict, which is true if the weights are efficient. If they are not, it also holds
        efficient weights that fit every judgement at least as well.

    Raises:
        InputError: If the matrix or the weights are not valid.
        DisconnectedError: If the comparisons do not link all the items.

    Example:
        >>> result = pg.efficiency([[1, 2, 4], [None, 1, 2], [None, None, 1]], [9, 3, 1])
        >>> bool(result), result.dominating.tolist()
        (False, [Fraction(4, 7), Fraction(2, 7), Fraction(1, 7)])

    References:
        Blanquero, Carrizosa and Conde, as stated by Furtado and Johnson, arXiv:2312.10481.
    """
    data = connected(pcm)
    network, margin = data.network, read_tolerance(tolerance)
    arithmetic, v = _read_weights(data.labels, weights)
    if arithmetic is _FRACTIONS:
        least_excess = 1.0
        judged = np.array([data.exact(arc) for arc in range(len(network.a))], dtype=object)
    else:
        least_excess = -margin
        judged = np.log(network.a)

    # An arc's excess is the factor by which its fitted ratio is above its judgement.
    excess = arithmetic.divide(arithmetic.divide(v[network.tail], v[network.head]), judged)
    arcs = np.flatnonzero(excess >= least_excess)
    tail, head = network.tail[arcs], network.head[arcs]
    component = components(data.n, tail, head)
    graph = data.subgraph(arcs, kind="efficiency")
    graph.vs["component"] = component.tolist()
    parts = members(data.labels, component)

    dominating = None
    if len(parts) > 1:
        is_between = component[tail] != component[head]
        ends = component[tail[is_between]], component[head[is_between]]
        factors = _improving_factors(len(parts), *ends, excess[arcs[is_between]], arithmetic)
        dominating = frozen(arithmetic.to_weights(arithmetic.multiply(v, factors[component])))
    has_cycle = len(parts) < data.n
    return Efficiency(
        labels=data.labels,
        efficient=len(parts) == 1,
        weakly_efficient=has_cycle or data.n == 1,
        _graph=graph,
        components=parts,
        dominating=dominating,
    )


@dataclass(frozen=True, eq=False, repr=False)
class Efficiency(TabularResult):
    """Whether other weights could fit better. As a truth value, it is `efficient`.

    `to_pandas` gives each item's strong component and dominating weight.

    Attributes:
        labels: The items' names.
        efficient: Whether no other weights make one error smaller and none larger.
        weakly_efficient: Whether no other weights make every error smaller.
        components: The strong components of `graph`, by label.
        dominating: Efficient weights that sum to 1, with no error larger and some smaller; or None
            if the given weights are efficient. They are fractions if the given weights were exact.
    """

    labels: tuple[str, ...]
    efficient: bool
    weakly_efficient: bool
    _graph: ig.Graph
    components: tuple[tuple[str, ...], ...]
    dominating: Vector | None

    @property
    def graph(self) -> ig.Graph:
        """The digraph with an edge i -> j wherever v_i / v_j >= a_ij, as a new copy each time.

        It has the attributes of `tight_graph`. The weights are efficient if it is strongly
        connected, and weakly efficient if it has a cycle.
        """
        return self._graph.copy()

    def __bool__(self) -> bool:
        return self.efficient

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Open a pickle. Stored pickles may have the field `_graph` under the name "graph"."""
        vars(self).update({"_graph" if key == "graph" else key: state[key] for key in state})

    def _table(self) -> Table:
        weights: list[str | float] = [""] * len(self.labels)
        if self.dominating is not None:
            weights = list(map(float, self.dominating))
        rows = zip(self.labels, self._graph.vs["component"], weights, strict=True)
        return Table(["item", "component", "dominating weight"], list(rows))

    def _blocks(self) -> Iterator[Block]:
        if self.dominating is None:
            yield "Efficient: no error can shrink unless another grows"
            return
        verdict = "Only weakly efficient" if self.weakly_efficient else "Not even weakly efficient"
        yield f"{verdict}: the digraph has {counted(len(self.components), 'strong component')}"
        rows = zip(self.labels, map(float, self.dominating), strict=True)
        yield Table(["item", "dominating weight"], list(rows), largest_by=1)


class _Arithmetic(NamedTuple):
    """How to compute with ratios, which are held as exact fractions or as logarithms."""

    one: Any
    multiply: Callable[[Any, Any], Any]
    divide: Callable[[Any, Any], Any]
    to_weights: Callable[[Vector], Vector]


_FRACTIONS = _Arithmetic(Fraction(1), operator.mul, operator.truediv, lambda v: v / v.sum())
_LOGARITHMS = _Arithmetic(0.0, operator.add, operator.sub, normalised)


def _read_weights(labels: tuple[str, ...], weights: WeightsLike) -> tuple[_Arithmetic, Vector]:
    """The weights in item order: as fractions if all of them are exact, or else as logarithms."""
    if isinstance(weights, Displayed):  # a result, such as a Solution or a Ranking
        # The exact Solution is known by its fields, since importing its class would load sympy.
        is_exact_solution = hasattr(weights, "levels") and not isinstance(weights, Solution)
        if not is_exact_solution:
            return _LOGARITHMS, log_weights(labels, weights)
        solution: Any = weights
        weights = dict(zip(solution.labels, solution.v, strict=True))
    values = in_item_order(labels, weights)
    if all(isinstance(value, Rational | str) for value in values):
        return _FRACTIONS, np.array(list(map(_fraction, labels, values)), dtype=object)
    return _LOGARITHMS, log_weights(labels, values)


def _fraction(label: str, value: Rational | str) -> Fraction:
    """One exact weight.

    A positive fraction is taken as it is, since exact work can give more digits than `exact_weight`
    allows. That function reads text, and words the error for anything that is not a weight.
    """
    if not isinstance(value, str | bool) and int(value.numerator) > 0:
        return Fraction(int(value.numerator), int(value.denominator))
    return exact_weight(label, value)


def _improving_factors(
    n: int, tail: Ints, head: Ints, excess: Vector, arithmetic: _Arithmetic
) -> Vector:
    """A factor for each of `n` strong components, by which its weights become efficient.

    An arc's error does not grow if its head rises against its tail by no more than its excess. Once
    the whole excess is used, the ratio meets the judgement, and the reverse arc appears. So hold
    component 0 still, and raise the others as far as these bounds allow: each then has a path to
    component 0. Lower them in the same way: component 0 then has a path to each. No arc is lost on
    the way, so the digraph ends strongly connected.
    """
    one, multiply, divide, _ = arithmetic
    rise = _distances(n, tail, head, excess, arithmetic)
    excess_left = np.maximum(divide(multiply(excess, rise[tail]), rise[head]), one)
    fall = _distances(n, head, tail, excess_left, arithmetic)
    factors: Vector = divide(rise, fall)
    return factors


def _distances(n: int, tail: Ints, head: Ints, length: Vector, arithmetic: _Arithmetic) -> Vector:
    """The distances from vertex 0, by Dijkstra's algorithm.

    The length of a path is the product of its arcs' lengths, each of which is 1 or more. A path may
    also follow an arc backwards, at length 1.
    """
    leaving: list[list[tuple[int, Any]]] = [[] for _ in range(n)]
    for i, j, cost in zip(tail.tolist(), head.tolist(), length.tolist(), strict=True):
        leaving[i].append((j, cost))
        leaving[j].append((i, arithmetic.one))
    settled: dict[int, Any] = {}
    queue = [(arithmetic.one, 0)]
    while queue:  # each arc adds at most two entries
        distance, i = heapq.heappop(queue)
        if i in settled:
            continue
        settled[i] = distance
        for j, cost in leaving[i]:
            heapq.heappush(queue, (arithmetic.multiply(distance, cost), j))
    return np.array([settled[i] for i in range(n)])
