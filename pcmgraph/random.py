"""Seeded random comparisons, for simulations.

Each generator gives one `PCM`, or with ``size=N`` an array of N matrices for `solve_many`. It
compares all pairs of n items, or only the pairs that the edges of a given graph join.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import igraph as ig
import numpy as np

from pcmgraph._support.arguments import real_number, whole_number
from pcmgraph._support.arrays import Bools, Floats
from pcmgraph.errors import InputError
from pcmgraph.model.judgements import Judgements
from pcmgraph.model.labels import read_labels
from pcmgraph.model.numbers import LARGEST
from pcmgraph.model.pcm import PCM
from pcmgraph.model.reciprocity import both_ways
from pcmgraph.model.tables.graph_edges import is_graph
from pcmgraph.model.weights import WeightsLike, log_weights

__all__ = ["noisy", "paper", "saaty"]

Seed: TypeAlias = "int | Sequence[int] | np.random.SeedSequence | np.random.Generator | None"
Drawn: TypeAlias = Any
"""A `PCM`, or an array of matrices if a `size` was given."""

_CELLS_AT_ONCE = 2**20  # a large stack is drawn in parts, so that little memory is needed beside it


def paper(
    items: int | ig.Graph, a_max: int, *, size: int | None = None, seed: Seed = None
) -> Drawn:
    """The matrices of the paper's experiments.

    Each pair gets a number from 1 to `a_max`, all equally likely, on a random side of the diagonal.

    Args:
        items: A number n, for all pairs of n items; or an igraph graph, for the pairs that its
            edges join. Directions, loops and repeated edges are ignored, and the vertices' ``name``
            gives the labels.
        a_max: The largest entry.
        size: The number of matrices, or None for a single `PCM`.
        seed: Anything that ``numpy.random.default_rng`` takes. Pass one ``Generator`` again and
            again to draw a long run in pieces.

    Returns:
        A `PCM`; or with `size`, an array of shape (size, n, n) with NaN for missing pairs.

    Raises:
        InputError: If an argument is out of range.

    Example:
        >>> pg.random.paper(10, a_max=5, size=1000, seed=1).shape
        (1000, 10, 10)

    References:
        Anholcer and Fülöp, arXiv:1510.04315, section 6.
    """
    top = whole_number("a_max", a_max, least=1)
    if top > LARGEST:
        raise InputError(f"a_max is {top:,}, past the largest entry allowed. Give at most 1e9.")
    pairs, rng = _Pairs(items), _generator(seed)

    def draw(count: int) -> tuple[Floats, Bools]:
        # One draw gives both the value, less 1, and the side of the diagonal.
        value, side = np.divmod(rng.integers(2 * top, size=(count, len(pairs.first))), 2)
        return value + 1.0, side == 0

    return pairs.fill(draw, size)


def saaty(items: int | ig.Graph, *, size: int | None = None, seed: Seed = None) -> Drawn:
    """Entries from the 17 values 1/9, ..., 1/2, 1, 2, ..., 9 of Saaty's scale, all equally likely.

    These are the matrices whose mean consistency index is the random index.

    Args:
        items: A number n, for all pairs of n items; or an igraph graph, for the pairs that its
            edges join. Directions, loops and repeated edges are ignored, and the vertices' ``name``
            gives the labels.
        size: The number of matrices, or None for a single `PCM`.
        seed: Anything that ``numpy.random.default_rng`` takes. Pass one ``Generator`` again and
            again to draw a long run in pieces.

    Returns:
        A `PCM`; or with `size`, an array of shape (size, n, n) with NaN for missing pairs.

    Raises:
        InputError: If an argument is out of range.

    Example:
        >>> len(pg.random.saaty(6, seed=1).pairs())
        15
    """
    pairs, rng = _Pairs(items), _generator(seed)

    def draw(count: int) -> tuple[Floats, Bools]:
        step = rng.integers(-8, 9, size=(count, len(pairs.first)))
        return np.abs(step) + 1.0, step >= 0

    return pairs.fill(draw, size)


def noisy(
    items: int | ig.Graph,
    noise: float = 0.3,
    *,
    weights: WeightsLike | None = None,
    size: int | None = None,
    seed: Seed = None,
) -> Drawn:
    """Consistent comparisons, each multiplied by exp(`noise` times a standard normal number).

    Args:
        items: A number n, for all pairs of n items; or an igraph graph, for the pairs that its
            edges join. Directions, loops and repeated edges are ignored, and the vertices' ``name``
            gives the labels.
        noise: The standard deviation of the logarithm of each judgement.
        weights: The true weights. By default each matrix has its own, log-uniform on 1 to 9.
        size: The number of matrices, or None for a single `PCM`.
        seed: Anything that ``numpy.random.default_rng`` takes. Pass one ``Generator`` again and
            again to draw a long run in pieces.

    Returns:
        A `PCM`; or with `size`, an array of shape (size, n, n) with NaN for missing pairs.

    Raises:
        InputError: If an argument is out of range, or an entry falls outside 1e-9 to 1e9.

    Example:
        >>> pg.solve(pg.random.noisy(3, noise=0, weights=[5, 3, 2])).weights
        array([0.5, 0.3, 0.2])
    """
    deviation = real_number("noise", noise)
    pairs, rng = _Pairs(items), _generator(seed)
    given = None if weights is None else log_weights(pairs.labels, weights)[None]

    def draw(count: int) -> tuple[Floats, Bools]:
        w = rng.uniform(0, math.log(9), (count, len(pairs.labels))) if given is None else given
        logs = rng.normal(
            w[:, pairs.first] - w[:, pairs.second], deviation, (count, len(pairs.first))
        )
        if np.abs(logs).max(initial=0) > math.log(LARGEST):
            raise InputError("An entry fell outside 1e-9 to 1e9. Use less noise or closer weights.")
        return np.exp(np.abs(logs)), logs >= 0

    return pairs.fill(draw, size)


def _generator(seed: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise InputError(f"seed is {seed!r:.40}. Give a whole number, 0 or more.") from None


class _Pairs:
    """The labels, and the sorted pairs `first` < `second` that are to be compared."""

    def __init__(self, items: int | ig.Graph) -> None:
        if isinstance(items, ig.Graph):
            n = whole_number("The graph's number of vertices", items.vcount(), least=1)
            self.labels = read_labels(items.vs["name"] if items.is_named() else None, n)
            ends = np.sort(np.array(items.get_edgelist(), dtype=np.int64).reshape(-1, 2))
            self.first, self.second = np.unique(ends[ends[:, 0] < ends[:, 1]], axis=0).T.copy()
        elif is_graph(items):
            raise InputError(
                "items is a networkx graph. Convert it with "
                'igraph.Graph.from_networkx(g, vertex_attr_hashable="name").'
            )
        else:
            self.labels = read_labels(None, whole_number("items", items, least=1))
            self.first, self.second = np.triu_indices(len(self.labels), 1)

    def fill(self, draw: Callable[[int], tuple[Floats, Bools]], size: int | None) -> PCM | Floats:
        """One PCM, or a stack of `size` matrices.

        `draw(count)` gives two arrays with a row for each of `count` matrices: each pair's larger
        cell, and whether that cell is above the diagonal.
        """
        if size is None:
            (larger,), (is_upper,) = draw(1)
            cells = both_ways(larger, is_upper)
            return PCM(Judgements(self.labels, self.first, self.second, *cells, is_upper, {}))
        n = len(self.labels)
        stack = np.full((whole_number("size", size), n, n), np.nan)
        stack[:, range(n), range(n)] = 1
        step = max(_CELLS_AT_ONCE // (n * n), 1)
        for start in range(0, size, step):
            part = stack[start : start + step]
            upper, lower = both_ways(*draw(len(part)))
            part[:, self.first, self.second], part[:, self.second, self.first] = upper, lower
        return stack
