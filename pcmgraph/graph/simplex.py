"""The network simplex method for shortest paths with negative lengths.

The paper takes it from Ahuja, Magnanti and Orlin, *Network Flows*, pp. 425-430. A basis is a
spanning out-tree, and a vertex's potential is the length of its tree path. An arc of negative
reduced length enters the tree in place of its head's parent arc, unless its tail hangs below its
head: then it closes a negative cycle.

The reduced length of an arc is potential[tail] + length - potential[head]. It is negative when the
arc is a shorter way to its head than the tree has.
"""

import math

import numpy as np

from pcmgraph._support.arrays import Bools, Floats, Ints
from pcmgraph.errors import ConvergenceError

ROOT = -1
"""The parent arc of a vertex that hangs from the artificial root."""


class NetworkSimplex:
    """A spanning tree of one digraph, kept from solve to solve as a warm start.

    An artificial root has an arc of length 0 to every vertex, so that the potentials are feasible
    on any digraph.

    Attributes:
        parent: The tree arc into each vertex, or `ROOT`.
    """

    def __init__(self, n: int, tail: Ints, head: Ints) -> None:
        self.parent = [ROOT] * n
        self._tail, self._head = tail, head
        self._tails: list[int] = tail.tolist()
        self._heads: list[int] = head.tolist()
        self._children: list[list[int]] = [[] for _ in range(n)]
        self._potential = [0.0] * n
        self._length = np.zeros(len(tail))

    @property
    def potentials(self) -> Floats:
        """The length of each vertex's tree path."""
        return np.array(self._potential, dtype=np.float64)

    def solve(self, length: Floats, tolerance: float) -> list[int] | None:
        """Pivot until no reduced length is below `-tolerance`.

        Returns:
            None if the potentials are then feasible, or else the arcs of a negative cycle.
        """
        self._set_lengths(length)
        eligible = np.ones(len(length), dtype=np.bool_)  # the arcs that may enter the tree
        # A round does at least what a Bellman-Ford pass does, so n of them settle exact lengths.
        # The further rounds allow for arcs that only look negative because of rounding.
        for _ in range(2 * len(self.parent) + len(length) + 1):
            entering = self._entering_arcs(tolerance, eligible)
            if not entering:
                return None
            for arc in entering:
                if self._reduced_length(arc) >= -tolerance:
                    continue  # an earlier pivot of this round has dealt with it
                cycle = self._pivot(arc)
                if cycle is not None:
                    if math.fsum(length[cycle]) < -tolerance:
                        return cycle
                    eligible[arc] = False  # the arc looked negative only through rounding
        raise ConvergenceError("The network simplex did not settle within its bound on pivots.")

    def _set_lengths(self, length: Floats) -> None:
        """Keep the tree, and give it the potentials of the new lengths."""
        self._length = length
        for vertex in [vertex for vertex, arc in enumerate(self.parent) if arc == ROOT]:
            self._update(self._subtree(vertex))

    def _entering_arcs(self, tolerance: float, eligible: Bools) -> list[int]:
        """Choose the arcs for a round: for each vertex, the best arc into it if that is negative.

        The arc with the most negative reduced length comes first.
        """
        potential = self.potentials
        via_arc = potential[self._tail] + self._length
        arcs = np.flatnonzero((via_arc + tolerance < potential[self._head]) & eligible)
        if len(arcs) > 1:
            arcs = arcs[np.argsort(via_arc[arcs], kind="stable")]
            arcs = arcs[np.unique(self._head[arcs], return_index=True)[1]]  # the first of each head
            arcs = arcs[np.argsort(via_arc[arcs] - potential[self._head[arcs]], kind="stable")]
        entering: list[int] = arcs.tolist()
        return entering

    def _reduced_length(self, arc: int) -> float:
        via_arc = self._potential[self._tails[arc]] + self._length.item(arc)
        return via_arc - self._potential[self._heads[arc]]

    def _pivot(self, arc: int) -> list[int] | None:
        """Hang the arc's head from its tail, or return the cycle that this would close."""
        tail, head = self._tails[arc], self._heads[arc]
        subtree = self._subtree(head)
        if tail in subtree:
            return [*self._path(head, tail), arc]
        if self.parent[head] != ROOT:
            self._children[self._tails[self.parent[head]]].remove(head)
        self.parent[head] = arc
        self._children[tail].append(head)
        self._update(subtree)
        return None

    def _subtree(self, top: int) -> list[int]:
        """`top` and all below it, parents first."""
        vertices = [top]
        for vertex in vertices:
            vertices += self._children[vertex]
        return vertices

    def _update(self, vertices: list[int]) -> None:
        """Work out the potentials of these vertices, which are given parents first.

        Summing along the tree, rather than adding a shift, keeps rounding from piling up.
        """
        potential, length = self._potential, self._length.item
        for vertex in vertices:
            arc = self.parent[vertex]
            potential[vertex] = 0.0 if arc == ROOT else potential[self._tails[arc]] + length(arc)

    def _path(self, top: int, bottom: int) -> list[int]:
        """The tree arcs from `top` down to its descendant `bottom`."""
        arcs = []
        while bottom != top:
            arcs.append(self.parent[bottom])
            bottom = self._tails[arcs[-1]]
        return arcs[::-1]
