"""The record of Algorithm 4: what each level merged, and why."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from pcmgraph._arrays import Ints
from pcmgraph.model.judgements import Judgements

Value = TypeVar("Value")


@dataclass(frozen=True)
class Step(Generic[Value]):
    """One level as a solver reports it, by arc number."""

    z: Value
    cycle: Sequence[int]
    joining: Sequence[int]
    """Tight arcs that between them connect each new group."""


class _Span(NamedTuple):
    """A group, as the first and last of its run in the chain of items."""

    start: int
    end: int


@dataclass(frozen=True)
class Level(Generic[Value]):
    """One LWAE subproblem of Algorithm 4.

    Attributes:
        z: The least worst error over the pairs whose ratio the earlier levels left free.
        cycle: A critical cycle, which proves that z cannot be lower; empty if z is 0. Each of its
            arcs ``(i, j)`` is a judgement that v_i / v_j falls short of. After the first level,
            an arc may end at one item of a group and the next start from another.
        joined: For each new group, the groups that it was made of, each named by its first item.
    """

    z: Value
    cycle: tuple[tuple[str, str], ...]
    joined: tuple[tuple[str, ...], ...]
    _spans: tuple[_Span, ...] = field(repr=False, compare=False)
    _chain: "_Chain" = field(repr=False, compare=False)

    @property
    def groups(self) -> tuple[tuple[str, ...], ...]:
        """All the items of each group that this level made. Ratios within a group are final."""
        return tuple(map(self._chain.members, self._spans))


class _Chain:
    """The items in linked runs, so that every group ever made is one run and takes no space."""

    def __init__(self, labels: tuple[str, ...]) -> None:
        self._labels = labels
        self._next = list(range(len(labels)))
        self._leader = list(range(len(labels)))
        self._last = list(range(len(labels)))

    def leader(self, item: int) -> int:
        """The first item of the group that holds `item`."""
        while self._leader[item] != item:
            self._leader[item] = self._leader[self._leader[item]]
            item = self._leader[item]
        return item

    def join(self, one: int, other: int) -> None:
        first, second = sorted((self.leader(one), self.leader(other)))
        if first != second:
            self._leader[second] = first
            self._next[self._last[first]] = second
            self._last[first] = self._last[second]

    def span(self, leader: int) -> _Span:
        return _Span(leader, self._last[leader])

    def members(self, span: _Span) -> tuple[str, ...]:
        items = [span.start]
        while items[-1] != span.end:
            items.append(self._next[items[-1]])
        return tuple(self._labels[item] for item in sorted(items))


def label_levels(data: Judgements, steps: Iterable[Step[Value]]) -> tuple[Level[Value], ...]:
    """Turn a solver's steps into levels by label."""
    labels, tail, head = data.labels, data.network.tail.item, data.network.head.item
    chain = _Chain(labels)
    levels = []
    for step in steps:
        links = [(chain.leader(tail(arc)), chain.leader(head(arc))) for arc in step.joining]
        for link in links:
            chain.join(*link)
        parts: dict[int, list[str]] = {}
        for old in sorted({leader for link in links for leader in link}):
            parts.setdefault(chain.leader(old), []).append(labels[old])

        start = min(range(len(step.cycle)), key=lambda k: tail(step.cycle[k]), default=0)
        arcs = [*step.cycle[start:], *step.cycle[:start]]
        cycle = tuple((labels[tail(arc)], labels[head(arc)]) for arc in arcs)
        joined = tuple(map(tuple, parts.values()))
        levels.append(Level(step.z, cycle, joined, tuple(map(chain.span, parts)), chain))
    return tuple(levels)


def dimension(n: int, first: Level[Value]) -> int:
    """The dimension of the optimal set: one less than the components of D' at the first level."""
    return n - 1 - sum(len(parts) - 1 for parts in first.joined)


def membership(data: Judgements, levels: Iterable[Level[Value]]) -> Ints:
    """Each item's group after these levels, numbered in the order of the groups' first items."""
    chain = _Chain(data.labels)
    for level in levels:
        for first, *others in level.joined:
            for other in others:
                chain.join(data.index[first], data.index[other])
    leaders = [chain.leader(item) for item in range(data.n)]
    return np.unique(leaders, return_inverse=True)[1]


def members(labels: tuple[str, ...], group: Ints) -> tuple[tuple[str, ...], ...]:
    """The labels in each group, in the order of their first items."""
    found: dict[int, list[str]] = {}
    for label, number in zip(labels, group.tolist(), strict=True):
        found.setdefault(number, []).append(label)
    return tuple(map(tuple, found.values()))
