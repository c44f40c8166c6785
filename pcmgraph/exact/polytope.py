"""`optimal_set`: all the weights whose worst error is least, in exact arithmetic.

At the least worst error z*, the optimal weights are those with v_i >= L_ij(z*) v_j on every arc.
With v[0] = 1 they form a convex polytope (Lemma 4.5 of the paper).

The polytope is described by one table of all the shortest paths in N(z*), called the closure. Its
entry [i][j] is the exponential of the distance from i to j, which is the greatest v_j / v_i in the
optimal set. Each item i has two extreme optima in that table:

- Row i holds the weights in which every other item is as heavy as it can be, relative to item i.
- The reciprocals of column i are the weights in which every other item is as light as it can be.

Item i has its lowest share and worst rank in the first, and its highest share and best rank in the
second. So those bounds need no list of vertices.
"""

import operator
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cmp_to_key
from typing import Any

import numpy as np
import sympy as sp

from pcmgraph._support.arrays import Ints, frozen
from pcmgraph._support.deadline import Deadline
from pcmgraph._support.display import Table
from pcmgraph._support.messages import Message, Wording
from pcmgraph._support.results import Result, TabularResult
from pcmgraph.errors import InputError, LimitError, located
from pcmgraph.exact.cycle_roots import MAX_DEGREE, minimal_polynomial
from pcmgraph.exact.printing import Names, in_full, line, needs_a_name, value_if_named
from pcmgraph.exact.products import ONE, Order, Product, least_ratio
from pcmgraph.exact.reals import Expr, Poly, Root, degree_in_z, sign
from pcmgraph.exact.reduction import TIME_LIMIT, Reduction
from pcmgraph.exact.results import (
    Cell,
    ExactResult,
    Paragraph,
    RoundedEntries,
    Rows,
    rounded_entries,
    table_by_item,
    with_exact,
)
from pcmgraph.graph.connectivity import members
from pcmgraph.graph.levels import dimension
from pcmgraph.graph.polytope_vertices import Arithmetic, check_dimension, vertices
from pcmgraph.lwae.digraphs import weights_or_v
from pcmgraph.lwae.polytope import winners_in_words
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.pcm import PCMLike, connected
from pcmgraph.model.weights import WeightsLike, exact_weight, in_item_order

MAX_ITEMS = 200
"""The closure takes n^3 exact steps. A larger matrix is refused at once, and not after a wait."""

Closure = list[list[Product]]
"""Entry [i][j] is the greatest v_j / v_i in the optimal set."""

Bounds = tuple[tuple[Expr, Expr], ...]
"""The lowest and the highest value for each item."""


@dataclass(frozen=True, eq=False, repr=False)
class OptimalSet(ExactResult, TabularResult):
    """All the weights whose worst error is least: a convex polytope, described in sympy numbers.

    Attributes:
        labels: The items' names.
        z: The least worst error: a rational, a radical if it is quadratic, a ``CRootOf``, or a
            `Root` if its polynomial is large. The last two kinds are printed as z1.
        minimal_polynomial: The minimal polynomial of z, as a ``Poly`` with coprime integer
            coefficients.
        dimension: The polytope's dimension; 0 if the optimum is unique.
        cycle: The arcs of a critical cycle, which proves that z cannot be lower; empty if z is 0.
        components: The components of the paper's digraph D'. Within each, all ratios are fixed.
        bounds: The lowest and highest value of each v[i], in the scale ``v[0] = 1``.
        weight_bounds: The lowest and highest value of each weight, when the weights sum to 1.
    """

    labels: tuple[str, ...]
    z: Expr
    minimal_polynomial: Poly
    dimension: int
    cycle: tuple[tuple[str, str], ...]
    components: tuple[tuple[str, ...], ...]
    bounds: Bounds
    weight_bounds: Bounds
    _data: Judgements = field(repr=False)
    _closure: Closure = field(repr=False)

    @property
    def rank_bounds(self) -> Ints:
        """An n x 2 array with each item's best and worst rank over all the optimal weights.

        An item's rank is 1 plus the number of items that weigh strictly more.
        """
        deadline = Deadline(TIME_LIMIT)
        order = Order(deadline)
        # Entry [i, j] is 1 if item j can be above item i, and -1 if item j is always below item i.
        signs = np.array(
            deadline.enforce(lambda: [list(map(order.compare, row)) for row in self._closure])
        )
        always_above, sometimes_above = (signs < 0).sum(axis=0), (signs > 0).sum(axis=1)
        return frozen(1 + np.column_stack([always_above, sometimes_above]).astype(np.int64))

    def vertices(self, *, time_limit: float = TIME_LIMIT) -> list[tuple[Expr, ...]]:
        """List the polytope's vertices.

        Args:
            time_limit: The seconds after which to give up.

        Returns:
            The weights at each vertex, in the scale ``v[0] = 1``. The vertices are sorted.

        Raises:
            LimitError: Past dimension 7, or after `time_limit` seconds.

        Example:
            >>> pg.exact.optimal_set(pg.examples.paper_4x4).vertices()
            [(1, 2/5, 3, 5/8), (1, 2/5, 3, 29/45)]
        """
        check_dimension(self.dimension)
        deadline = Deadline(time_limit)
        return deadline.enforce(lambda: self._vertices(Order(deadline)))

    def contains(
        self,
        v: WeightsLike | None = None,
        *,
        weights: WeightsLike | None = None,
        time_limit: float = TIME_LIMIT,
    ) -> bool:
        """Decide whether some weights are exactly optimal.

        Args:
            weights: Positive numbers at any scale, in item order or by label; or a `Solution`. They
                may be rationals or real algebraic sympy numbers. A float stands for a fraction, as
                in a `PCM`. Give them as the first argument, or as ``weights=`` or ``v=``.
            time_limit: The seconds after which to give up.

        Returns:
            Whether no error of these weights is above z.

        Raises:
            InputError: If a weight is missing, not positive, or not algebraic.
            LimitError: After `time_limit` seconds, or at a tie of too high a degree to prove.

        Example:
            >>> optima = pg.exact.optimal_set(pg.examples.paper_4x4)
            >>> optima.contains([1, "2/5", 3, "5/8"]), optima.contains([1, "2/5", 3, "0.6249"])
            (True, False)
        """
        deadline, v = Deadline(time_limit), weights_or_v(weights, v)
        if isinstance(v, Result) and hasattr(v, "v") and hasattr(v, "labels"):
            v = dict(zip(v.labels, v.v, strict=True))  # `v` has simpler numbers than `weights`
        given = zip(self.labels, in_item_order(self.labels, v), strict=True)

        def is_feasible() -> bool:
            exact = [_read_weight(label, value, deadline) for label, value in given]
            ends = zip(self._data.network.tail, self._data.network.head, strict=True)
            for arc, (i, j) in enumerate(ends):
                least = least_ratio(self._data.exact(arc), self.z, deadline).as_expr()
                if sign(exact[i] - least * exact[j], deadline) < 0:
                    return False
            return True

        return deadline.enforce(is_feasible)

    def _vertices(self, order: Order) -> list[tuple[Expr, ...]]:
        """The vertices, found with one coordinate for each component of D'.

        That coordinate is the weight of the component's first item. The component's other items
        have fixed ratios to that item.
        """
        index = self._data.index
        firsts = [index[component[0]] for component in self.components]
        component_of = {index[label]: k for k, part in enumerate(self.components) for label in part}
        reduced = [[self._closure[i][j] for j in firsts] for i in firsts]
        found = vertices(reduced, Arithmetic(operator.mul, operator.truediv, order.compare))

        def weight(point: list[Product], item: int) -> Expr:
            k = component_of[item]
            return (point[k] * self._closure[firsts[k]][item]).as_expr()

        key = cmp_to_key(order.compare)
        points = sorted(found, key=lambda point: list(map(key, point)))
        return [tuple(weight(point, item) for item in range(len(self.labels))) for point in points]

    def _description(self) -> Iterator[Paragraph]:
        yield line(
            "Optimal set of dimension {}: worst error $z = {}{}$, exactly.",
            *(str(self.dimension), self.z, value_if_named(self.z)),
        )
        ranks = self.rank_bounds
        yield (winners_in_words(self.labels, ranks),)
        items = zip(self.labels, self.bounds, ranks.tolist(), strict=True)
        rows: list[list[Cell]] = [
            [label, (low,), (high,), *places] for label, (low, high), places in items
        ]
        header: list[Cell] = [
            "item",
            line("lowest $v$"),
            line("highest $v$"),
            "best rank",
            "worst rank",
        ]
        yield Rows(header, rows)

    def _names(self) -> Names:
        return {"z1": self.z} if needs_a_name(self.z) else {}

    def _contents(self) -> Mapping[str, Any]:
        return {
            "labels": self.labels,
            **with_exact("z", self.z),
            "minimal_polynomial": in_full(self.minimal_polynomial.as_expr()),
            **self._attributes("dimension", "cycle", "components"),
            **with_exact("bounds", self.bounds),
            **with_exact("weight_bounds", self.weight_bounds),
            "rank_bounds": self.rank_bounds,
        }

    def _table(self) -> Table:
        columns: dict[str, Any] = {}
        for name, bounds in ("v", self.bounds), ("weight", self.weight_bounds):
            lows, highs = zip(*bounds, strict=True)
            columns |= {
                **with_exact(f"lowest_{name}", lows),
                **with_exact(f"highest_{name}", highs),
            }
        columns["best_rank"], columns["worst_rank"] = self.rank_bounds.T.tolist()
        return table_by_item(self.labels, columns)


def optimal_set(pcm: PCMLike, *, time_limit: float = TIME_LIMIT) -> OptimalSet:
    """Describe all the weights whose worst error is least, in exact arithmetic.

    Args:
        pcm: A `PCM`, or anything that `PCM` takes. Its entries must be rational.
        time_limit: The seconds after which to give up.

    Returns:
        An `OptimalSet`, whose numbers are sympy's.

    Raises:
        InputError: If the matrix is not valid, or has an irrational entry.
        DisconnectedError: If the comparisons do not link all the items.
        LimitError: After `time_limit` seconds, past 200 items, or if the equation for z has a
            degree past 64.

    Example:
        >>> optima = pg.exact.optimal_set(pg.examples.paper_4x4)
        >>> optima.z, optima.dimension, optima.bounds[3]
        (1/2, 1, (5/8, 29/45))

    References:
        Anholcer and Fülöp, arXiv:1510.04315, Lemma 4.5.
    """
    deadline, data = Deadline(time_limit), connected(pcm)
    rounded = rounded_entries(data)
    return deadline.enforce(lambda: describe_optima(first_level(data, deadline), rounded))


def describe_optima(reduction: Reduction, rounded: RoundedEntries = ()) -> OptimalSet:
    """The optimal set, given the result of `first_level`."""
    data, (level,) = reduction.data, reduction.levels()
    closure = _closure(data, level.z, reduction.order)
    return OptimalSet(
        data.labels,
        level.z,
        minimal_polynomial(level.z),
        dimension(data.n, level),
        level.cycle,
        members(data.labels, reduction.group),
        _bounds(closure, 0),
        _weight_bounds(closure, reduction.group.tolist()),
        data,
        closure,
        _rounded=rounded,
    )


def first_level(data: Judgements, deadline: Deadline) -> Reduction:
    """Solve the first level of Algorithm 4, within the limits for describing its optimal set."""
    if data.n > MAX_ITEMS:
        raise LimitError(
            Message(
                f"There are {data.n:,} items, and the exact optimal set is limited to {MAX_ITEMS}. "
                "Work in floating point, with ",
                Wording("pcmgraph.optimal_set and pcmgraph.certify", "pcmgraph solve"),
                ".",
            )
        )
    reduction = Reduction(data, deadline)
    reduction.solve_level()
    z = reduction.steps[0].z
    if isinstance(z, Root) and degree_in_z(z.polynomial) > MAX_DEGREE:
        message = Message(
            f"The critical cycle gives z an equation of degree past {MAX_DEGREE}, the limit for "
            "its minimal polynomial. Use ",
            Wording(
                "pcmgraph.exact.solve, which keeps the equation as it is",
                "pcmgraph solve, which works in floating point",
            ),
            ".",
        )
        raise LimitError(message, reduction.levels())
    return reduction


def _closure(data: Judgements, z: Expr, order: Order) -> Closure:
    """All the distances in N(z), as ratios, by Floyd and Warshall's algorithm."""
    rows: list[dict[int, Product]] = [{i: ONE} for i in range(data.n)]  # absent until reached
    for arc, (i, j) in enumerate(zip(data.network.tail, data.network.head, strict=True)):
        rows[i][int(j)] = least_ratio(data.exact(arc), z, order.deadline) ** -1
    for k, from_k in enumerate(rows):
        for i, row in enumerate(rows):
            if i == k or k not in row:
                continue
            for j, k_to_j in from_k.items():
                through_k = row[k] * k_to_j
                if j not in row or order.compare(through_k, row[j]) < 0:
                    row[j] = through_k
    return [[row[j] for j in range(data.n)] for row in rows]


def _bounds(closure: Closure, unit: int) -> Bounds:
    """The range of each weight when item `unit` weighs 1."""
    items = range(len(closure))
    return tuple(((closure[i][unit] ** -1).as_expr(), closure[unit][i].as_expr()) for i in items)


def _weight_bounds(closure: Closure, component: list[int]) -> Bounds:
    """The range of each weight when the weights sum to 1, given each item's component of D'.

    An item's share is least when all the others are at their highest against it, and greatest when
    they are at their lowest. The items of a component move together, so they share those two sums.
    """
    found = {}
    for number in set(component):
        ranges = _bounds(closure, component.index(number))
        least_total, greatest_total = (sp.Add(*ends) for ends in zip(*ranges, strict=True))
        for item, (v, _) in enumerate(ranges):
            if component[item] == number:
                found[item] = v / greatest_total, v / least_total
    return tuple(found[item] for item in range(len(closure)))


def _read_weight(label: str, value: Any, deadline: Deadline) -> Expr:
    if not isinstance(value, sp.Expr) or value.is_Float:
        return sp.Rational(exact_weight(label, value))
    with located(f"The weight of {label!r}"):
        is_positive = sign(value, deadline) > 0
    if not is_positive:
        raise InputError(f"The weight of {label!r} is not above 0, but weights must be positive.")
    return value
