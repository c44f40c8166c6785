"""The checked content of a PCM, in the form that the algorithms read.

Only the compared pairs are stored, as parallel arrays, so a sparse network of a million items fits.
The algorithms read floats. The exact value of each judgement can be recovered from its float, or
is kept beside the float where it cannot.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import igraph as ig
import numpy as np
from numpy.typing import NDArray

from pcmgraph._support.arrays import Bools, Floats, Ints
from pcmgraph._support.display import listing
from pcmgraph._support.messages import Message, Wording
from pcmgraph.errors import DisconnectedError
from pcmgraph.graph.connectivity import components, digraph, spanning_tree
from pcmgraph.model.network import Network
from pcmgraph.model.numbers import exact_float, is_rounded_float


@dataclass(frozen=True, eq=False)
class Judgements:
    """One judgement for each of m compared pairs.

    Pair k compares the items `first[k]` < `second[k]`, and the pairs are sorted. A pair gives two
    arcs: arc k runs from first to second, and arc m + k runs back.
    """

    labels: tuple[str, ...]
    first: Ints
    second: Ints
    forward: Floats
    """The entry a[first, second] of each pair."""
    backward: Floats
    """The entry a[second, first] of each pair."""
    is_forward: Bools
    """Whether `forward` is the number that was given, and `backward` was computed from it.

    If not, it is the other way round. The exact value comes from the float that was given."""
    fractions: Mapping[int, Fraction]
    """The exact value of `forward`, for the pairs whose float does not determine that value."""
    notes: tuple[str, ...] = ()
    is_from_wins: bool = False
    """Whether the ratios were worked out from wins, and not judged."""
    is_rounded: Bools | None = None
    """Marks the pairs that were rounded on the way in; None marks none. Read it through
    `rounded_pairs`, which adds the pairs whose float itself shows that it was rounded."""
    irrational: tuple[tuple[int, str], ...] = ()
    """Each pair that was given as an irrational number, with its cell and that number, as in
    "row 1, column 2 ('a' against 'b') is sqrt(2)"."""
    counts: NDArray[Any] | None = None
    """If the ratios come from counts, a row for each pair: its first item's wins, losses and ties.

    They are machine integers, or Python's integers and Fractions."""

    @property
    def n(self) -> int:
        """The number of items."""
        return len(self.labels)

    @property
    def pair_count(self) -> int:
        """The number of compared pairs, m."""
        return len(self.first)

    @property
    def is_complete(self) -> bool:
        """Whether every pair is compared."""
        return 2 * self.pair_count == self.n * (self.n - 1)

    @cached_property
    def index(self) -> dict[str, int]:
        """The position of each label."""
        return {label: item for item, label in enumerate(self.labels)}

    @cached_property
    def network(self) -> Network:
        """All 2m arcs."""
        return Network(
            self.n,
            tail=np.concatenate([self.first, self.second]),
            head=np.concatenate([self.second, self.first]),
            a=np.concatenate([self.forward, self.backward]),
            b=np.concatenate([self.backward, self.forward]),
            shift=np.zeros(2 * self.pair_count),
        )

    @cached_property
    def tree(self) -> Ints | None:
        """Each item's parent in a spanning tree of the pairs, or None if they are disconnected."""
        if self.is_complete:
            return np.zeros(self.n, np.int64)  # the star around item 0
        return spanning_tree(self.n, self.first, self.second)

    @cached_property
    def graph(self) -> ig.Graph:
        """All the arcs as an igraph digraph. It is shared, so give users only a copy."""
        return self.subgraph(np.arange(2 * self.pair_count), kind="pcm")

    def subgraph(self, arcs: Ints, kind: str) -> ig.Graph:
        """A new igraph digraph with all the items and these arcs."""
        network = self.network.subset(arcs)
        graph = digraph(self.n, network.tail, network.head)
        graph["kind"] = kind
        graph.vs["name"] = self.labels
        graph.es["ratio"] = network.a.tolist()
        graph.es["reverse_ratio"] = network.b.tolist()
        return graph

    def matrix(self) -> Floats:
        """A new n x n array, with NaN where a pair is missing."""
        matrix = np.full((self.n, self.n), np.nan)
        matrix[self.first, self.second] = self.forward
        matrix[self.second, self.first] = self.backward
        np.fill_diagonal(matrix, 1.0)
        return matrix

    def arc(self, tail: int, head: int) -> int | None:
        """The arc from one item to another, or None if the two are not compared."""
        first, second = sorted((tail, head))
        start, stop = np.searchsorted(self.first, [first, first + 1])
        pair = int(start + np.searchsorted(self.second[start:stop], second))
        if pair == stop or self.second[pair] != second:
            return None
        return pair if tail < head else pair + self.pair_count

    def ends(self, arc: int) -> tuple[str, str]:
        """The labels of an arc's tail and head."""
        return self.labels[self.network.tail[arc]], self.labels[self.network.head[arc]]

    def exact(self, arc: int) -> Fraction:
        """The judgement a_ij on an arc, exactly."""
        is_reverse, pair = divmod(arc, self.pair_count)
        value = self.fractions.get(pair)
        if value is None:
            judged = exact_float(self._judged_float(pair))
            value = judged if self.is_forward[pair] else 1 / judged
        return 1 / value if is_reverse else value

    def rounded_pairs(self) -> list[int]:
        """The pairs whose `exact` value only stands in for the number that was meant.

        These are irrational entries, geometric means, 0.333333 read as 1/3, decimals that a large
        file holds as floats, the floats of `is_rounded_float`, and ratios that were worked out from
        any such number.
        """
        return [
            pair
            for pair in range(self.pair_count)
            if (self.is_rounded is not None and self.is_rounded[pair])
            or (pair not in self.fractions and is_rounded_float(self._judged_float(pair)))
        ]

    def noting(self, notes: Iterable[str]) -> "Judgements":
        """The same judgements, with these notes before their own."""
        return replace(self, notes=(*notes, *self.notes))

    def marking(self, rounded: Ints, irrational: Mapping[int, str] | None = None) -> "Judgements":
        """The same judgements with more pairs marked as `rounded`, some of them as `irrational`."""
        if not len(rounded):
            return self
        is_rounded = np.zeros(self.pair_count, np.bool_)
        is_rounded[rounded] = True
        if self.is_rounded is not None:
            is_rounded |= self.is_rounded
        notes = self.notes
        if irrational and not self.irrational:
            notes += ("Irrational entries were rounded to floats.",)
        cells = {**(irrational or {}), **dict(self.irrational)}
        return replace(self, is_rounded=is_rounded, irrational=tuple(cells.items()), notes=notes)

    def subset(self, items: Ints, pairs: Ints) -> "Judgements":
        """Only these items and these pairs among them, both given in rising order."""
        renumbered = {}
        if self.fractions or self.irrational:  # no other field is keyed by pair
            renumbered = {old: new for new, old in enumerate(pairs.tolist())}
        return Judgements(
            tuple(self.labels[item] for item in items.tolist()),
            np.searchsorted(items, self.first[pairs]),
            np.searchsorted(items, self.second[pairs]),
            self.forward[pairs],
            self.backward[pairs],
            self.is_forward[pairs],
            {new: self.fractions[old] for old, new in renumbered.items() if old in self.fractions},
            self.notes,
            self.is_from_wins,
            None if self.is_rounded is None else self.is_rounded[pairs],
            tuple((renumbered[old], cell) for old, cell in self.irrational if old in renumbered),
            None if self.counts is None else self.counts[pairs],
        )

    def components(self) -> list["Judgements"]:
        """The connected components, largest first, and in item order among equals."""
        if self.tree is not None:  # the usual case, which a panel asks about for each person
            return [self]
        component = components(self.n, self.first, self.second, mode="weak")
        count = int(component.max()) + 1
        items, pairs = _positions(component, count), _positions(component[self.first], count)
        largest_first = sorted(range(count), key=lambda k: -len(items[k]))
        return [self.subset(items[k], pairs[k]) for k in largest_first]

    def require_connected(self) -> None:
        """Raise `DisconnectedError` unless comparisons link all the items."""
        if self.tree is not None:
            return
        parts = [part.labels for part in self.components()]
        shown = listing([f"{{{listing(part, 4)}}}" for part in parts], 3)
        message = Message(
            f"The comparisons fall into {len(parts):,} parts with none between them: {shown}. "
            "Compare an item of one part with an item of another, or take ",
            Wording(
                "the parts one at a time with pcm.components()",
                "only the largest part with --component largest",
            ),
            ".",
        )
        raise DisconnectedError(message, parts)

    def _judged_float(self, pair: int) -> float:
        return (self.forward if self.is_forward[pair] else self.backward).item(pair)


def _positions(keys: Ints, count: int) -> list[Ints]:
    """For each key from 0 to `count` - 1, the positions that hold it."""
    stops = np.cumsum(np.bincount(keys, minlength=count))
    return np.split(np.argsort(keys, kind="stable"), stops[:-1])
