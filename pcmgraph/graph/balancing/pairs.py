"""The input of the balancing engine, and good scales for it to start from.

The terms are defined in the docstring of `pcmgraph.graph.balancing`.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from pcmgraph._support.arrays import Bools, Floats, Ints
from pcmgraph.graph.connectivity import blocks, potentials

_WIDEST_LOG_SCALE = 50.0  # scales further from 1 could overflow, and their logarithms lose digits


@dataclass(frozen=True, eq=False)
class Pairs:
    """A graph of m pairs on n vertices. Several pairs may join the same two vertices.

    Arc k runs along pair k, from `first[k]` to `second[k]`, and arc m + k runs back.
    """

    n: int
    first: Ints
    second: Ints
    a: Floats
    """The target for each pair's ratio."""
    b: Floats
    """The target for the inverse of the ratio: 1/a, or NaN if it has none."""
    ratio: Floats
    """Each pair's ratio when all the scales are 1."""
    number: Ints
    """Each pair's number in the whole graph, of which this one may be a part."""

    @classmethod
    def of(cls, n: int, first: Ints, second: Ints, a: Floats, b: Floats, ratio: Floats) -> Self:
        """A whole graph, whose pairs are numbered from 0."""
        return cls(n, first, second, a, b, ratio, np.arange(len(first)))

    def __len__(self) -> int:
        return len(self.first)

    def arcs(self) -> tuple[Ints, Ints]:
        """The tails and the heads of all 2m arcs."""
        return np.concatenate([self.first, self.second]), np.concatenate([self.second, self.first])

    def errors(self) -> Floats:
        """Each pair's error when all the scales are 1."""
        errors: Floats = np.fmax(np.abs(self.a - self.ratio), np.abs(self.b - 1 / self.ratio))
        return errors

    def scaled(self, scale: Floats) -> Self:
        """The same pairs, with these scales multiplied into their ratios."""
        return replace(self, ratio=self.ratio * (scale[self.first] / scale[self.second]))

    def scaled_by_logs(self, w: Floats) -> Self:
        """Like ``scaled(exp(w))``, but right even where exp(w) would overflow."""
        return replace(self, ratio=self.ratio * np.exp(w[self.first] - w[self.second]))

    def subset(self, pairs: Ints | Bools) -> Self:
        """The same vertices with only these pairs."""
        ends = self.first[pairs], self.second[pairs]
        values = self.a[pairs], self.b[pairs], self.ratio[pairs]
        return type(self)(self.n, *ends, *values, self.number[pairs])

    def contracted(self, group: Ints) -> Self:
        """The pairs between groups, with each end v replaced by its group's leader `group[v]`."""
        first, second = group[self.first], group[self.second]
        return replace(self, first=first, second=second).subset(first != second)

    def split_into_blocks(self) -> tuple[Self, Ints]:
        """The biconnected blocks as separate components, and the block of each new vertex.

        No cycle passes through two blocks, so each block can be balanced without regard to the
        others. A vertex that is in several blocks gets a copy in each, and one with no pairs goes.
        """
        block = blocks(self.n, self.first, self.second)
        ends = block * self.n + np.stack([self.first, self.second])
        copies, ends = np.unique(ends, return_inverse=True)
        first, second = ends.reshape(2, -1)
        return replace(self, n=len(copies), first=first, second=second), copies // self.n


def starting_point(pairs: Pairs, tree: Ints | None) -> tuple[Pairs, Floats]:
    """A connected graph, and the logarithms of scales that roughly meet its targets.

    The start affects only the time that balancing takes. The graph is normally `pairs` itself. But
    a chain such as "each item is 1e9 times the next" needs scales beyond the range of a float. They
    are then multiplied into the ratios, and a second estimate corrects the rounding of the first.
    """
    start = _rough_log_scales(pairs, tree)
    if np.abs(start).max() < _WIDEST_LOG_SCALE:
        return pairs, start
    pairs = pairs.scaled_by_logs(start)
    return pairs.scaled_by_logs(_rough_log_scales(pairs, tree)), np.zeros(pairs.n)


def geometric_means(pairs: Pairs) -> Floats:
    """The logarithms of scales that, for a complete matrix, are the geometric means of its rows.

    Each pair gives each of its ends the scale that would meet its target if the other end had the
    scale 1. A vertex takes the geometric mean of these, and of a 1 for the matrix's diagonal.
    """
    n, log_factor = pairs.n, np.log(pairs.a / pairs.ratio)
    total = np.bincount(pairs.first, log_factor, n) - np.bincount(pairs.second, log_factor, n)
    degree = np.bincount(pairs.first, minlength=n) + np.bincount(pairs.second, minlength=n)
    means: Floats = total / (degree + 1)
    return means


def _rough_log_scales(pairs: Pairs, tree: Ints | None) -> Floats:
    """The geometric means, or the scales that fit a spanning tree if their worst error is less.

    The tree wins on a sparse graph whose pairs nearly agree. There it spares the local search long
    corrections along paths.
    """
    means = geometric_means(pairs)
    if 2 * len(pairs) >= pairs.n * (pairs.n - 1):  # as many pairs as a complete matrix has
        return means
    on_tree = potentials(pairs.n, pairs.first, pairs.second, np.log(pairs.a / pairs.ratio), tree)
    with np.errstate(over="ignore", divide="ignore"):
        return min(means, on_tree, key=lambda w: pairs.scaled_by_logs(w).errors().max())
