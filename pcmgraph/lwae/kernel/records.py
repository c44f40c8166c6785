"""The kernel's memory: rows of records, as structured arrays or as lists of objects."""

from collections.abc import Callable, MutableSequence, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from pcmgraph._arrays import Floats, Ints

NONE = 2**32 - 1
"""No arc, or no item. Compiled, every `int` here is unsigned, which makes indexing faster."""

Row = Callable[[type, int], Any]
"""Makes a row of so many blank records."""


@dataclass(slots=True, eq=False, repr=False)
class Arc:
    """An arc, stored among the other arcs that leave its tail."""

    a: float = 0.0
    b: float = 0.0
    ratio: float = 0.0
    """v[tail] / v[head] under the current weights."""
    inverse: float = 0.0
    head: int = 0
    reverse: int = 0
    number: int = 0
    """Its number in the `Network`."""


@dataclass(slots=True, eq=False, repr=False)
class Item:
    """An item, which also stands for the group that it leads."""

    start: int = 0
    stop: int = 0
    """Its arcs are those from `start` up to `stop`."""
    group: int = 0
    next: int = 0
    """The next member of its group, in a ring."""
    degree: int = 0
    """The number of arcs that leave the members of the group that it leads."""
    parent: int = 0
    """At the end, the `number` of the arc by which a spanning tree reaches it."""


@dataclass(slots=True, eq=False, repr=False)
class Node:
    """An entry of a heap. Record k describes node k, and also holds entry k of two lists."""

    key: float = 0.0
    remainder: float = 0.0
    """The digits of the key that do not fit in one float."""
    place: int = 0
    """This node's position in the heap, or `NONE`."""
    via: int = 0
    """In a search, the arc by which this node was reached."""
    holder: int = 0
    """The node at position k of the heap."""
    popped: int = 0
    """The k-th node to leave the heap."""


@dataclass(slots=True, eq=False, repr=False)
class Link:
    """An arc of a contracted cycle, or of the cycle that gives the floor."""

    arc: int = 0
    number: int = 0
    """The same arc's number in the `Network`."""
    cycle: int = 0
    level: int = 0
    z: float = 0.0


@dataclass(slots=True, eq=False, repr=False)
class State:
    """How far the work has come."""

    solved: int = 0
    """The number of the job's matrices that are done. All else is about the next one."""
    turns: int = 0
    groups: int = 0
    cycles: int = 0
    levels: int = 0
    dimension: int = 0
    start: int = 0
    stop: int = 0
    """The links up to `start` are contracted. Those from there to `stop` give the floor."""
    floor: float = 0.0
    floor_remainder: float = 0.0
    slope: float = 0.0
    """The slope of their length l_C at the floor."""
    level: float = 0.0
    level_remainder: float = 0.0
    """The last level's z."""
    cut: float = 0.0
    """The share of the worst error that the next search tries to remove."""


class Memory(NamedTuple):
    """The kernel's working memory."""

    arcs: Sequence[Arc]
    items: Sequence[Item]
    worst: Sequence[Node]
    """The items, keyed by a bound on the errors of their arcs to other groups."""
    ahead: Sequence[Node]
    behind: Sequence[Node]
    """The two fronts of a search."""
    links: Sequence[Link]
    state: Sequence[State]


class Job(NamedTuple):
    """Matrices on the same m pairs, and room for their results: as arrays, or as lists."""

    first: Sequence[int]
    second: Sequence[int]
    start: Sequence[float]
    """Each pair's ratio under the starting weights, times exp(shift)."""
    shift: Sequence[float]
    """For all 2m arcs, as in `Network`."""
    forward: Sequence[Sequence[float]]
    backward: Sequence[Sequence[float]]
    """For each matrix, a and b on each pair's forward arc; NaN if the pair is missing."""
    log_v: Sequence[MutableSequence[float]]
    z: MutableSequence[float]
    dimension: MutableSequence[int]
    level_count: MutableSequence[int]


def allocate(n: int, pairs: int, row: Row) -> Memory:
    """Memory for n items and so many pairs."""
    worst, ahead, behind = (row(Node, n + 1) for _ in range(3))
    # A cycle is two paths, so with k arcs it has k / 2 groups or more, and merges k / 4 or more.
    links = row(Link, 4 * n)
    return Memory(row(Arc, 2 * pairs), row(Item, n), worst, ahead, behind, links, row(State, 1))


def new_job(
    n: int,
    first: Ints,
    second: Ints,
    forward: Floats,
    backward: Floats,
    adopt: Callable[[Any], Any],
    start: Floats | None = None,
    shift: Floats | None = None,
) -> Job:
    """A job with blank results. By default it starts from equal weights, and has no shifts."""
    count, pairs = forward.shape
    start = np.ones(pairs) if start is None else start
    shift = np.zeros(2 * pairs) if shift is None else shift
    given = first.astype(np.uint32), second.astype(np.uint32), start, shift, forward, backward
    blank = np.zeros((count, n)), np.zeros(count), *np.zeros((2, count), dtype=np.int64)
    return Job(*map(adopt, (*given, *blank)))
