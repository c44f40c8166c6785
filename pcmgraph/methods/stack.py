"""The judgements of many matrices along one list of arcs, which is what the methods work on.

With a row for each matrix and a column for each arc, numpy does one step of a method for thousands
of small matrices at once. A large sparse network is a stack of one, and needs no n x n array.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from pcmgraph._support.arrays import Bools, Floats, Ints
from pcmgraph.graph.connectivity import components
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.network import Network


@dataclass(frozen=True, eq=False)
class Stack:
    """N matrices on the same n items.

    The arcs are in the order of `Judgements`: with m pairs, arc k runs from the first item of pair
    k to the second, and arc m + k runs back.
    """

    n: int
    tail: Ints
    head: Ints
    a: Floats
    """a_ij on each arc, in a row for each matrix; NaN where that matrix lacks the pair."""

    @classmethod
    def of_one(cls, data: Judgements) -> Self:
        """The stack that holds a single PCM."""
        return cls(data.n, data.network.tail, data.network.head, data.network.a[None])

    @classmethod
    def of_pairs(cls, n: int, first: Ints, second: Ints, forward: Floats, backward: Floats) -> Self:
        """The stack in which matrix r has a_ij = forward[r, k] and a_ji = backward[r, k].

        Here i and j are first[k] and second[k].
        """
        tail, head = np.concatenate([first, second]), np.concatenate([second, first])
        return cls(n, tail, head, np.hstack([forward, backward]))

    def __len__(self) -> int:
        return len(self.a)

    @property
    def first(self) -> Ints:
        """The first item of each pair."""
        return self.tail[: len(self.tail) // 2]

    @property
    def second(self) -> Ints:
        """The second item of each pair."""
        return self.head[: len(self.head) // 2]

    @cached_property
    def logs(self) -> Floats:
        """ln a_ij on each arc."""
        return np.log(self.a)

    @cached_property
    def is_given(self) -> Bools:
        """Whether each matrix has a judgement on each arc."""
        return ~np.isnan(self.a)

    @cached_property
    def pair_count(self) -> Ints:
        """The number of pairs that each matrix compares."""
        counts: Ints = self.is_given.sum(axis=1) // 2
        return counts

    @cached_property
    def is_complete(self) -> Bools:
        """Whether each matrix compares every pair."""
        return np.equal(self.pair_count, self.n * (self.n - 1) // 2)

    def subset(self, is_kept: Bools) -> Self:
        """The stack of only some of the matrices."""
        return replace(self, a=self.a[is_kept])

    def matrices(self) -> Floats:
        """A new array of shape (N, n, n), with NaN where a pair is missing."""
        cells = np.full((len(self), self.n * self.n), np.nan)
        cells[:, self.tail * self.n + self.head] = self.a
        cells[:, :: self.n + 1] = 1  # the diagonal
        return cells.reshape(len(self), self.n, self.n)

    def one_by_one(self, weigh: Callable[[Network], Floats]) -> Floats:
        """Call `weigh` on the network of each matrix, and return its log-weights as rows."""
        w = np.empty((len(self), self.n))
        for index, (cells, is_given) in enumerate(zip(self.a, self.is_given, strict=True)):
            a = cells[is_given]
            b = np.roll(a, len(a) // 2)  # the judgement on the reverse of each arc
            tail, head = self.tail[is_given], self.head[is_given]
            w[index] = weigh(Network(self.n, tail, head, a, b, shift=np.zeros(len(a))))
        return w

    def log_ratios(self, w: Floats) -> Floats:
        """ln(v_i / v_j) on each arc, given a row of log-weights for each matrix."""
        return w.take(self.tail, axis=1) - w.take(self.head, axis=1)

    def is_strongly_connected(self, has_arc: Bools) -> Bools:
        """For each matrix, whether the arcs marked in its row make a strongly connected digraph."""
        if len(self) == 1:  # a single network may be too large for an adjacency matrix
            component = components(self.n, self.tail[has_arc[0]], self.head[has_arc[0]])
            return np.array([component.max() == 0])
        adjacency = np.zeros((self.n, self.n, len(self)), dtype=bool)
        adjacency[self.tail, self.head] = has_arc.T
        return np.asarray(_transitive_closure(adjacency).all(axis=(0, 1)))


def _transitive_closure(adjacency: Bools) -> Bools:
    """Warshall's algorithm on N digraphs. The shape is (n, n, N), so numpy's inner loop is long."""
    reaches: Bools = adjacency | np.eye(len(adjacency), dtype=bool)[..., None]
    for k in range(len(adjacency)):
        reaches |= reaches[:, k, None] & reaches[k]
    return reaches
