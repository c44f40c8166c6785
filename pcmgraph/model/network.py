"""The paper's network N(z), as arrays.

Weights v have a worst error of at most z exactly if, for each compared pair (i, j) in both
directions, v_i / v_j >= max(a_ij - z, 1 / (a_ji + z)). With w = ln v, each of these bounds is a
difference constraint w_j - w_i <= l_ij(z). N(z) has an arc of length l_ij(z) for each, so such
weights exist exactly if N(z) has no negative cycle (Anholcer and Fülöp, section 3).
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from pcmgraph._support.arrays import Bools, Floats, Ints
from pcmgraph.graph.tolerances import NO_BOUND

_Z_ROUNDING = 1e-15  # the relative error of a z that was found as a root, in floats


@dataclass(frozen=True, eq=False)
class Network:
    """A digraph on n vertices, whose arc lengths are functions of z.

    Arc k demands that w[head] - w[tail] <= shift - ln max(a - z, 1 / (b + z)), and the right side
    is its length. Where only one of the two terms applies, as in the Best-Worst Method, the other
    coefficient is NaN and its term drops out.
    """

    n: int
    tail: Ints
    head: Ints
    a: Floats
    """a_ij on the arc (i, j)."""
    b: Floats
    """a_ji on the arc (i, j)."""
    shift: Floats
    """0 in the network of a matrix. Once items have been merged into groups, it is the paper's
    c_p - c_q: the difference between the offsets of the arc's ends within their groups."""

    def lengths(self, z: float, remainder: float = 0.0) -> Floats:
        """Every arc's length at z + remainder.

        The remainder holds the digits of z that do not fit in one float. They count when
        a - z cancels, as it does for a = 1e9 and a fitted ratio near 1.
        """
        linear = (self.a - z) - remainder if remainder else self.a - z
        bound = np.fmax(np.fmax(linear, NO_BOUND), 1 / (self.b + z))
        lengths: Floats = self.shift - np.log(bound)
        return lengths

    def tight_arcs(self, z: float, tolerance: float) -> Ints:
        """The arcs whose length is within `tolerance` of 0 at z, give or take z's own rounding."""
        longest = self.lengths(z * (1 + _Z_ROUNDING))  # lengths grow with z
        shortest = self.lengths(z * (1 - _Z_ROUNDING))
        return np.flatnonzero((longest >= -tolerance) & (shortest <= tolerance))

    def errors(self) -> Floats:
        """The z at which each arc's length is 0, which is its error when w = 0."""
        with np.errstate(over="ignore"):
            errors: Floats = np.fmax(self.a - np.exp(self.shift), np.exp(-self.shift) - self.b)
        return errors

    def moved(self, w: Floats) -> Self:
        """The network of reduced lengths for the log-weights `w`: length + w[tail] - w[head].

        Cycles keep their lengths, and w = 0 in the result stands for `w` here.
        """
        return replace(self, shift=self.shift + (w[self.tail] - w[self.head]))

    def subset(self, arcs: Ints | Bools | list[int] | slice) -> Self:
        """The same vertices with only these arcs."""
        return type(self)(
            self.n, self.tail[arcs], self.head[arcs], self.a[arcs], self.b[arcs], self.shift[arcs]
        )

    def contracted(self, group: Ints) -> tuple[Self, Bools]:
        """The network with one vertex for each group, and a mask of the arcs that it keeps.

        `group` numbers each vertex's group from 0. Arcs inside a group are dropped.
        Parallel arcs stay, so the paper's l*(z) is the shortest of them at each z.
        """
        tail, head = group[self.tail], group[self.head]
        between = tail != head
        return replace(self, n=int(group.max()) + 1, tail=tail, head=head).subset(between), between
