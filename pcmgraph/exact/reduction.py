"""Algorithm 4 in exact arithmetic, one level at a time.

Each level is solved by cycle cancelling, the paper's Algorithm 3. An exact root is costly, so the
floating-point solver first proposes the critical cycle. An exact Bellman-Ford search at that
cycle's root then either confirms the level, or finds another negative cycle to cancel. So the
floats affect only the time taken, and never the result.

Everything is written with ratios in place of the paper's logarithms: the arc (i, j) demands that
v_i >= L(z) v_j, and a cycle is negative if the product of its L(z) is above 1.
"""

import math
from fractions import Fraction

import numpy as np
import sympy as sp

from pcmgraph._support.arrays import Ints
from pcmgraph._support.deadline import Deadline
from pcmgraph.errors import ConvergenceError
from pcmgraph.exact.cycle_roots import cycle_root
from pcmgraph.exact.printing import briefly, clipped
from pcmgraph.exact.products import ONE, Order, Product, least_ratio
from pcmgraph.exact.reals import Expr
from pcmgraph.graph.connectivity import components
from pcmgraph.graph.levels import Level, Step
from pcmgraph.lwae.algorithms import Subproblem, cycle_cancelling
from pcmgraph.lwae.levels import label_levels
from pcmgraph.model.judgements import Judgements

TIME_LIMIT = 60.0
"""The default limit on exact work, in seconds."""

LeastRatios = dict[int, Product]
"""For each arc between two groups, the least ratio that it allows between their scales."""


class ExactLevel(Level[Expr]):
    """A `Level` whose repr is short, however long its z is.

    It equals a plain `Level` with the same fields, which is what older stored results hold.
    """

    def __eq__(self, other: object) -> bool:
        return Level(**vars(self)) == other

    __hash__ = Level.__hash__

    def __repr__(self) -> str:
        cycle, joined = (clipped(repr(part), 200) for part in (self.cycle, self.joined))
        return f"Level(z={briefly(self.z)}, cycle={cycle}, joined={joined})"


class Reduction:
    """The reduced network of Algorithm 4, as it stands after the levels solved so far.

    The items are in groups, within which all ratios are fixed. Item i has the weight
    ``offset[i] * scale[group[i]]``, and only the scale of each group is still to be chosen.
    """

    def __init__(self, data: Judgements, deadline: Deadline) -> None:
        self.data, self.order = data, Order(deadline)
        self.group: Ints = np.arange(data.n)
        self.offset = [ONE] * data.n
        self.steps: list[Step[Expr]] = []

    @property
    def is_finished(self) -> bool:
        """Whether all the items are in one group. Even a single item gets one level."""
        return bool(self.steps) and not self.group.any()

    def levels(self) -> tuple[Level[Expr], ...]:
        """The levels that are proved so far."""
        return tuple(ExactLevel(**vars(level)) for level in label_levels(self.data, self.steps))

    def solve_level(self) -> None:
        """Find the least z for the arcs between groups, and contract the cycles of length 0."""
        network = self.data.network
        arcs = np.flatnonzero(self.group[network.tail] != self.group[network.head]).tolist()
        cycle = self._propose(arcs)
        for _ in range(1000 + len(arcs)):  # z rises at each step, and usually one step is enough
            z = self._root(cycle)
            ratios = self._least_ratios(arcs, z)
            if z == 0:
                cycle = []
            else:  # the cycle's product is 1 by the choice of z, so that tie needs no proof
                self.order.remember_is_one(math.prod((ratios[arc] for arc in cycle), start=ONE))
            scale, negative = self._bellman_ford(ratios)
            if not negative:
                self.steps.append(Step(z, cycle, self._contract(ratios, scale)))
                return
            cycle = negative
        raise ConvergenceError("Exact cycle cancelling did not end within its bound.")

    def _groups_of(self, arc: int) -> tuple[int, int]:
        """The groups of an arc's tail and head."""
        network = self.data.network
        return self.group.item(network.tail[arc]), self.group.item(network.head[arc])

    def _offset_ratio(self, arc: int) -> Product:
        """The factor that turns an arc's bound on two items into a bound on their two groups."""
        network = self.data.network
        return self.offset[int(network.head[arc])] / self.offset[int(network.tail[arc])]

    def _least_ratios(self, arcs: list[int], z: Expr) -> LeastRatios:
        by_judgement: dict[Fraction, Product] = {}  # most matrices have few distinct judgements
        ratios = {}
        for arc in arcs:
            self.order.deadline.check()
            a = self.data.exact(arc)
            if a not in by_judgement:
                by_judgement[a] = least_ratio(a, z, self.order.deadline)
            ratios[arc] = by_judgement[a] * self._offset_ratio(arc)
        return ratios

    def _propose(self, arcs: list[int]) -> list[int]:
        """The critical cycle according to floats, or no cycle if floats fail."""
        w = np.array([offset.log() for offset in self.offset])
        reduced, _ = self.data.network.moved(w).contracted(self.group)
        try:
            with np.errstate(all="ignore"):
                return [arcs[arc] for arc in cycle_cancelling(Subproblem(reduced)).cycle]
        except ConvergenceError:  # exact cycle cancelling then starts from z = 0
            return []

    def _root(self, cycle: list[int]) -> Expr:
        """The z at which a cycle has length 0, or 0 if there is no cycle."""
        if not cycle:
            return sp.S.Zero
        entries = [self.data.exact(arc) for arc in cycle]
        offset = math.prod(map(self._offset_ratio, cycle), start=ONE)
        return cycle_root(f"z{len(self.steps) + 1}", entries, offset, self.order)

    def _bellman_ford(self, ratios: LeastRatios) -> tuple[list[Product], list[int]]:
        """Lower the groups' scales until every arc is satisfied.

        Returns:
            The scales and an empty list; or unfinished scales and the arcs of a negative cycle.
        """
        count = int(self.group.max()) + 1
        scale = [ONE] * count
        # An arc demands that scale[head] <= scale[tail] / ratio.
        limits = [(arc, *self._groups_of(arc), ratio**-1) for arc, ratio in ratios.items()]
        parent: dict[int, int] = {}  # the arc that last lowered each group
        for _ in range(count + 1):
            lowered = None
            for arc, tail, head, greatest_ratio in limits:
                highest_allowed = scale[tail] * greatest_ratio
                if self.order.compare(highest_allowed, scale[head]) < 0:
                    scale[head], parent[head], lowered = highest_allowed, arc, head
            if lowered is None:
                return scale, []
            if cycle := self._cycle_of_parents(lowered, parent):
                return scale, cycle
        raise ConvergenceError("Bellman-Ford neither settled nor closed a cycle.")

    def _cycle_of_parents(self, vertex: int, parent: dict[int, int]) -> list[int]:
        """Follow the parent arcs back from `vertex`, and return the cycle they reach, if any."""
        visited: dict[int, int] = {}  # each vertex on the way, with its parent arc
        while vertex in parent and vertex not in visited:
            visited[vertex] = parent[vertex]
            vertex, _ = self._groups_of(parent[vertex])
        if vertex not in visited:
            return []
        backwards = list(visited.values())[list(visited).index(vertex) :]
        return backwards[::-1]

    def _contract(self, ratios: LeastRatios, scale: list[Product]) -> list[int]:
        """Merge each strong component of the tight arcs, and return the tight arcs inside them."""
        ends = {arc: self._groups_of(arc) for arc in ratios}
        tight = [
            arc
            for arc, (tail, head) in ends.items()
            if self.order.compare(ratios[arc] * scale[head], scale[tail]) == 0
        ]
        tails, heads = np.array([ends[arc] for arc in tight], dtype=np.int64).reshape(-1, 2).T
        component = components(len(scale), tails, heads)
        joining = [arc for arc in tight if component[ends[arc][0]] == component[ends[arc][1]]]

        relative = self._scales_within_components(joining, ratios)
        groups = self.group.tolist()
        self.offset = [x * relative[group] for x, group in zip(self.offset, groups, strict=True)]
        self.group = component[self.group]
        return joining

    def _scales_within_components(
        self, joining: list[int], ratios: LeastRatios
    ) -> dict[int, Product]:
        """Each group's scale, when the first group of its component has the scale 1.

        The scales from Bellman-Ford have the same ratios, but may be products along long paths. A
        breadth-first search along the tight arcs gives each one with the fewest terms.
        """
        leaving: dict[int, list[int]] = {}
        for arc in joining:
            leaving.setdefault(self._groups_of(arc)[0], []).append(arc)
        relative: dict[int, Product] = {}
        for first in self.group.tolist():
            if first in relative:
                continue
            relative[first], queue = ONE, [first]
            for tail in queue:  # the queue grows as the search goes on
                for arc in leaving.get(tail, []):
                    _, head = self._groups_of(arc)
                    if head not in relative:
                        relative[head] = relative[tail] / ratios[arc]
                        queue.append(head)
        return relative
