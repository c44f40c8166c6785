"""The strongest cycles of wins, and the chance that luck alone gives one as strong.

A *majority* is a pair in which one side won more often. Its p is the one-sided sign test: the
chance of at least so many wins if each decided match were the toss of a fair coin. A cycle of
majorities is as strong as its weakest pair, so its p is the largest of theirs.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pcmgraph._arrays import Floats, Ints
from pcmgraph.graph.connectivity import components, digraph, on_cycles

MOST_CYCLES = 10
_MOST_TIED = 100  # of the majorities that share a p, only so many are tried for the shortest cycle
_BITS = 42  # a p is rounded to so many bits, so that 1-0 and 5-4 both give exactly 1/2


class Majorities(NamedTuple):
    """The pairs in which one side won more often, in rising order of p."""

    winner: Ints
    loser: Ints
    counts: Floats
    """A row for each pair: the winner's wins, losses and ties."""
    p: Floats

    @classmethod
    def of(cls, first: Ints, second: Ints, counts: Floats) -> "Majorities":
        """From rows of the first item's wins, losses and ties."""
        is_reversed = counts[:, 0] < counts[:, 1]
        winner, loser = np.where(is_reversed, [second, first], [first, second])
        counts = np.where(is_reversed[:, None], counts[:, [1, 0, 2]], counts)
        wins, tosses = _wins_and_tosses(counts)
        p = np.ones(len(wins))
        for pairs, least_wins, tail in _sign_tests(tosses):
            p[pairs] = tail[(wins[pairs] - least_wins).clip(0, len(tail) - 1)]
        pairs = np.flatnonzero(counts[:, 0] > counts[:, 1])
        pairs = pairs[np.argsort(p[pairs], kind="stable")]
        return cls(winner[pairs], loser[pairs], counts[pairs], p[pairs])


def chance_of_a_cycle(counts: Floats, p: float) -> float:
    """A bound on the chance of a cycle as strong as `p`, if the items are truly in some order.

    Every cycle has a majority that goes against the order, where the winner's chance is at best
    even. A pair gives so strong a majority with a chance of at most q, the largest value not above
    `p` that its sign test can take. The pairs are independent, so the bound is 1 - prod(1 - q).
    """
    log_of_none = 0.0
    for pairs, _, tail in _sign_tests(_wins_and_tosses(counts)[1]):
        q = tail[tail <= p].max(initial=0)
        log_of_none += len(pairs) * math.log1p(-q) if q < 1 else -math.inf
    return 0.0 - math.expm1(log_of_none)


def _wins_and_tosses(counts: Floats) -> tuple[Ints, Ints]:
    """The leader's wins and the decided matches. Fractions are rounded against the leader."""
    wins, losses = np.floor(counts[:, :2].max(axis=1)), np.ceil(counts[:, :2].min(axis=1))
    return wins.astype(np.int64), (wins + losses).astype(np.int64)


def _sign_tests(tosses: Ints) -> Iterator[tuple[Ints, int, Floats]]:
    """For each number of tosses: the pairs that have it, a number w of wins, and the tail from w.

    Entry k of the tail is the chance of at least w + k wins. The numbers of wins that are left out
    have a chance too small for a float.
    """
    order = np.argsort(tosses, kind="stable")
    sizes, starts = np.unique(tosses[order], return_index=True)
    for size, pairs in zip(sizes.tolist(), np.split(order, starts)[1:], strict=True):
        upper_half = np.arange((size + 1) // 2, min(size, size // 2 + 20 * math.isqrt(size)) + 1)
        # Each binomial coefficient comes from the one before, starting with the middle one as 1.
        terms = np.cumprod(np.append(1.0, (size + 1 - upper_half[1:]) / upper_half[1:]))
        mirrored = terms[upper_half > size / 2][::-1]
        sums = np.cumsum(np.append(mirrored, terms)[::-1])[::-1]
        digits, exponents = np.frexp(sums / sums[0])
        tail = np.ldexp(np.round(digits * 2**_BITS), exponents - _BITS)
        yield pairs, size - upper_half.item(-1), tail


def strongest_cycles(n: int, majorities: Majorities) -> list[Ints]:
    """Up to ten cycles, as positions in `majorities`, each starting with its weakest pair.

    The majorities are added in order of p. The first that closes a cycle gives the strongest, and
    each later one that merges strong components gives the next. The cycle is the shortest such.
    """
    edges = on_cycles(n, majorities.winner, majorities.loser)
    tail, head, p = majorities.winner[edges], majorities.loser[edges], majorities.p[edges]
    stops = np.searchsorted(p, np.unique(p), side="right").tolist()  # one for each value of p
    cycles: list[Ints] = []
    group = np.arange(n)  # the items that the cycles so far connect have one number

    def closing(stop: int) -> Ints:
        """The edges before `stop` that are on cycles of groups."""
        between = np.flatnonzero(group[tail[:stop]] != group[head[:stop]])
        return between[on_cycles(n, group[tail[between]], group[head[between]])]

    while len(cycles) < MOST_CYCLES:
        stops = stops[bisect_left(stops, True, key=lambda stop: len(closing(stop)) > 0) :]
        if not stops:
            break
        stop = stops[0]
        graph, closers = digraph(n, tail[:stop], head[:stop]), closing(stop)
        found = (
            [edge, *graph.get_shortest_path(head.item(edge), tail.item(edge), output="epath")]
            for edge in closers[p[closers] == p[stop - 1]][:_MOST_TIED].tolist()
        )
        cycles.append(np.array(min(found, key=lambda cycle: (len(cycle), p[cycle].prod()))))
        added = np.concatenate([np.flatnonzero(p < p[stop - 1]), *cycles])
        group = components(n, tail[added], head[added])
    return [edges[cycle] for cycle in cycles]
