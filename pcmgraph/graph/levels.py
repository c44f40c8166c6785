"""The levels of Algorithm 4: which groups each level merged, and the cycle that forced it.

A solver reports each level as a `Step`, in terms of arc numbers. `name_levels` turns the steps into
the `Level`s that users see, in terms of labels.

A network of n items can have nearly n levels, and a group can hold nearly n items. Listing the
items of every group would take quadratic space, so all the levels share one `_Chain`.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, NamedTuple, TypeVar

from pcmgraph._support.arrays import Ints
from pcmgraph._support.garbage_collector import collector_paused
from pcmgraph.graph.lazy_fields import lazy_field

Value = TypeVar("Value")
"""The type of z: a float, or an exact number."""


@dataclass(frozen=True)
class Level(Generic[Value]):
    """One round of Algorithm 4, which the paper calls an LWAE subproblem.

    A group is a set of items whose ratios are final. At first each item is a group of its own, and
    each level merges some groups.

    The levels of `pcmgraph.graph.max_balance` have vertices for items and edges for arcs, and their
    z is the balanced weight of each edge of the cycle.

    Attributes:
        z: The least worst error over the pairs whose ratio the earlier levels left free.
        cycle: A critical cycle, which proves that z cannot be lower; empty if z is 0. Each of its
            arcs ``(i, j)`` is a judgement that v_i / v_j falls short of. After the first level,
            an arc may end at one item of a group and the next start from another.
        joined: For each new group, the groups that it was made of, each named by its first item.
    """

    z: Value
    cycle: tuple[Any, ...]
    joined: tuple[tuple[Any, ...], ...]
    _spans: tuple["_Span", ...] = field(repr=False, compare=False)
    _chain: "_Chain" = field(repr=False, compare=False)

    @property
    def groups(self) -> tuple[tuple[Any, ...], ...]:
        """All the items of each group that this level made. Ratios within a group are final."""
        return tuple(map(self._chain.members, self._spans))


class Step(NamedTuple, Generic[Value]):
    """One level as a solver reports it, by arc number."""

    z: Value
    cycle: Sequence[int]
    """The arcs of a critical cycle, in order."""
    joining: Sequence[int]
    """The tight arcs that connect each new group, those of `cycle` included. An empty list means
    that all remaining groups merge."""


@collector_paused()
def name_levels(
    labels: Sequence[Any],
    tails: Ints,
    heads: Ints,
    steps: Iterable[Step[Value]],
    name_arc: Callable[[int], Any] | None = None,
) -> tuple[Level[Value], ...]:
    """Turn a solver's steps into levels by label.

    Arc k runs from item `tails[k]` to item `heads[k]`. It is named by `name_arc(k)`, or by default
    by the labels of its ends. Each cycle is made to start at its lowest item.
    """
    chain, levels = _Chain(labels), []
    tail, head, leader, label = tails.item, heads.item, chain.leader, labels.__getitem__
    for z, cycle, joining in steps:
        cycle_tails = list(map(tail, cycle))

        # For each new group, the leaders of the groups that it is made of.
        if not joining:
            merged = [sorted(set(map(leader, range(len(labels)))))] if len(labels) > 1 else []
        elif len(joining) == len(cycle):  # the usual case, in which the cycle has no ties
            merged = [sorted(set(map(leader, cycle_tails)))]
        else:
            merged = _components([(leader(tail(arc)), leader(head(arc))) for arc in joining])

        start = cycle_tails.index(min(cycle_tails)) if cycle_tails else 0
        arcs = [*cycle[start:], *cycle[:start]]
        if name_arc is None:
            named = tuple([(label(tail(arc)), label(head(arc))) for arc in arcs])
        else:
            named = tuple(map(name_arc, arcs))
        joined = tuple([tuple(map(label, leaders)) for leaders in merged])
        levels.append(Level(z, named, joined, tuple(map(chain.join, merged)), chain))
    return tuple(levels)


def dimension(n: int, first: Level[Value]) -> int:
    """The dimension of the optimal set: one less than the groups that the first level leaves."""
    return n - 1 - sum(len(parts) - 1 for parts in first.joined)


with_lazy_levels = lazy_field("levels")
"""Naming the levels takes a fifth of the time of `solve`, and most callers want only weights."""


class _Span(NamedTuple):
    """A group, as the first and the last item of its stretch of the chain."""

    start: int
    end: int


class _Chain:
    """A union-find structure that can still list every group that it ever held.

    Each group's items are a linked list, and a merge links one list to the end of another. So every
    earlier group remains an unbroken stretch of a later list, and two items are enough to name it.
    """

    def __init__(self, labels: Sequence[Any]) -> None:
        self._labels = labels
        self._next = list(range(len(labels)))  # the item after each item in its list
        self._leader = self._next.copy()  # a step towards the leader of each item's group
        self._last = self._next.copy()  # for a leader, the last item of its list

    def leader(self, item: int) -> int:
        """The lowest item of the group that holds `item`."""
        leader = self._leader
        while leader[item] != item:
            leader[item] = leader[leader[item]]  # halve the path for later calls
            item = leader[item]
        return item

    def join(self, leaders: list[int]) -> _Span:
        """Merge the groups that have these leaders, which must be in rising order."""
        first, last = leaders[0], self._last
        for other in leaders[1:]:
            self._leader[other] = first
            self._next[last[first]] = other
            last[first] = last[other]
        return _Span(first, last[first])

    def members(self, span: _Span) -> tuple[Any, ...]:
        """The labels of a present or an earlier group, in item order."""
        items = [span.start]
        while items[-1] != span.end:
            items.append(self._next[items[-1]])
        return tuple(self._labels[item] for item in sorted(items))


def _components(edges: list[tuple[int, int]]) -> list[list[int]]:
    """The ends of these edges by connected component, all in rising order."""
    ends = sorted({end for edge in edges for end in edge})
    index, chain = {end: k for k, end in enumerate(ends)}, _Chain(ends)
    for one, other in edges:
        chain.join(sorted({chain.leader(index[one]), chain.leader(index[other])}))
    by_leader: dict[int, list[int]] = {}
    for k, end in enumerate(ends):
        by_leader.setdefault(chain.leader(k), []).append(end)
    return list(by_leader.values())
